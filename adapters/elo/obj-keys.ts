// The values of a generation 1 mask.
import { isDeepStrictEqual } from 'node:util';
import type { MaskLine } from '../../planning/mask-line';
import type { Attribute } from '../../planning/types';
import type { Ix } from './connection';
import { requireReadable } from './line-access';
import { formText } from './line-values';
import type { Mask } from './masks';
import { type ObjKey, type Sord, updateSord, withObjKeys } from './sords';

type Values = Pick<Sord, 'objKeys'>;

const TEMPLATE_ID = -1;

/** The object's values by key, as forms see them. A key that is on several lines has the values of all. */
export function attributesOf(sord: Values, mask: Mask): Record<string, string[]> {
  const attributes = new Map<string, string[]>();
  for (const line of mask.lines) {
    const earlier = attributes.get(line.key) ?? [];
    attributes.set(line.key, [...earlier, ...textsIn(sord, line).filter((text) => !earlier.includes(text))]);
  }
  return Object.fromEntries(attributes);
}

/** Puts values that were read as ELO spells them, and from only the last line of a key, into the form of `attributesOf`. */
export function respell(attributes: Record<string, string[]>, sord: Values, mask: Mask): Record<string, string[]> {
  const present = attributesOf(sord, mask);
  const respelt = Object.entries(attributes).map(([key, values]) => {
    const line = mask.lines.findLast((own) => own.key === key && own.valueType === undefined);
    if (!line) return [key, values];
    const texts = values.map((value) => formText(line, value));
    return [key, isDeepStrictEqual(texts, textsIn(sord, line)) ? present[key] : texts];
  });
  return Object.fromEntries(respelt);
}

export function hasAttributes(sord: Sord, mask: Mask, attributes: readonly Attribute[]): boolean {
  return changedObjKeys(sord, mask, attributes).length === 0;
}

export function withAttributes(sord: Sord, mask: Mask, attributes: readonly Attribute[]): Sord {
  // A template does not show the default of a line that may not be read, and storing it empty would remove that.
  const defaults = (Number(sord.id) === TEMPLATE_ID ? hiddenLines(sord, mask) : []).flatMap(
    ({ id, key, defaultValue }) => (defaultValue ? [{ id, name: key, data: [defaultValue] }] : []),
  );
  return withObjKeys(withObjKeys(sord, defaults), changedObjKeys(sord, mask, attributes));
}

/** Sends every line that it can read, since ELO may clear those that are left out. `sord` must have been read just before. */
export async function writeAttributes(ix: Ix, sord: Sord, mask: Mask, attributes: readonly Attribute[]): Promise<void> {
  const changed = changedObjKeys(sord, mask, attributes);
  const atRisk = hiddenLines(sord, mask).filter((line) => !changed.some(({ id }) => id === line.id));
  if (!ix.keepsUnreadableLines) requireReadable(ix, mask.name, atRisk, 'writing the other lines could erase a value');
  const objKeys = sord.objKeys?.filter(({ id }) => !atRisk.some((line) => line.id === Number(id)));
  await updateSord(ix, withObjKeys({ ...sord, objKeys }, changed), 'attributes');
}

/** The lines that look empty, but may hold a value. */
export function hiddenLines(sord: Values, { lines }: Mask): MaskLine[] {
  return lines.filter((line) => line.isUnreadable && storedIn(sord, line).length === 0);
}

/** The line's values as ELO has spelt them. */
export function storedIn(sord: Values, line: Pick<MaskLine, 'id'>): string[] {
  return (sord.objKeys?.find(({ id }) => Number(id) === line.id)?.data ?? []).filter((value) => value !== '');
}

export function textsIn(sord: Values, line: MaskLine): string[] {
  return storedIn(sord, line).map((stored) => formText(line, stored));
}

/** `text` is a result of `formatValues`, whose numbers have a dot. */
export function toStored({ serverSeparator = '.' }: MaskLine, text: string): string {
  return text.replace('.', serverSeparator);
}

/**
 * A key's first line takes its values. A further line with that key keeps a value of its own, and follows the first
 * only if it has been a copy of it.
 */
function changedObjKeys(sord: Sord, mask: Mask, attributes: readonly Attribute[]): ObjKey[] {
  return attributes.flatMap(({ key, values }) => {
    const [first, ...further] = mask.lines.filter((line) => line.key === key);
    if (!first) return [];
    const present = textsIn(sord, first);
    const copies = further.filter((line) => present.length > 0 && isDeepStrictEqual(textsIn(sord, line), present));
    const elsewhere = further.filter((line) => !copies.includes(line)).flatMap((line) => textsIn(sord, line));
    const own = values.filter((value) => {
      const text = formText(first, value);
      return present.includes(text) || !elsewhere.includes(text);
    });
    return [first, ...copies].flatMap((line) => changedObjKey(sord, line, own));
  });
}

/** A value that the line has already goes back as ELO has spelt it. */
function changedObjKey(sord: Sord, line: MaskLine, values: string[]): ObjKey[] {
  const stored = storedIn(sord, line);
  const texts = values.map((value) => formText(line, value));
  const present = textsIn(sord, line);
  const mayHideValues = line.isUnreadable && !line.isUnwritable && stored.length === 0;
  if (isDeepStrictEqual(texts, present) && !mayHideValues) return [];
  const spellings = new Map(present.map((text, index) => [text, stored[index]]));
  const data = values.map((value) => spellings.get(formText(line, value)) ?? toStored(line, value));
  return [{ id: line.id, name: line.key, data }];
}
