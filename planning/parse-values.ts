import { TZDate } from '@date-fns/tz';
import type Decimal from 'decimal.js';
import type { Finding } from '../contract/report';
import { parseGroupedNumber } from '../expressions/numbers';
import { monthNames } from '../expressions/templates/dates/names';
import { memoize } from '../expressions/templates/memoize';
import { quote } from '../expressions/values';
import { cleanName } from './names';

/** Why a text was not read. */
type ParseFault = { fault: 'ambiguous' | 'invalid' };

const INVALID: ParseFault = { fault: 'invalid' };
const AMBIGUOUS: ParseFault = { fault: 'ambiguous' };

/** `1.234` and `1,234` can be read both ways: the locale decides, and without one they are ambiguous. */
export function readNumber(input: string, locale?: string): { number: Decimal } | ParseFault {
  // A price without cents ends in ",-", and a word processor turns a minus into a dash.
  const text = input
    .trim()
    .replace(/(?<=\d[.,])[-–—]{1,2}$/, '00')
    .replace(/^–/, '-');
  const withDot = parseGroupedNumber(text, '.');
  const withComma = parseGroupedNumber(text, ',');
  if (!withDot || !withComma || withDot.eq(withComma)) {
    const number = withDot ?? withComma;
    return number ? { number } : INVALID;
  }
  if (!locale) return AMBIGUOUS;
  return { number: hasDecimalComma(locale) ? withComma : withDot };
}

const hasDecimalComma = memoize((locale: string): boolean => {
  const parts = new Intl.NumberFormat(locale.replaceAll('_', '-')).formatToParts(0.5);
  return parts.some((part) => part.type === 'decimal' && part.value === ',');
});

const CLOCK = String.raw`(?<hour>[01]?\d|2[0-3]):(?<minute>[0-5]\d)(?::(?<second>[0-5]\d)(?:[.,](?<fraction>\d{1,9}))?)?`;
const COMPACT_CLOCK = String.raw`(?<hour>[01]\d|2[0-3])(?<minute>[0-5]\d)(?<second>[0-5]\d)(?<fraction>\d{3})?`;
const OFFSET = String.raw`Z|UTC|(?<sign>[+-])(?<offsetHours>[01]\d)(?::?(?<offsetMinutes>[0-5]\d))?`;
const TIME = String.raw`(?:(?:T|,? )${CLOCK} ?(?:Uhr|(?<offset>${OFFSET}))?(?:\[[\w/+-]+\])?)?`;

const DATE_FORMATS = [
  String.raw`(?<year>\d{4})[-/.](?<month>\d\d?)[-/.](?<day>\d\d?)${TIME}`,
  String.raw`(?<day>\d\d?)\. ?(?<month>\d\d?)\. ?(?<year>\d{4})${TIME}`,
  String.raw`(?<year>\d{4})(?<month>\d\d)(?<day>\d\d)(?:${COMPACT_CLOCK})?`,
  String.raw`(?<day>\d\d?)(?:\. ?|[ -])(?<monthName>[a-zä]{3,9})\.?[ -](?<year>\d{4})${TIME}`,
  String.raw`(?<monthName>[a-z]{3,9})\.? (?<day>\d\d?),? (?<year>\d{4})${TIME}`,
].map((pattern) => new RegExp(`^${pattern}$`, 'i'));

/** These locales can be mixed, because no name or abbreviation means different months in two of them. */
const MONTH_LOCALES = ['en', 'de', 'de-AT'];

/** Day and month in either order, or a year without its century. */
const AMBIGUOUS_DATE = /^\d\d?(?:[-/]\d\d?[-/]\d{2,4}|\. ?\d\d?\. ?\d\d)(?!\d)/;

/** Gives `YYYY-MM-DD`. A time with an offset counts as its day in `timeZone`, if one is given. */
export function readDate(input: string, timeZone?: string): { date: string } | ParseFault {
  const parsed = readDateTime(input, timeZone);
  return 'date' in parsed ? { date: parsed.date } : parsed;
}

/** Gives `YYYY-MM-DD` and `hh:mm:ss.SSS`. A time with an offset is moved into `timeZone`, if one is given. */
export function readDateTime(input: string, timeZone?: string): { date: string; time: string } | ParseFault {
  const text = cleanName(input);
  const parts = DATE_FORMATS.map((format) => format.exec(text)?.groups).find(Boolean);
  if (!parts) return AMBIGUOUS_DATE.test(text) ? AMBIGUOUS : INVALID;

  const part = (name: string): number => Number(parts[name] ?? 0);
  const month = parts.monthName ? monthOf(parts.monthName) : part('month');
  const midnight = new Date(Date.UTC(part('year'), month - 1, part('day')));
  const date = isoDate(part('year'), month, part('day'));
  if (!midnight.toISOString().startsWith(date)) return INVALID;
  if (!parts.offset || !timeZone) return { date, time: isoTime(parts) };

  const offset = (parts.sign === '-' ? -1 : 1) * (part('offsetHours') * 60 + part('offsetMinutes'));
  const local = new TZDate(midnight.getTime() + (part('hour') * 60 + part('minute') - offset) * 60_000, timeZone);
  return {
    date: isoDate(local.getFullYear(), local.getMonth() + 1, local.getDate()),
    time: isoTime({ ...parts, hour: String(local.getHours()), minute: String(local.getMinutes()) }),
  };
}

const TIME_FORMATS = [`${CLOCK}(?: ?Uhr)?`, COMPACT_CLOCK].map((pattern) => new RegExp(`^${pattern}$`, 'i'));

/** Gives a time of day as `hh:mm:ss.SSS`. */
export function readTime(input: string): { time: string } | ParseFault {
  const parts = TIME_FORMATS.map((format) => format.exec(cleanName(input))?.groups).find(Boolean);
  return parts ? { time: isoTime(parts) } : INVALID;
}

function isoTime({
  hour = '0',
  minute = '0',
  second = '0',
  fraction = '',
}: Record<string, string | undefined>): string {
  const clock = [hour, minute, second].map((part) => part.padStart(2, '0')).join(':');
  return `${clock}.${fraction.padEnd(3, '0').slice(0, 3)}`;
}

/** From 1, by a name or its first letters. 0 if there is no such month. */
function monthOf(name: string): number {
  const names = MONTH_LOCALES.flatMap((locale) => monthNames(locale, 'long', 'alone'));
  return (names.findIndex((known) => known.toLowerCase().startsWith(name.toLowerCase())) % 12) + 1;
}

function isoDate(year: number, month: number, day: number): string {
  return [year, month, day].map((part, index) => String(part).padStart(index === 0 ? 4 : 2, '0')).join('-');
}

const EXAMPLES = { number: '1234.5 or 1.234,50', date: '2026-03-09 or 9.3.2026', time: '09:30 or 09:30:15' };

export function parseProblem(
  kind: keyof typeof EXAMPLES,
  field: string,
  value: unknown,
  { fault }: ParseFault,
): Finding {
  const reason = fault === 'ambiguous' ? `is ambiguous: it can be read as more than one ${kind}` : `is not a ${kind}`;
  return {
    code: `${kind}-${fault}`,
    message: `The field ${quote(field)} holds ${quote(value)}, which ${reason}. Write it like ${EXAMPLES[kind]}.`,
    subject: field,
  };
}
