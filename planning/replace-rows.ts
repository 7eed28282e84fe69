import type { Finding } from '../contract/report';
import { quote } from '../expressions/values';
import { cellOf, type Row, rowText, valuesInColumn } from './associations';
import type { MappedAttribute } from './types';

export interface Replacement {
  rows: Row[];
  /** By line, the values that go although the submission does not name their line. */
  dropped: Record<string, string[]>;
}

/**
 * Puts `given` in the place of `present`. Rows have no id, so a given row is taken for a present one only if the two
 * agree in every line that the submission names. It then keeps its values in the other lines.
 */
export function replaceRows(present: Row[], given: Row[]): Replacement {
  const named = new Set(given.flatMap((row) => Object.keys(row)));
  const identify = (row: Row): string => rowText(filled(row, (key) => named.has(key)));
  const waiting = new Map<string, Row[]>();
  for (const row of present) {
    const twins = waiting.get(identify(row));
    if (twins) twins.push(row);
    else waiting.set(identify(row), [row]);
  }
  const rows = given
    .map((row) => filled(row))
    .filter((row) => Object.keys(row).length > 0)
    .map((row) => waiting.get(identify(row))?.shift() ?? row);

  // An empty list is meant to remove every row, with all its lines.
  const removed = given.length === 0 ? [] : [...waiting.values()].flat();
  const unnamed = new Set(removed.flatMap((row) => Object.keys(row)).filter((key) => !named.has(key)));
  return {
    rows,
    dropped: Object.fromEntries([...unnamed].map((key) => [key, valuesInColumn(removed, key)])),
  };
}

/** The row without its empty lines. */
export function filled(row: Row, isWanted: (key: string) => boolean = () => true): Row {
  return Object.fromEntries(Object.entries(row).filter(([key]) => cellOf(row, key) !== '' && isWanted(key)));
}

export function droppedBy(attributes: MappedAttribute[]): Record<string, string[]> {
  return Object.fromEntries(attributes.flatMap(({ dropped = {} }) => Object.entries(dropped)));
}

export function droppedWarnings(dropped: Record<string, string[]>): Finding[] {
  return Object.entries(dropped).map(([key, values]) => ({
    code: 'row-values-dropped',
    message: `The submitted rows do not name ${key}, so the rows that they replace take ${quote(values.join(', '))} with them.`,
    subject: key,
  }));
}
