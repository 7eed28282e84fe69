import { tzOffset } from '@date-fns/tz';
import { cleanName } from './names';
import { INVALID, type ParseFault } from './parse-values';

/** The named groups of a match. */
export type Parts = Record<string, string | undefined>;

export const CLOCK = String.raw`(?<hour>[01]?\d|2[0-3]):(?<minute>[0-5]\d)(?::(?<second>[0-5]\d)(?:[.,](?<fraction>\d{1,9}))?)?(?: ?(?<half>[ap])m)?`;
export const COMPACT_CLOCK = String.raw`(?<hour>[01]\d|2[0-3])(?<minute>[0-5]\d)(?<second>[0-5]\d)(?<fraction>\d{3})?`;
export const OFFSET = String.raw`(?<offset>Z|UTC|GMT|(?:UTC|GMT)?(?<sign>[+-])(?<offsetHours>[01]\d)(?::?(?<offsetMinutes>[0-5]\d))?)`;

const TIME_FORMATS = [`${CLOCK}(?: ?(?:Uhr|${OFFSET}))?`, COMPACT_CLOCK].map(
  (pattern) => new RegExp(`^${pattern}$`, 'i'),
);

/** Gives a time of day as `hh:mm:ss.SSS`. */
export function readTime(input: string, timeZone?: string): { time: string } | ParseFault {
  const parts = TIME_FORMATS.map((format) => format.exec(cleanName(input))?.groups).find(Boolean);
  const time = parts && isoTime(parts);
  if (!time) return INVALID;
  if (!parts.offset || !timeZone || offsetsOf(timeZone).includes(offsetOf(parts))) return { time };
  // Without a day it cannot be moved into a zone that may have summer time, and as it stands it is another zone's.
  return { fault: 'invalid', reason: `has an offset that ${timeZone} does not use, and no day to convert it on` };
}

/** In winter and in summer. */
function offsetsOf(timeZone: string): number[] {
  const year = new Date().getUTCFullYear();
  return [0, 6].map((month) => tzOffset(timeZone, new Date(Date.UTC(year, month, 15))));
}

/** In minutes east of UTC. */
export function offsetOf({ sign, offsetHours = '0', offsetMinutes = '0' }: Parts): number {
  return (sign === '-' ? -1 : 1) * (Number(offsetHours) * 60 + Number(offsetMinutes));
}

/** `undefined` for an hour that the 12-hour clock lacks. */
export function isoTime({ hour = '0', minute = '0', second = '0', fraction = '', half }: Parts): string | undefined {
  if (half && (Number(hour) < 1 || Number(hour) > 12)) return undefined;
  const hourOfDay = half ? (Number(hour) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : hour;
  const clock = [hourOfDay, minute, second].map((part) => String(part).padStart(2, '0')).join(':');
  return `${clock}.${fraction.padEnd(3, '0').slice(0, 3)}`;
}
