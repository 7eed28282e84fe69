import type { DraftMap } from '../contract/plan';
import type { Finding } from '../contract/report';
import { quote } from '../expressions/values';
import { summarise } from './findings';
import type { Draft, EloLimits } from './types';

/** ELO's usual limits, for an offline preview, which cannot ask the server for its own. */
export const DEFAULT_ELO_LIMITS: EloLimits = {
  name: 128,
  attribute: 255,
  mapKey: 255,
  mapValue: 255,
  mapBlobBytes: 1024 * 1024,
};

/** Attributes are checked by `mapAttributesToMask`, since only those that the mask has are limited. */
export function checkLengths({ name = '', path = [], maps }: Draft, limits: EloLimits): Finding[] {
  return summarise([
    ...tooLong('name-too-long', 'folderName', `The folder's name ${quote(name)}`, name.length, limits.name),
    ...path.flatMap((segment) =>
      tooLong('path-segment-too-long', 'path', `The folder ${quote(segment)} in the path`, segment.length, limits.name),
    ),
    ...maps.flatMap((map) => checkMap(map, limits)),
  ]);
}

function checkMap({ domain, type, entries }: DraftMap, limits: EloLimits): Finding[] {
  return entries.flatMap(({ key, value }) => {
    const field = `map field ${quote(key)} in ${quote(domain)}`;
    return [
      ...tooLong('map-key-too-long', key, `The name of the ${field}`, key.length, limits.mapKey),
      ...(type === 'blob'
        ? tooLong('map-value-too-long', key, `The ${field}`, Buffer.byteLength(value), limits.mapBlobBytes, 'bytes')
        : tooLong('map-value-too-long', key, `The ${field}`, value.length, limits.mapValue)),
    ];
  });
}

/** ELO is written in Java, which counts UTF-16 units just as `length` does. */
export function tooLong(
  code: string,
  subject: string,
  what: string,
  length: number,
  limit: number,
  unit = 'characters',
): Finding[] {
  if (length <= limit) return [];
  return [{ code, message: `${what} has ${length} ${unit}, but ELO takes at most ${limit}.`, subject }];
}
