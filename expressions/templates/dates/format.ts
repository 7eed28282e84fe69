import { ExpressionError } from '../../errors';
import { memoize } from '../memoize';
import { describe } from '../values';
import type { Moment } from './convert';
import { printField } from './fields';
import { type DatePattern, toDatePattern } from './pattern';

const STYLES = ['full', 'long', 'medium', 'short'] as const;
export type Style = (typeof STYLES)[number];
export type DateFormat = Style | DatePattern;

interface StylePatterns {
  date: Record<Style, string>;
  time: Record<Style, string>;
  /** Between date and time, if both are long. */
  joiner: string;
}

const TIME_24 = { full: 'HH:mm:ss zzzz', long: 'HH:mm:ss z', medium: 'HH:mm:ss', short: 'HH:mm' };
const AMERICAN: StylePatterns = {
  date: { full: 'EEEE, MMMM d, y', long: 'MMMM d, y', medium: 'MMM d, y', short: 'M/d/yy' },
  time: { full: 'h:mm:ss a zzzz', long: 'h:mm:ss a z', medium: 'h:mm:ss a', short: 'h:mm a' },
  joiner: " 'at' ",
};
const BRITISH: StylePatterns = {
  date: { full: 'EEEE, d MMMM y', long: 'd MMMM y', medium: 'd MMM y', short: 'dd/MM/y' },
  time: TIME_24,
  joiner: " 'at' ",
};
const GERMAN: StylePatterns = {
  date: { full: 'EEEE, d. MMMM y', long: 'd. MMMM y', medium: 'dd.MM.y', short: 'dd.MM.yy' },
  time: TIME_24,
  joiner: " 'um' ",
};

/** These styles are fixed here, so that an update of Node does not rename anybody's folders. */
function fixedStyles(locale: string): StylePatterns | undefined {
  if (locale === 'en' || locale === 'en-US') return AMERICAN;
  if (locale === 'en-GB') return BRITISH;
  return /^de\b/.test(locale) ? GERMAN : undefined;
}

export function toStyle(name: string): Style {
  const style = STYLES.find((known) => known === name);
  if (!style) throw new ExpressionError(`Unknown style ${describe(name)}: use one of ${STYLES.join(', ')}`);
  return style;
}

export function toDateFormat(text: string): DateFormat {
  return STYLES.find((style) => style === text) ?? toDatePattern(text);
}

/** A time style adds the time to a date style. A pattern ignores it. */
export function formatDate(moment: Moment, format: DateFormat, timeStyle?: Style): string {
  if (typeof format !== 'string') return printPattern(moment, format);
  const styles = fixedStyles(moment.locale);
  if (!styles) return printWithIntl(moment, format, timeStyle);
  const joiner = [format, timeStyle].every((style) => style === 'full' || style === 'long') ? styles.joiner : ', ';
  return printPattern(moment, toDatePattern(styles.date[format] + (timeStyle ? joiner + styles.time[timeStyle] : '')));
}

function printPattern(moment: Moment, pattern: DatePattern): string {
  const printed = pattern.map((item) => {
    if (typeof item === 'string') return item;
    return Array.isArray(item)
      ? printPattern(moment, item)
      : printField(moment, item.letter, item.count).padStart(item.padTo);
  });
  return printed.join('');
}

const intlFormat = memoize(
  (locale: string, dateStyle: Style, timeStyle: Style | '') =>
    new Intl.DateTimeFormat(locale, {
      dateStyle,
      timeStyle: timeStyle || undefined,
      timeZone: 'UTC',
      calendar: 'gregory',
      numberingSystem: 'latn',
    }),
);

function printWithIntl(moment: Moment, dateStyle: Style, timeStyle?: Style): string {
  const parts = intlFormat(moment.locale, dateStyle, timeStyle ?? '').formatToParts(moment.local.time);
  const nameLength = timeStyle === 'full' ? 4 : 1;
  return parts
    .map(({ type, value }) => (type === 'timeZoneName' ? printField(moment, 'z', nameLength) : value))
    .join('');
}
