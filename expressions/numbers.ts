import Decimal from 'decimal.js';
import { memoize } from './templates/memoize';

/** Decimal numbers within the range of a JavaScript number, so that none can print as a million digits. */
export const Exact = Decimal.clone({ precision: 100, maxE: 308, minE: -324 });

export const PLAIN_NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d{1,4})?$/i;

/** Reads a number with a dot and no grouping. */
export function parsePlainNumber(text: string): Decimal | undefined {
  const number = PLAIN_NUMBER.test(text) ? new Exact(text) : undefined;
  return number?.isFinite() ? number : undefined;
}

/** Reads a number whose separators are known. Groups must be of three digits, so `48,50` is never 4850. */
export function parseGroupedNumber(text: string, decimalSeparator: '.' | ','): Decimal | undefined {
  const [whole = '', ...fraction] = text.replace(/^\u2212/, '-').split(decimalSeparator);
  const isGrouped = /^[+-]?[1-9]\d{0,2}([.,'’ \u00a0\u2009\u202f])\d{3}(?:\1\d{3}){0,100}$/.test(whole);
  return parsePlainNumber([isGrouped ? whole.replace(/[^\d+-]/g, '') : whole, ...fraction].join('.'));
}

/** What a text means with a decimal point, and with a decimal comma. Only texts like `1.234` and `1,234` have two readings. */
export function readingsOf(text: string): Decimal[] {
  const [withDot, withComma] = [parseGroupedNumber(text, '.'), parseGroupedNumber(text, ',')];
  return (withDot && withComma?.eq(withDot) ? [withDot] : [withDot, withComma]).filter(
    (number) => number !== undefined,
  );
}

/** Reads a number with a dot, and with groups if they leave no doubt: `1,000.00`, but not `1,000`. */
export function parseUnambiguousNumber(text: string): Decimal | undefined {
  return parsePlainNumber(text) ?? (readingsOf(text).length === 1 ? parseGroupedNumber(text, '.') : undefined);
}

export const hasDecimalComma = memoize((locale: string): boolean => {
  const parts = new Intl.NumberFormat(locale.replaceAll('_', '-')).formatToParts(0.5);
  return parts.some((part) => part.type === 'decimal' && part.value === ',');
});

/** A JavaScript number, or the digits as text where a number would lose some. */
export function numberOrDigits(number: Decimal): number | string {
  const nearest = number.isZero() ? 0 : number.toNumber();
  return number.eq(nearest) ? nearest : number.toFixed();
}
