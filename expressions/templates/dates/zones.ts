import { tzOffset } from '@date-fns/tz';
import { ExpressionError } from '../../errors';
import { memoize } from '../memoize';
import { describe } from '../values';
import { MILLISECONDS } from './local-date-time';

export interface Zone {
  id: string;
  /** Whether the zone is a fixed offset such as `GMT+02:00`. Its id is then also its name. */
  isFixed: boolean;
  /** Milliseconds ahead of UTC. */
  offsetAt(instant: number): number;
}

export const toZone = memoize((id: string): Zone => {
  const offset = readOffset(id.replace(/^(GMT|UTC)(?=[+-])/, ''));
  if (offset !== undefined) {
    return {
      id: offset === 0 ? 'UTC' : `GMT${printOffset(offset, ':', true)}`,
      isFixed: offset !== 0,
      offsetAt: () => offset,
    };
  }
  let timeZone: string;
  try {
    timeZone = new Intl.DateTimeFormat('en', { timeZone: id }).resolvedOptions().timeZone;
  } catch {
    throw new ExpressionError(`Unknown time zone ${describe(id)}: use one such as Europe/Vienna, UTC or GMT+02:00`);
  }
  const offsetAt = (instant: number): number => Math.round(tzOffset(timeZone, new Date(instant)) * MILLISECONDS.minute);
  return { id, isFixed: id === 'GMT', offsetAt };
});

// Intl is slow, and the host's zone changes only with TZ, so TZ is the cache key.
const hostZoneFor = memoize(
  (_tz: string): Zone => toZone(new Intl.DateTimeFormat().resolvedOptions().timeZone ?? 'UTC'),
);

export function hostZone(): Zone {
  return hostZoneFor(process.env.TZ ?? '');
}

/** Reads `Z`, `+2`, `+02`, `+0200` or `+02:00`. */
export function readOffset(text: string): number | undefined {
  if (text === 'Z') return 0;
  const [, sign, hours, minutes = 0] = /^([+-])(\d{1,2})(?::?([0-5]\d))?$/.exec(text) ?? [];
  if (!sign || Number(hours) > 18) return undefined;
  return Number(`${sign}1`) * (Number(hours) * MILLISECONDS.hour + Number(minutes) * MILLISECONDS.minute);
}

export function printOffset(offset: number, separator: string, withZeroMinutes: boolean): string {
  const [hours, minutes] = new Date(Math.abs(offset)).toISOString().slice(11, 16).split(':');
  return `${offset < 0 ? '-' : '+'}${hours}${withZeroMinutes || minutes !== '00' ? separator + minutes : ''}`;
}

/** As in Java, a local time that a clock change repeats or skips gets the offset from before the change. */
export function offsetOfLocal(time: number, zone: Zone): number {
  const before = zone.offsetAt(time - MILLISECONDS.day);
  const after = zone.offsetAt(time + MILLISECONDS.day);
  return [before, after].find((offset) => zone.offsetAt(time - offset) === offset) ?? before;
}
