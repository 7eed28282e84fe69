import type { Ix } from './connection';
import { findSords } from './search';
import type { Sord } from './sords';

/** Finds the candidates for a source's filter. ELO matches more loosely than Pilcrow, so the caller checks each hit. */
export function findByIndex(
  ix: Ix,
  maskId: number | undefined,
  values: { key: string; value: string }[],
): AsyncIterable<Sord[]> {
  const objKeys = values.map(({ key, value }) => ({ name: key, data: [value] }));
  const isUnfiltered = maskId === undefined && objKeys.length === 0;
  return findSords(ix, { findByIndex: isUnfiltered ? { name: '*' } : { maskId: maskId?.toString(), objKeys } });
}
