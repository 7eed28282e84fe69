// How a generation 2 mask's values are named. docs/aspects.md has the rules.
import type { Fields } from '../expressions/types';
import { ownValue, quote } from '../expressions/values';
import type { MaskLine } from './mask-line';

/** Enough of an association to read its values. It is stored with a submission's `ORIGIN_` values. */
export interface AssociationLayout {
  name: string;
  /** It takes any number of rows, rather than one. */
  isList: boolean;
  lines: { key: string }[];
}

/** An aspect as one mask uses it. */
export interface Association extends AssociationLayout {
  /** It needs a row. */
  isMandatory: boolean;
  /** The row that ELO gives a new object has values. */
  hasDefaults: boolean;
  /** ELO shows the connection's account none of its rows. */
  isUnreadable: boolean;
  lines: MaskLine[];
  /** The text that is read from ELO after `value` was written to the line. */
  readBack(line: MaskLine, value: string): string;
}

/** Without a line, the key stands for the association's rows. */
export interface AspectTarget {
  association: Association;
  line?: MaskLine;
}

/** A row's values by their lines' keys. An empty one is left out. */
export type Row = Record<string, string>;

/** The same text for equal rows. An attribute that stands for a list has one for each row. */
export function rowText(row: Row): string {
  return JSON.stringify(Object.fromEntries(Object.entries(row).sort(([a], [b]) => (a < b ? -1 : 1))));
}

export function parseRow(text: string): Row {
  return JSON.parse(text);
}

export function cellOf(row: Row | undefined, key: string): string {
  return (ownValue(row, key) as string | undefined) ?? '';
}

export function qualifiedKey({ name }: { name: string }, { key }: { key: string }): string {
  return `${name}.${key}`;
}

/** What a form's key may mean. More than one target makes it ambiguous. */
export function findTargets(associations: Association[], key: string): AspectTarget[] {
  const cells = associations.flatMap((association) => association.lines.map((line) => ({ association, line })));
  const isKey = (name: string): boolean => name.toUpperCase() === key.toUpperCase();
  const readings: AspectTarget[][] = [
    associations.filter(({ name }) => isKey(name)).map((association) => ({ association })),
    cells.filter(({ association, line }) => isKey(qualifiedKey(association, line))),
    cells.filter(({ line }) => isKey(line.key)),
  ];
  return readings.find((targets) => targets.length > 0) ?? [];
}

export function describeAmbiguity(maskName: string, key: string, targets: AspectTarget[]): string {
  const choices = targets.map(({ association, line }) => (line ? qualifiedKey(association, line) : association.name));
  return `The mask ${quote(maskName)} has ${quote(key)} more than once. Name the field ${choices.join(' or ')}.`;
}

export function layoutOf(associations: Association[]): AssociationLayout[] {
  return associations.map(({ name, isList, lines }) => ({ name, isList, lines: lines.map(({ key }) => ({ key })) }));
}

/** A line, with the attribute that holds its values and the names under which an expression reads them. */
export interface Column {
  association: AssociationLayout;
  lineKey: string;
  attributeKey: string;
  names: string[];
}

export function columnsOf(associations: AssociationLayout[]): Column[] {
  const uses = new Map<string, number>();
  for (const name of associations.flatMap(({ name, lines }) => [name, ...lines.map(({ key }) => key)])) {
    uses.set(name.toUpperCase(), (uses.get(name.toUpperCase()) ?? 0) + 1);
  }
  return associations.flatMap((association) =>
    association.lines.map((line) => {
      const qualified = qualifiedKey(association, line);
      return {
        association,
        lineKey: line.key,
        attributeKey: association.isList ? association.name : qualified,
        names: uses.get(line.key.toUpperCase()) === 1 ? [qualified, line.key] : [qualified],
      };
    }),
  );
}

/** An association's rows. A single one is there even if it is empty. */
export function rowsIn(attributes: Record<string, string[]>, association: AssociationLayout): Row[] {
  const valuesOf = (key: string): string[] => (ownValue(attributes, key) as string[] | undefined) ?? [];
  if (association.isList) return valuesOf(association.name).map(parseRow);
  const cells = association.lines.map((line) => [line.key, valuesOf(qualifiedKey(association, line))[0]]);
  return [Object.fromEntries(cells.filter(([, value]) => value !== undefined))];
}

export function valuesInColumn(rows: Row[], lineKey: string): string[] {
  return rows.map((row) => cellOf(row, lineKey)).filter((value) => value !== '');
}

/** An object's attributes as expressions and entries see them. `associations` are absent for a generation 1 mask. */
export function attributeFields(attributes: Record<string, string[]>, associations?: AssociationLayout[]): Fields {
  const asField = (values: string[]): string | string[] => (values.length > 1 ? values : (values[0] ?? ''));
  if (!associations)
    return Object.fromEntries(Object.entries(attributes).map(([key, values]) => [key, asField(values)]));

  const rows = new Map(associations.map((association) => [association, rowsIn(attributes, association)]));
  const whole = [...rows].map(([{ name, isList, lines }, list]) => {
    // Every line is a member, so that inside #each an empty one does not show an outer field of its name.
    const objects = list.map((row) => Object.fromEntries(lines.map(({ key }) => [key, cellOf(row, key)])));
    return [name, isList ? objects : objects[0]];
  });
  const columns = columnsOf(associations).flatMap(({ association, lineKey, names }) =>
    names.map((name) => [name, asField(valuesInColumn(rows.get(association) ?? [], lineKey))]),
  );
  return Object.fromEntries([...whole, ...columns]);
}
