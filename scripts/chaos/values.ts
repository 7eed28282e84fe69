// Turns what the archive has and what a request sends into the model's values, which are one text for each field.
import type { SnapshotObject } from '../../sandbox/elo';
import { HEAD } from './archive';
import type { Values } from './model';

export type Row = Record<string, string | number>;
/** A list holds the values of one line, or the rows of one association. */
export type Value = string | number | string[] | Row[];

/** The members of ELO's object that the run reads in a request or a reply. */
export interface Sord {
  id: number;
  parentId?: number;
  objKeys?: { name: string; data?: string[] }[];
  aspects?: Record<string, Record<string, IndexValue>[]>;
}

export interface IndexValue {
  type: number;
  stringValue?: string;
  intValue?: number;
}

export const INTEGER_TYPE = 1;

/** A number or a date is the same with any padding, and a list is one value. */
export function textOf(field: string, value: Value): string {
  if (Array.isArray(value)) {
    return value.map((item) => (typeof item === 'object' ? rowText(item) : textOf(field, item))).join(' ¶ ');
  }
  const text = String(value);
  if (field === 'DUE') return text.replace(/^(\d{4})-?(\d\d)-?(\d\d)(000000)?$/, '$1$2$3');
  return ['COUNT', 'AMOUNT'].includes(field) && /^[\d.]+$/.test(text) ? String(Number(text)) : text;
}

function rowText(row: Row): string {
  const cells = Object.entries(row).map(([line, value]) => `${line}=${value}`);
  return cells.sort().join(' ');
}

/** The lines of the one mandatory row are fields of their own. With none or several rows, HEAD shows as a wrong value. */
function attributeValues(lines: Record<string, string[]>, aspects: Record<string, Row[]> = {}): Values {
  const { [HEAD]: heads = [], ...lists } = aspects;
  const fields: Record<string, Value> = { ...lines, ...lists, ...(heads.length === 1 ? heads[0] : { [HEAD]: heads }) };
  const texts = Object.entries(fields).map(([field, value]) => [field, textOf(field, value)]);
  return Object.fromEntries(texts.filter(([, text]) => text !== ''));
}

export function valuesOf({ name, path, mask, attributes, aspects, maps }: SnapshotObject): Values {
  const values: Values = { name, place: parentOf(path), mask, ...attributeValues(attributes, aspects) };
  for (const [domain, { strings, blobs }] of Object.entries(maps)) {
    for (const [key, value] of Object.entries({ ...strings, ...blobs })) values[`${domain}/${key}`] = value;
  }
  return values;
}

export function attributesOf({ objKeys = [], aspects = {} }: Sord): Values {
  const plain = ({ type, intValue = 0, stringValue = '' }: IndexValue): string | number =>
    type === INTEGER_TYPE ? intValue : stringValue;
  return attributeValues(
    Object.fromEntries(objKeys.map(({ name, data = [] }) => [name, data])),
    mapValues(aspects, (rows) => rows.map((row) => mapValues(row, plain))),
  );
}

export function mapValues<From, To>(
  record: Record<string, From>,
  change: (value: From, key: string) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value, key)]));
}

export function parentOf(path: string): string {
  return path.replace(/¶[^¶]*$/, '');
}

export function changesBetween(before: Values, after: Values): Values {
  const fields = Object.keys({ ...before, ...after }).filter((field) => (before[field] ?? '') !== (after[field] ?? ''));
  return Object.fromEntries(fields.map((field) => [field, after[field] ?? '']));
}
