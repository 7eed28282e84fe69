import { type Entry, normaliseEntryKey } from '../contract/entries';
import type { Finding } from '../contract/report';
import { type ProcessorOptions, runFieldProcessors } from '../expressions/field-processors';
import type { FieldProcessor, Fields } from '../expressions/types';
import { isBlank, ownValue, toText } from '../expressions/values';
import {
  type Association,
  type AssociationLayout,
  attributeFields,
  findTargets,
  rowsIn,
  valuesInColumn,
} from './associations';

/** How a source turns an object into an entry. */
export interface EntryRules {
  /** The field whose value is an entry's key. Default: the object's GUID. */
  key?: string;
  /** The field whose value is an entry's name. Default: the object's name. */
  keyName?: string;
  fieldProcessors: FieldProcessor[];
  maps: SourceMap[];
}

export interface SourceMap {
  domain: string;
  /** What the wanted keys begin with, and a table's name in the entry. */
  name?: string;
  type: 'table' | 'string' | 'blob';
  fieldProcessors: FieldProcessor[];
}

export interface SourceObject {
  id: number;
  guid: string;
  name: string;
  attributes: Record<string, string[]>;
  associations?: AssociationLayout[];
  /** The values for each of the rules' maps, in their order. */
  maps: ReadonlyMap<string, string>[];
}

/** Throws a `FieldError` for an expression that fails. */
export async function buildEntry(
  rules: EntryRules,
  object: SourceObject,
  options: ProcessorOptions,
): Promise<{ entry: Entry; warnings: Finding[] }> {
  const warnings: Finding[] = [];
  const attributes = attributeFields(object.attributes, object.associations);
  const identify = (fields: Fields): Pick<Entry, 'key' | 'name'> => {
    const readable = { ...fields, 'sord.id': object.id };
    const pick = (field: string | undefined): string | undefined => {
      const value = field === undefined ? undefined : ownValue(readable, field);
      return isBlank(value) ? undefined : toText(value);
    };
    return { key: normaliseEntryKey(pick(rules.key) ?? object.guid), name: pick(rules.keyName) ?? object.name };
  };
  const process = async (processors: FieldProcessor[], fields: Fields, outer?: Fields): Promise<Fields> => {
    const variables = { ...identify(attributes), ...outer };
    const processed = await runFieldProcessors(processors, fields, { ...options, variables });
    warnings.push(...processed.warnings);
    return processed.fields;
  };

  let fields: Fields = attributes;
  for (const [index, map] of rules.maps.entries()) {
    const values = [...(object.maps[index] ?? [])].sort(([a], [b]) => (a < b ? -1 : 1));
    if (map.type === 'table') {
      const rows = await Promise.all(rowsOf(values).map((row) => process(map.fieldProcessors, row, fields)));
      fields = { ...fields, [map.name ?? map.domain]: rows };
    } else {
      // An attribute wins over a map field with the same key.
      fields = await process(map.fieldProcessors, {
        ...fields,
        ...Object.fromEntries(values.filter(([key]) => !Object.hasOwn(attributes, key))),
      });
    }
  }
  const data = await process(rules.fieldProcessors, fields);
  return { entry: { ...identify(data), data }, warnings };
}

/** ELO stores a table as keys that end in their row's number. */
function rowsOf(values: [string, string][]): Fields[] {
  const rows = new Map<number, [string, string][]>();
  for (const [key, value] of values) {
    const [, column, number] = /^(.*\D)(\d+)$/s.exec(key) ?? [];
    if (column !== undefined) rows.set(Number(number), [...(rows.get(Number(number)) ?? []), [column, value]]);
  }
  return [...rows].sort(([a], [b]) => a - b).map(([, cells]) => Object.fromEntries(cells));
}

/**
 * Whether each key has a value that fits its pattern. Case does not count, as in ELO's own search. A line's
 * bare key stands for that line in any association.
 */
export function matchesSearchParams(
  params: { key: string; value: string }[],
  attributes: Record<string, string[]>,
  associations?: Association[],
): boolean {
  const valuesOf = (key: string): string[] =>
    associations
      ? findTargets(associations, key).flatMap(({ association, line }) =>
          line ? valuesInColumn(rowsIn(attributes, association), line.key) : [],
        )
      : (Object.entries(attributes).find(([name]) => name.toUpperCase() === key.toUpperCase())?.[1] ?? []);
  return params.every(({ key, value: pattern }) => {
    // A date reaches us with dashes, and a pattern written for ELO has none.
    const spellings = valuesOf(key).flatMap((value) =>
      /^\d{4}-\d\d-\d\d$/.test(value) ? [value, value.replaceAll('-', '')] : value,
    );
    return spellings.some((value) => fits([...value.toLowerCase()], [...pattern.toLowerCase()]));
  });
}

/** `*` is any text and `?` one character. No regular expression, whose backtracking a submitted value could drive. */
function fits(text: string[], pattern: string[]): boolean {
  let reachable = [true, ...text.map(() => false)];
  for (const symbol of pattern) {
    const first = reachable.indexOf(true);
    if (first < 0) return false;
    reachable = reachable.map((_, end, before) =>
      symbol === '*' ? end >= first : before[end - 1] === true && (symbol === '?' || symbol === text[end - 1]),
    );
  }
  return reachable.at(-1) === true;
}
