import { randomUUID } from 'node:crypto';
import { invalid } from '../errors';

export const newGuid = (): string => `(${randomUUID().toUpperCase()})`;
export const isGuid = (text: string): boolean => /^\([0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}\)$/i.test(text);
export const sameText = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

export const isDecimal = (text: string): boolean => /^[+-]?\d+(\.\d+)?$/.test(text);
export const isFloating = (text: string): boolean => /^[+-]?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(text);
export const isWhole = (text: string, bits: number): boolean =>
  /^[+-]?\d+$/.test(text) && BigInt.asIntN(bits, BigInt(text)) === BigInt(text);

/** A label for people. It differs from the key, as it does in any real mask. */
export const labelOf = (key: string): string => key.charAt(0) + key.slice(1).toLowerCase().replaceAll('_', ' ');

/** Counts UTF-16 units, as Java does. */
export function checkLength(what: string, text: string, limit: number): void {
  if (text.length > limit) throw invalid(`${what} has ${text.length} characters, but at most ${limit} are allowed.`);
}

/** YYYYMMDDhhmmss, or undefined if the text is no date of the calendar. */
export function parseDate(text: string): string | undefined {
  if (!/^(\d{8}(\d{6})?|\d{4}-\d\d-\d\d([T ]\d\d:\d\d:\d\d(\.\d+)?)?)$/.test(text)) return undefined;
  const digits = text.replace(/\D/g, '').padEnd(14, '0').slice(0, 14);
  const time = Date.parse(digits.replace(/(....)(..)(..)(..)(..)(..)/, '$1-$2-$3T$4:$5:$6Z'));
  return !Number.isNaN(time) && formatDate(time) === digits ? digits : undefined;
}

export function formatDate(time: number): string {
  return new Date(time).toISOString().replace(/\D/g, '').slice(0, 14);
}
