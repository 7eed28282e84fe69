import { TZDate } from '@date-fns/tz';
import { monthNames } from '../expressions/templates/dates/names';
import { cleanName } from './names';
import { CLOCK, COMPACT_CLOCK, isoTime, OFFSET, offsetOf, type Parts } from './parse-times';
import { AMBIGUOUS, INVALID, type ParseFault } from './parse-values';

/** Java adds the zone's name in brackets, and JavaScript in parentheses. */
const TIME = String.raw`(?:(?:T|,? )${CLOCK} ?(?:Uhr|${OFFSET})?(?:\[[\w/+-]+\]| \([^()]{1,80}\))?)?`;
const WEEKDAY = '(?:(?:mon|tue|wed|thu|fri|sat|sun),? )?';

const DATE_FORMATS = [
  String.raw`(?<year>\d{4})[-/.](?<month>\d\d?)[-/.](?<day>\d\d?)${TIME}`,
  // XML Schema, and so ODK, allows an offset without a time.
  String.raw`(?<year>\d{4})-(?<month>\d\d)-(?<day>\d\d)(?:Z|[+-][01]\d:[0-5]\d)`,
  String.raw`(?<day>\d\d?)\. ?(?<month>\d\d?)\. ?(?<year>\d{4}|\d\d)${TIME}`,
  String.raw`(?<first>\d\d?)[-/](?<middle>\d\d?)[-/](?<year>\d{4}|\d\d)${TIME}`,
  String.raw`(?<year>\d{4})(?<month>\d\d)(?<day>\d\d)(?:${COMPACT_CLOCK})?`,
  String.raw`${WEEKDAY}(?<day>\d\d?)(?:\. ?|[ -])(?<monthName>[a-zä]{3,9})\.?[ -](?<year>\d{4})${TIME}`,
  String.raw`${WEEKDAY}(?<monthName>[a-z]{3,9})\.? (?<day>\d\d?),? (?<year>\d{4})${TIME}`,
].map((pattern) => new RegExp(`^${pattern}$`, 'i'));

/** These locales can be mixed, because no name or abbreviation means different months in two of them. */
const MONTH_LOCALES = ['en', 'de', 'de-AT'];

/** HTML's month and week inputs, and Form.io's day component with a hidden part. */
const PARTIAL_DATE = /^(?:\d{4}-W?\d\d|\d\d?[/.](?:\d{4}|\d\d))$/;
const INCOMPLETE: ParseFault = { fault: 'invalid', reason: 'is not a whole date with a day, a month and a year' };
const NO_SUCH_DAY: ParseFault = { fault: 'invalid', reason: 'is not a day of the calendar' };
const NO_CENTURY: ParseFault = {
  fault: 'ambiguous',
  reason: 'is ambiguous, because its year does not have four digits',
};

/** Form.io's day component sends zeros for what is not filled in. */
export function isEmptyDate(text: string): boolean {
  return /^(?:00[/.]00[/.]0000|(?:00\/)?0000|00\/00|0000-00-00)$/.test(text.trim());
}

/**
 * Gives `YYYY-MM-DD`. A time with an offset counts as its day in `timeZone`, if one is given. Midnight does not, because
 * that is how a date picker sends a day. `dayFirst` says how to read `03/09/2026`.
 */
export function readDate(input: string, timeZone?: string, dayFirst?: boolean): { date: string } | ParseFault {
  const written = readWritten(input, dayFirst);
  if ('fault' in written) return written;
  return { date: written.time === '00:00:00.000' ? written.date : moveInto(timeZone, written).date };
}

/** Gives `YYYY-MM-DD` and `hh:mm:ss.SSS`. A time with an offset is moved into `timeZone`, if one is given. */
export function readDateTime(input: string, timeZone?: string): { date: string; time: string } | ParseFault {
  const written = readWritten(input);
  return 'fault' in written ? written : moveInto(timeZone, written);
}

interface WrittenDate {
  date: string;
  time: string;
  /** In minutes. */
  offset?: number;
}

function readWritten(input: string, dayFirst?: boolean): WrittenDate | ParseFault {
  const text = cleanName(input);
  const parts = DATE_FORMATS.map((format) => format.exec(text)?.groups).find(Boolean);
  if (!parts) return PARTIAL_DATE.test(text) ? INCOMPLETE : INVALID;
  const time = isoTime(parts);
  if (!time || (parts.monthName && monthOf(parts.monthName) === 0)) return INVALID;

  const orders = monthsAndDays(parts, dayFirst);
  if (parts.year === '0000' || orders.flat().includes(0)) return INCOMPLETE;
  if (parts.year?.length === 2) return NO_CENTURY;
  const readings = orders.map(([month, day]) => isoDate(Number(parts.year), month, day));
  const [date, other] = new Set(readings.filter(exists));
  if (other) return AMBIGUOUS;
  if (date) return { date, time, offset: parts.offset ? offsetOf(parts) : undefined };
  if (!parts.first || dayFirst === undefined) return NO_SUCH_DAY;
  return { fault: 'invalid', reason: `${NO_SUCH_DAY.reason} with the ${dayFirst ? 'day' : 'month'} first` };
}

/** Each order that the spelling allows. */
function monthsAndDays({ first, middle, month, monthName, day }: Parts, dayFirst?: boolean): [number, number][] {
  if (!first) return [[monthName ? monthOf(monthName) : Number(month), Number(day)]];
  const [a, b] = [Number(first), Number(middle)];
  const choices = dayFirst === undefined ? [true, false] : [dayFirst];
  return choices.map((isDayFirst) => (isDayFirst ? [b, a] : [a, b]));
}

function exists(date: string): boolean {
  return date >= '0100' && new Date(`${date}T00:00Z`).toJSON()?.startsWith(date) === true;
}

function moveInto(timeZone: string | undefined, { date, time, offset }: WrittenDate): { date: string; time: string } {
  if (offset === undefined || !timeZone) return { date, time };
  const local = new TZDate(Date.parse(`${date}T${time}Z`) - offset * 60_000, timeZone);
  const clock = [local.getHours(), local.getMinutes()].map((part) => String(part).padStart(2, '0')).join(':');
  return { date: isoDate(local.getFullYear(), local.getMonth() + 1, local.getDate()), time: clock + time.slice(5) };
}

/** From 1, by a name or its first letters. 0 if there is no such month. */
function monthOf(name: string): number {
  const names = MONTH_LOCALES.flatMap((locale) => monthNames(locale, 'long', 'alone'));
  return (names.findIndex((known) => known.toLowerCase().startsWith(name.toLowerCase())) % 12) + 1;
}

function isoDate(year: number, month: number, day: number): string {
  return [year, month, day].map((part, index) => String(part).padStart(index === 0 ? 4 : 2, '0')).join('-');
}
