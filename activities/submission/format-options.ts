import type { Ix, Sord } from '../../adapters/elo';
import { lookupsFor } from '../../adapters/elo';
import type { FormatOptions } from '../../planning/lines';

/**
 * For checking one submission's values once. `sord` is the object that they go into, if that exists yet, and `origin`
 * has the `ORIGIN_` values with which `validate` has accepted them.
 */
export function formatOptionsFor(
  ix: Ix,
  timeZone: string,
  sord?: Sord,
  origin: Record<string, string[]> = {},
): FormatOptions {
  return { timeZone, lookups: lookupsFor(ix, sord, Object.values(origin).flat()) };
}
