import { ExpressionError } from '../../errors';
import { describe } from '../values';
import { asDate, type DateValue, isCompactDate, readMilliseconds } from './convert';
import { type DateFields, LocalDateTime, MILLISECONDS, startOfDay } from './local-date-time';
import { amPmNames, monthNames, weekdayNames, widthOf } from './names';
import { type DatePattern, type Letter, type PatternField, toDatePattern } from './pattern';
import { offsetOfLocal, readOffset, toZone, type Zone } from './zones';

/** The parts of a date that have been parsed so far. */
interface DateParts extends Partial<DateFields> {
  dayOfYear?: number;
  weekday?: number;
  hourOfHalfDay?: number;
  /** 0 for AM and 1 for PM. */
  halfDay?: number;
  offset?: number;
  zone?: Zone;
}

/** The parts that were read, and the offset in the text at which reading stopped. */
interface Match {
  end: number;
  parts: DateParts;
}

/** Gives the pattern back, or throws if a date cannot be parsed with it. */
export function checkParsePattern(source: string): string {
  const fields = fieldsOf(toDatePattern(source));
  const unreadable = fields.find((field) => !canRead(field));
  const has = (letters: string): boolean => fields.some(({ letter }) => letters.includes(letter));
  const problem = unreadable
    ? `cannot be used for parsing, because of ${unreadable.letter.repeat(unreadable.count)}`
    : !has('yu')
      ? 'needs a year (yyyy) for parsing'
      : has('hK') && !has('a') && 'needs AM or PM (a) beside a 12-hour clock: HH is the 24-hour clock';
  if (problem) throw new ExpressionError(`The date pattern ${describe(source)} ${problem}`);
  return source;
}

function fieldsOf(pattern: DatePattern): PatternField[] {
  return pattern.flatMap((item) => (typeof item === 'string' ? [] : Array.isArray(item) ? fieldsOf(item) : [item]));
}

/** Tries the pattern first. A text that does not match it may still be a compact date, such as 20260309. */
export function parseDate(text: string, source: string, locale: string): DateValue {
  const trimmed = text.trim();
  const match = matchPattern(toDatePattern(source), trimmed, { end: 0, parts: {} }, locale);
  const fits = match?.end === trimmed.length;
  const date = fits ? assemble(match.parts) : isCompactDate(trimmed) ? asDate(trimmed) : undefined;
  if (date) return date;
  const problem = fits ? 'does not exist' : `does not match the pattern ${describe(source)}`;
  throw new ExpressionError(`The date ${describe(text)} ${problem}`);
}

function matchPattern(pattern: DatePattern, text: string, from: Match, locale: string): Match | undefined {
  let match: Match | undefined = from;
  for (const [index, item] of pattern.entries()) {
    const { end, parts }: Match = match;
    if (typeof item === 'string') {
      match = text.startsWith(item, end) ? { end: end + item.length, parts } : undefined;
    } else if (Array.isArray(item)) {
      match = matchPattern(item, text, match, locale) ?? match;
    } else {
      const found = readField(item, text.slice(end, end + 64), digitsThatFollow(pattern, index), locale);
      match = found && { end: end + found.end, parts: { ...parts, ...found.parts } };
    }
    if (!match) return undefined;
  }
  return match;
}

/** In `yyyyMMdd` the year must leave four digits to the others. */
function digitsThatFollow(pattern: DatePattern, index: number): number {
  const next = pattern[index + 1];
  if (typeof next !== 'object' || Array.isArray(next) || !isNumeric(next)) return 0;
  return next.count + digitsThatFollow(pattern, index + 1);
}

function assemble(parts: DateParts): DateValue | undefined {
  const { year, dayOfYear, weekday, hourOfHalfDay, halfDay, zone } = parts;
  if (year === undefined) return undefined;
  const counted = new Date(startOfDay(year, 1, dayOfYear ?? 1));
  const { month = counted.getUTCMonth() + 1, day = counted.getUTCDate() } = parts;
  const hour = parts.hour ?? (hourOfHalfDay ?? 0) + (hourOfHalfDay === undefined ? 0 : 12 * (halfDay ?? 0));
  // 24:00 is the midnight that ends the day.
  const endsDay = hour === 24 && !parts.minute && !parts.second && !parts.millisecond;
  const local = LocalDateTime.of({ ...parts, year, month, day, hour: endsDay ? 0 : hour });
  if (!local || (weekday ?? local.weekday) !== local.weekday || (dayOfYear ?? local.dayOfYear) !== local.dayOfYear) {
    return undefined;
  }
  const time = local.time + (endsDay ? MILLISECONDS.day : 0);
  const offset = parts.offset ?? (zone && offsetOfLocal(time, zone));
  return offset === undefined ? new LocalDateTime(time) : new Date(time - offset);
}

/** Gives `undefined` for a number that is out of range. */
type NumberReader = (number: number, digits: string, count: number) => DateParts | undefined;

const readYear: NumberReader = (year, _digits, count) => ({ year: count === 2 ? 2000 + year : year });

const NUMBER_READERS: Partial<Record<Letter, NumberReader>> = {
  y: readYear,
  u: readYear,
  M: (month) => ({ month }),
  L: (month) => ({ month }),
  d: (day) => ({ day }),
  D: (dayOfYear) => ({ dayOfYear }),
  H: (hour) => ({ hour }),
  k: (hour) => (hour <= 24 ? { hour: hour % 24 } : undefined),
  h: (hour) => (hour <= 12 ? { hourOfHalfDay: hour % 12 } : undefined),
  K: (hour) => (hour < 12 ? { hourOfHalfDay: hour } : undefined),
  m: (minute) => ({ minute }),
  s: (second) => ({ second }),
  S: (_number, digits) => ({ millisecond: readMilliseconds(digits) }),
};

function isNumeric({ letter, count }: PatternField): boolean {
  return letter in NUMBER_READERS && !('ML'.includes(letter) && count > 2);
}

function canRead({ letter, padTo }: PatternField): boolean {
  return padTo === 0 && (letter in NUMBER_READERS || 'EaXxZOV'.includes(letter));
}

/** Reads from the start of `text`, and leaves `reserved` digits to the fields that follow. */
function readField(field: PatternField, text: string, reserved: number, locale: string): Match | undefined {
  if (isNumeric(field)) return readNumber(field, text, reserved);
  const width = widthOf(field.count);
  switch (field.letter) {
    case 'M':
    case 'L':
      return readName(text, monthNames(locale, width, field.letter === 'M' ? 'inDate' : 'alone'), (index) => ({
        month: index + 1,
      }));
    case 'E':
      return readName(text, weekdayNames(locale, width, 'inDate'), (index) => ({ weekday: index + 1 }));
    case 'a':
      return readName(text, amPmNames(locale), (halfDay) => ({ halfDay }));
    case 'V':
      return readZone(text);
    default: {
      const [found, digits] = /^(?:GMT)?([+-](?:\d{4}|\d\d?(?::\d\d)?))|^GMT|^Z/.exec(text) ?? [];
      const offset = readOffset(digits ?? 'Z');
      return found && offset !== undefined ? { end: found.length, parts: { offset } } : undefined;
    }
  }
}

function readNumber({ letter, count }: PatternField, text: string, reserved: number): Match | undefined {
  const usualLength = 'yu'.includes(letter) ? (count === 2 ? 2 : 4) : letter === 'D' ? 3 : letter === 'S' ? 1 : 2;
  const available = text.search(/\D|$/) - reserved;
  if (available < count) return undefined;
  const digits = text.slice(0, Math.min(available, Math.max(count, usualLength)));
  const parts = NUMBER_READERS[letter]?.(Number(digits), digits, count);
  return parts && { end: digits.length, parts };
}

function readName(text: string, names: string[], toParts: (index: number) => DateParts): Match | undefined {
  const fitting = names.filter((name) => text.toLowerCase().startsWith(name.toLowerCase()));
  const [longest] = fitting.sort((a, b) => b.length - a.length);
  return longest ? { end: longest.length, parts: toParts(names.indexOf(longest)) } : undefined;
}

function readZone(text: string): Match | undefined {
  const id = /^[\w/:+-]*/.exec(text)?.[0] ?? '';
  try {
    return { end: id.length, parts: { zone: toZone(id) } };
  } catch {
    return undefined;
  }
}
