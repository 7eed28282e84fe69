import { memoize } from '../memoize';
import type { Moment } from './convert';
import { LocalDateTime, MILLISECONDS } from './local-date-time';
import {
  amPmNames,
  dayPeriodNames,
  eraNames,
  monthNames,
  type NameForm,
  quarterName,
  weekdayNames,
  widthOf,
  zoneName,
} from './names';
import type { Letter } from './pattern';
import { printOffset } from './zones';

/** Gives a number to be padded with zeros to `count` digits, or the finished text. */
type Printer = (moment: Moment, count: number) => number | string | undefined;

const MODIFIED_JULIAN_DAY_OF_1970 = 40_587;
const NANOSECONDS_PER_MILLISECOND = 1_000_000;

const PRINTERS: Record<Letter, Printer> = {
  G: ({ local, locale }, count) => eraNames(locale, widthOf(count))[Number(local.clock.getUTCFullYear() > 0)],
  u: ({ local }, count) => year(local.clock.getUTCFullYear(), count),
  y: ({ local }, count) => year(Math.max(local.clock.getUTCFullYear(), 1 - local.clock.getUTCFullYear()), count),
  Y: (moment, count) => year(weekOfYear(moment).year, count),
  Q: quarter,
  q: quarter,
  M: (moment, count) => month(moment, count, 'inDate'),
  L: (moment, count) => month(moment, count, 'alone'),
  w: (moment) => weekOfYear(moment).week,
  W: weekOfMonth,
  d: ({ local }) => local.clock.getUTCDate(),
  D: ({ local }) => local.dayOfYear,
  F: ({ local }) => Math.ceil(local.clock.getUTCDate() / 7),
  g: ({ local }) => Math.floor(local.time / MILLISECONDS.day) + MODIFIED_JULIAN_DAY_OF_1970,
  E: (moment, count) => weekday(moment, count, 'inDate'),
  e: (moment, count) => (count < 3 ? dayOfWeek(moment) : weekday(moment, count, 'inDate')),
  c: (moment, count) => (count < 3 ? dayOfWeek(moment) : weekday(moment, count, 'alone')),
  a: ({ local, locale }) => amPmNames(locale)[Number(local.clock.getUTCHours() >= 12)],
  B: ({ local, locale }, count) => dayPeriodNames(locale, widthOf(count))[local.clock.getUTCHours()],
  h: ({ local }) => local.clock.getUTCHours() % 12 || 12,
  K: ({ local }) => local.clock.getUTCHours() % 12,
  k: ({ local }) => local.clock.getUTCHours() || 24,
  H: ({ local }) => local.clock.getUTCHours(),
  m: ({ local }) => local.clock.getUTCMinutes(),
  s: ({ local }) => local.clock.getUTCSeconds(),
  S: ({ local }, count) => withZeros(local.clock.getUTCMilliseconds(), 3).padEnd(count, '0').slice(0, count),
  A: ({ local }) => local.millisecondOfDay,
  n: ({ local }) => local.clock.getUTCMilliseconds() * NANOSECONDS_PER_MILLISECOND,
  N: ({ local }) => local.millisecondOfDay * NANOSECONDS_PER_MILLISECOND,
  V: ({ zone }) => zone.id,
  v: (moment, count) => zoneName(moment, count === 4 ? 'longGeneric' : 'shortGeneric'),
  z: (moment, count) => zoneName(moment, count === 4 ? 'long' : 'short'),
  O: ({ offset }, count) => gmtOffset(offset, count),
  X: ({ offset }, count) => (offset === 0 ? 'Z' : isoOffset(offset, count)),
  x: ({ offset }, count) => isoOffset(offset, count),
  Z: (moment, count) => (count < 4 ? printField(moment, 'x', 2) : printField(moment, count === 4 ? 'O' : 'X', count)),
};

export function printField(moment: Moment, letter: Letter, count: number): string {
  const value = PRINTERS[letter](moment, count) ?? '';
  return typeof value === 'number' ? withZeros(value, count) : value;
}

function withZeros(number: number, digits: number): string {
  return (number < 0 ? '-' : '') + String(Math.abs(number)).padStart(digits, '0');
}

function year(number: number, count: number): number {
  return count === 2 ? Math.abs(number) % 100 : number;
}

function quarter({ local, locale }: Moment, count: number): number | string {
  const number = Math.floor(local.clock.getUTCMonth() / 3) + 1;
  return count < 3 ? number : quarterName(number, widthOf(count), locale);
}

function month({ local, locale }: Moment, count: number, form: NameForm): number | string | undefined {
  const index = local.clock.getUTCMonth();
  return count < 3 ? index + 1 : monthNames(locale, widthOf(count), form)[index];
}

function weekday({ local, locale }: Moment, count: number, form: NameForm): string | undefined {
  return weekdayNames(locale, widthOf(count), form)[local.weekday - 1];
}

function isoOffset(offset: number, count: number): string {
  return printOffset(offset, count === 3 || count === 5 ? ':' : '', count > 1);
}

function gmtOffset(offset: number, count: number): string {
  if (offset === 0) return 'GMT';
  const text = printOffset(offset, ':', count === 4);
  return `GMT${count === 4 ? text : text.replace(/(?<=[+-])0/, '')}`;
}

interface WeekRule {
  /** Monday is 1 and Sunday is 7. */
  firstDay: number;
  /** The days of a year or month that its first week must have. */
  minimalDays: number;
}

type LocaleWithWeeks = Intl.Locale & { weekInfo?: Partial<WeekRule>; getWeekInfo?(): Partial<WeekRule> };

const weekRule = memoize((tag: string): WeekRule => {
  const locale: LocaleWithWeeks = new Intl.Locale(tag);
  // Java takes the rule from the country alone, so plain `de` has American weeks.
  if (!locale.region) return { firstDay: 7, minimalDays: 1 };
  // Newer versions of Node have the method instead of the property, and no longer tell the minimal days.
  const { firstDay = 1, minimalDays = firstDay === 1 ? 4 : 1 } = locale.getWeekInfo?.() ?? locale.weekInfo ?? {};
  return { firstDay, minimalDays };
});

/** The locale's first day of the week is 1. */
function dayOfWeek({ local, locale }: Moment): number {
  return ((local.weekday - weekRule(locale).firstDay + 7) % 7) + 1;
}

/** Days until the weekday that decides which year and month the week belongs to. In ISO 8601 that is Thursday. */
function daysToDecidingDay(moment: Moment): number {
  return 8 - weekRule(moment.locale).minimalDays - dayOfWeek(moment);
}

function weekOfYear(moment: Moment): { year: number; week: number } {
  const deciding = new LocalDateTime(moment.local.time + daysToDecidingDay(moment) * MILLISECONDS.day);
  return { year: deciding.clock.getUTCFullYear(), week: Math.ceil(deciding.dayOfYear / 7) };
}

/** The days before a month's first week are week 0. */
function weekOfMonth(moment: Moment): number {
  return Math.ceil((moment.local.clock.getUTCDate() + daysToDecidingDay(moment)) / 7);
}
