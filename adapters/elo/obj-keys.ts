// The values of a generation 1 mask.
import type { MaskLine } from '../../planning/mask-line';
import type { Attribute } from '../../planning/types';
import type { Ix } from './connection';
import { required } from './errors';
import type { Mask } from './masks';
import { fullSordSelector, type ObjKey, type Sord, updateSord, withObjKeys } from './sords';

/** The object's values by key, with dates as `YYYY-MM-DD` like those of a form. */
export function attributesOf(sord: Pick<Sord, 'objKeys'>, mask: Mask): Record<string, string[]> {
  return Object.fromEntries(
    mask.lines.map(({ id, key, kind }) => {
      const values = valuesIn(sord, id);
      return [
        key,
        kind === 'date' ? values.map((value) => value.replace(/^(\d{4})(\d\d)(\d\d)(\d{6})?$/, '$1-$2-$3')) : values,
      ];
    }),
  );
}

export function hasAttributes(sord: Sord, mask: Mask, attributes: readonly Attribute[]): boolean {
  return toObjKeys(mask, attributes).every(
    ({ id, data }) => JSON.stringify(valuesIn(sord, id)) === JSON.stringify(data),
  );
}

export function withAttributes(sord: Sord, mask: Mask, attributes: readonly Attribute[]): Sord {
  return withObjKeys(sord, toObjKeys(mask, attributes));
}

/** Sends every line, since ELO may clear those that are left out. `sord` must have been read just before. */
export function writeAttributes(ix: Ix, sord: Sord, mask: Mask, attributes: readonly Attribute[]): Promise<void> {
  return updateSord(ix, withAttributes(sord, mask, attributes), 'attributes');
}

/** Values move to the lines with the same key, whether ELO itself would match by key or by line number. */
export async function changeMask(ix: Ix, sord: Sord, from: Mask, to: Mask): Promise<void> {
  const parameters = { sord, maskId: String(to.id), editInfoZ: await fullSordSelector(ix) };
  const changed = required((await ix.call<{ sord?: Sord }>('changeSordMask', parameters))?.sord, 'changeSordMask');
  const carried = to.lines.map(({ id, key }): ObjKey => {
    const before = lineOf(from, key);
    return { id, name: key, data: before ? valuesIn(sord, before.id) : [] };
  });
  await updateSord(ix, withObjKeys(changed, carried), 'maskAndAttributes');
}

/** The values for which the new mask has no line. */
export function droppedByMaskChange(sord: Sord, from: Mask, to: Mask): Record<string, string[]> {
  return Object.fromEntries(
    Object.entries(attributesOf(sord, from)).filter(([key, values]) => values.length > 0 && !lineOf(to, key)),
  );
}

function toObjKeys(mask: Mask, attributes: readonly Attribute[]): ObjKey[] {
  return mask.lines.flatMap(({ id, key }) => {
    const attribute = attributes.find((candidate) => candidate.key === key);
    return attribute ? [{ id, name: key, data: attribute.values }] : [];
  });
}

function valuesIn(sord: Pick<Sord, 'objKeys'>, lineId: number): string[] {
  return (sord.objKeys?.find(({ id }) => Number(id) === lineId)?.data ?? []).filter((value) => value !== '');
}

function lineOf({ lines }: Mask, key: string): MaskLine | undefined {
  return lines.find((line) => line.key.toUpperCase() === key.toUpperCase());
}
