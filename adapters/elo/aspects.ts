// The values of a generation 2 mask. What is not changed goes back to ELO exactly as it came.
import { type Association, cellOf, parseRow, qualifiedKey, type Row, rowText } from '../../planning/associations';
import type { Attribute } from '../../planning/types';
import { fromIndexValue, toIndexValue } from './aspect-lines';
import { required } from './errors';
import type { IndexValue, Sord } from './sords';

type RawRow = Record<string, IndexValue>;
type WithAspects = Pick<Sord, 'aspects'>;

/** One attribute for each line of a single row, and one for each list. A row without values does not count. */
export function aspectValuesOf(sord: WithAspects, associations: Association[]): Record<string, string[]> {
  return Object.fromEntries(
    associations.flatMap((association): [string, string[]][] => {
      const rows = rawRowsOf(sord, association).map((raw) => readRow(association, raw));
      if (association.isList) return [[association.name, rows.filter(hasCells).map(rowText)]];
      return association.lines.map((line) => [
        qualifiedKey(association, line),
        [cellOf(rows[0], line.key)].filter(Boolean),
      ]);
    }),
  );
}

/** Keeps every association that ELO sent, since it may empty one that is left out. */
export function withAspectValues(sord: Sord, associations: Association[], attributes: readonly Attribute[]): Sord {
  const wanted = new Map(attributes.map(({ key, values }) => [key, values]));
  const changed = associations.flatMap((association) => {
    const present = rawRowsOf(sord, association);
    const rows = (association.isList ? withRows : withCells)(association, present, wanted);
    if (association.isMandatory && rows.length === 0 && (rows !== present || isTemplate(sord)))
      return [[association.name, [{}]]];
    return rows === present ? [] : [[association.name, rows]];
  });
  return { ...sord, aspects: { ...sord.aspects, ...Object.fromEntries(changed) } };
}

/** The lines that look empty because the account may not read them, and that the write would send back that way. */
export function linesAtRisk(
  sord: Sord,
  associations: Association[],
  attributes: readonly Attribute[],
): { key: string }[] {
  const isSet = (name: string): boolean => attributes.some(({ key }) => key === name);
  const isEmptied = (name: string): boolean =>
    attributes.some(({ key, values }) => key === name && values.length === 0);
  return associations
    .filter(
      (association) =>
        (association.isUnreadable || rawRowsOf(sord, association).length > 0) && !isEmptied(association.name),
    )
    .flatMap((association) =>
      association.lines.flatMap((line) => (line.isUnreadable ? qualifiedKey(association, line) : [])),
    )
    .flatMap((key) => (isSet(key) ? [] : { key }));
}

function withRows(association: Association, present: RawRow[], wanted: Map<string, string[]>): RawRow[] {
  const texts = wanted.get(association.name);
  if (!texts) return present;
  const toValue = valueMaker(association, present);
  const whole = new Map(present.map((raw) => [rowText(readRow(association, raw)), raw]));
  return texts.map(
    (text) =>
      whole.get(text) ??
      Object.fromEntries(Object.entries(parseRow(text)).map(([key, cell]) => [key, toValue(key, cell)])),
  );
}

function withCells(association: Association, present: RawRow[], wanted: Map<string, string[]>): RawRow[] {
  const changes = association.lines.flatMap((line) => {
    const values = wanted.get(qualifiedKey(association, line));
    return values ? [[line.key, values[0]] as const] : [];
  });
  if (changes.length === 0) return present;
  const toValue = valueMaker(association, present);
  const [first = {}, ...others] = present;
  const cells = new Map(Object.entries(first));
  for (const [key, text] of changes) {
    if (text === undefined) cells.delete(key);
    else cells.set(key, toValue(key, text));
  }
  const row = Object.fromEntries(cells);
  return hasCells(readRow(association, row)) || others.length > 0 ? [row, ...others] : [];
}

/** A text that was read from one of these rows turns into the value that it was read from. */
function valueMaker(association: Association, present: RawRow[]): (key: string, text: string) => IndexValue {
  const known = new Map(
    present.flatMap((raw) =>
      Object.entries(readRow(association, raw)).map(([key, text]) => [JSON.stringify([key, text]), raw[key]]),
    ),
  );
  return (key, text) =>
    known.get(JSON.stringify([key, text])) ??
    toIndexValue(
      required(
        association.lines.find((line) => line.key === key),
        `checkoutAspect (the line ${key})`,
      ),
      text,
    );
}

function readRow({ lines }: Association, raw: RawRow): Row {
  const cells = Object.entries(raw).map(([key, value]) => {
    const line = lines.find((candidate) => candidate.key === key);
    return [key, line && line.unknownType === undefined ? fromIndexValue(line, value) : opaqueText(value)];
  });
  return Object.fromEntries(cells.filter(([, text]) => text !== ''));
}

/** A value of an unknown line or type needs a text too, or it would be lost from its row. */
function opaqueText(value: IndexValue | null): string {
  return value?.type ? value.stringValue || JSON.stringify(value) : '';
}

function rawRowsOf({ aspects = {} }: WithAspects, { name }: Association): RawRow[] {
  return (Object.hasOwn(aspects ?? {}, name) && aspects[name]) || [];
}

function hasCells(row: Row): boolean {
  return Object.keys(row).length > 0;
}

function isTemplate({ id }: Sord): boolean {
  return Number(id) < 0;
}
