import { memoize } from '../memoize';
import type { Moment } from './convert';
import { MILLISECONDS, startOfDay } from './local-date-time';
import { printOffset } from './zones';

type Width = 'short' | 'long' | 'narrow';
/** Some languages spell a name differently within a date and alone. */
export type NameForm = 'inDate' | 'alone';

export function widthOf(count: number): Width {
  return count === 5 ? 'narrow' : count === 4 ? 'long' : 'short';
}

function partOf(format: Intl.DateTimeFormat, time: number, type: Intl.DateTimeFormatPartTypes): string {
  return format.formatToParts(time).find((part) => part.type === type)?.value ?? '';
}

function names(
  locale: string,
  type: Intl.DateTimeFormatPartTypes,
  options: Intl.DateTimeFormatOptions,
  times: number[],
): string[] {
  const format = new Intl.DateTimeFormat(locale, { ...options, timeZone: 'UTC', calendar: 'gregory' });
  return times.map((time) => partOf(format, time, type));
}

function series(length: number, item: (index: number) => number): number[] {
  return Array.from({ length }, (_, index) => item(index));
}

export const monthNames = memoize((locale: string, month: Width, form: NameForm): string[] => {
  const times = series(12, (index) => startOfDay(2024, index + 1, 1));
  return names(locale, 'month', { month, day: form === 'inDate' ? 'numeric' : undefined }, times);
});

/** From Monday to Sunday. */
export const weekdayNames = memoize((locale: string, weekday: Width, form: NameForm): string[] => {
  const times = series(7, (index) => startOfDay(2024, 1, index + 1));
  return names(locale, 'weekday', form === 'inDate' ? { weekday, day: 'numeric', month: 'long' } : { weekday }, times);
});

export const eraNames = memoize((locale: string, era: Width): string[] =>
  names(locale, 'era', { era, year: 'numeric' }, [startOfDay(-1, 1, 1), 0]),
);

export const amPmNames = memoize((locale: string): string[] =>
  names(locale, 'dayPeriod', { hour: 'numeric', hour12: true }, [0, 12 * MILLISECONDS.hour]),
);

/** Such as "in the morning", for each hour. */
export const dayPeriodNames = memoize((locale: string, dayPeriod: Width): string[] =>
  names(
    locale,
    'dayPeriod',
    { dayPeriod },
    series(24, (hour) => (hour + 0.5) * MILLISECONDS.hour),
  ),
);

/** `Intl` has no names for quarters, so languages other than German get the English ones. */
export function quarterName(quarter: number, width: Width, locale: string): string {
  if (width !== 'long') return width === 'short' ? `Q${quarter}` : String(quarter);
  return /^de\b/.test(locale) ? `${quarter}. Quartal` : `${['1st', '2nd', '3rd', '4th'][quarter - 1]} quarter`;
}

type ZoneNameStyle = NonNullable<Intl.DateTimeFormatOptions['timeZoneName']>;

const zoneNameFormat = memoize(
  (locale: string, timeZone: string, timeZoneName: ZoneNameStyle) =>
    new Intl.DateTimeFormat(locale, { timeZone, timeZoneName }),
);

/** `Intl` knows an abbreviation only in the locales where it is common. Java knows it in all. */
const LOCALES_WITH_ABBREVIATIONS = [
  'en-US',
  'en-GB',
  'en-IN',
  'en-AU',
  'en-CA',
  'en-SG',
  'en-HK',
  'en-ZA',
  'ja',
  'pt-BR',
];

export function zoneName({ local, offset, zone, locale }: Moment, wanted: ZoneNameStyle): string {
  if (zone.isFixed) return zone.id;
  // Intl has no generic name for UTC.
  const style = zone.id === 'UTC' ? (wanted.startsWith('long') ? 'long' : 'short') : wanted;
  for (const candidate of [locale, ...LOCALES_WITH_ABBREVIATIONS]) {
    const name = partOf(zoneNameFormat(candidate, zone.id, style), local.time - offset, 'timeZoneName');
    if (!/\d/.test(name)) return name;
  }
  return `GMT${printOffset(offset, ':', true)}`;
}
