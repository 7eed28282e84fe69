import { ExpressionError } from '../../errors';
import { describe, soleItem } from '../values';
import { LocalDateTime } from './local-date-time';
import { offsetOfLocal, readOffset, type Zone } from './zones';

/** A `Date` is an instant, whose local time depends on the zone. A `LocalDateTime` is the same in every zone. */
export type DateValue = Date | LocalDateTime;

/** All that is needed to print a date. */
export interface Moment {
  local: LocalDateTime;
  offset: number;
  zone: Zone;
  locale: string;
}

const ISO = /^(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?(Z|[+-]\d\d(?::?\d\d)?)?)?$/;
/** `yyyyMMdd`, with an optional `HHmm` or `HHmmss`. */
const COMPACT = /^(\d{4})(\d\d)(\d\d)(?:(\d\d)(\d\d)(\d\d)?)?$/;

export function isCompactDate(text: string): boolean {
  return COMPACT.test(text);
}

/** Accepts a date, or a text in ISO 8601 or the compact form. Anything else gives `undefined`. */
export function asDate(value: unknown): DateValue | undefined {
  if (value instanceof LocalDateTime) return value;
  // The upper bound leaves room for any zone's offset.
  if (value instanceof Date) return Math.abs(value.getTime()) < 8e15 ? value : undefined;
  if (typeof value !== 'string' && typeof value !== 'number') return undefined;
  const text = String(value).trim();
  const match = ISO.exec(text) ?? COMPACT.exec(text);
  if (!match) return undefined;
  const [year = 0, month = 0, day = 0, hour, minute, second] = match.slice(1, 7).map((digits) => Number(digits ?? 0));
  const millisecond = readMilliseconds(match[7] ?? '');
  const local = LocalDateTime.of({ year, month, day, hour, minute, second, millisecond });
  if (!local || !match[8]) return local;
  const offset = readOffset(match[8]);
  return offset === undefined ? undefined : new Date(local.time - offset);
}

/** If both are texts with an offset: negative if `a` is the earlier instant, positive if `b` is. */
export function compareInstants(a: unknown, b: unknown): number | undefined {
  if (typeof a !== 'string' || typeof b !== 'string' || !a.includes(':') || !b.includes(':')) return undefined;
  const [first, second] = [asDate(a), asDate(b)];
  return first instanceof Date && second instanceof Date ? first.getTime() - second.getTime() : undefined;
}

/** Converts the digits after a second's decimal point. */
export function readMilliseconds(fraction: string): number {
  return Number(fraction.padEnd(3, '0').slice(0, 3));
}

export function toDate(value: unknown): DateValue {
  const date = asDate(soleItem(value));
  if (date) return date;
  throw new ExpressionError(`Expected a date such as 2026-03-09 or 20260309 but found ${describe(value)}`);
}

export function toInstant(value: unknown, zone: Zone): number {
  const date = toDate(value);
  return date instanceof Date ? date.getTime() : date.time - offsetOfLocal(date.time, zone);
}

export function toLocal(value: unknown, zone: Zone): LocalDateTime {
  const date = toDate(value);
  return date instanceof Date ? new LocalDateTime(date.getTime() + zone.offsetAt(date.getTime())) : date;
}

export function toMoment(value: unknown, zone: Zone, locale: string): Moment {
  const date = toDate(value);
  const local = toLocal(date, zone);
  return { local, offset: local.time - toInstant(date, zone), zone, locale };
}
