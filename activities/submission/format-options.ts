import type { Ix } from '../../adapters/elo';
import type { FormatOptions } from '../../planning/lines';

export function formatOptionsFor(_ix: Ix, timeZone: string): FormatOptions {
  return { timeZone };
}
