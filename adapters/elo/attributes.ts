// An object's values, whatever the generation of its mask.
import { isDeepStrictEqual } from 'node:util';
import type { Attribute } from '../../planning/types';
import { aspectValuesOf, linesAtRisk, withAspectValues } from './aspects';
import type { Ix } from './connection';
import { requireReadable } from './line-access';
import type { Mask } from './masks';
import * as objKeys from './obj-keys';
import { type Sord, updateSord } from './sords';

/** The object's values by the keys of `Attribute`. */
export function attributesOf(sord: Pick<Sord, 'objKeys' | 'aspects'>, mask: Mask): Record<string, string[]> {
  return mask.associations ? aspectValuesOf(sord, mask.associations) : objKeys.attributesOf(sord, mask);
}

export function hasAttributes(sord: Sord, mask: Mask, attributes: readonly Attribute[]): boolean {
  if (!mask.associations) return objKeys.hasAttributes(sord, mask, attributes);
  if (
    mask.lines.some(
      (line) => line.isUnreadable && attributes.some(({ key }) => key === line.key || line.key.startsWith(`${key}.`)),
    )
  )
    return false;
  return isDeepStrictEqual(attributesOf(withAttributes(sord, mask, attributes), mask), attributesOf(sord, mask));
}

/** A template also gets a row for each mandatory association that lacks one. */
export function withAttributes(sord: Sord, mask: Mask, attributes: readonly Attribute[]): Sord {
  return mask.associations
    ? withAspectValues(sord, mask.associations, attributes)
    : objKeys.withAttributes(sord, mask, attributes);
}

/** Sends the other values back as well, so `sord` must have been read under ELO's lock. */
export async function writeAttributes(ix: Ix, sord: Sord, mask: Mask, attributes: readonly Attribute[]): Promise<void> {
  if (!mask.associations) return objKeys.writeAttributes(ix, sord, mask, attributes);
  requireReadable(
    ix,
    mask.name,
    linesAtRisk(sord, mask.associations, attributes),
    'writing the other lines could erase a value',
  );
  return updateSord(ix, withAttributes(sord, mask, attributes), 'attributes');
}
