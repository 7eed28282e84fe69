// `ORIGIN_X` for an X that is no attribute, but a field of the object's entry in one of the form's sources.
import { BUILT_IN_FIELDS, type Entry, entryFields } from '../contract/entries';
import { expressionOf } from '../expressions/field-processors';
import { namesIn } from '../expressions/reads';
import type { Fields } from '../expressions/types';
import { ownValue } from '../expressions/values';
import type { EntryRules } from './entries';

type Values = Record<string, string[]>;

/** An entry's field travels with the attributes, as JSON under this prefix, which no key of ELO's can have. */
const ENTRY_PREFIX = '¶';

/** The first entry that has a field gives its value. `failed` are the fields that it could not compute. */
export function entryValues(names: string[], entries: Entry[]): { values: Values; failed: string[] } {
  const sources = entries.map((entry) => ({ fields: entryFields(entry), failed: entry.failed ?? [] }));
  const found = names.map((name) => {
    const source = sources.find(({ fields, failed }) => Object.hasOwn(fields, name) || failed.includes(name));
    return { name, value: ownValue(source?.fields, name), hasFailed: source?.failed.includes(name) };
  });
  return {
    values: Object.fromEntries(
      found.map(({ name, value }) => [ENTRY_PREFIX + name, value === undefined ? [] : [JSON.stringify(value)]]),
    ),
    failed: found.filter(({ hasFailed }) => hasFailed).map(({ name }) => name),
  };
}

export function isEntryKey(key: string): boolean {
  return key.startsWith(ENTRY_PREFIX);
}

/** The name of an attribute, or of the entry's field that the key stands for. */
export function fieldNameOf(key: string): string {
  return isEntryKey(key) ? key.slice(ENTRY_PREFIX.length) : key;
}

export function splitOrigin(values: Values): { attributes: Values; entry: Fields } {
  const all = Object.entries(values);
  const entry = all.flatMap(([key, [json]]) => (isEntryKey(key) && json ? [[fieldNameOf(key), JSON.parse(json)]] : []));
  return { attributes: Object.fromEntries(all.filter(([key]) => !isEntryKey(key))), entry: Object.fromEntries(entry) };
}

/** For each field that the sources' processors compute, the names that it comes from, directly or through others. */
export function inputsOf(sources: EntryRules[]): Map<string, string[]> {
  const all = new Map<string, string[]>();
  for (const { maps, fieldProcessors } of sources) {
    const inputs = new Map<string, string[]>();
    const ofMaps = maps.flatMap((map) => (map.type === 'table' ? [] : map.fieldProcessors));
    for (const processor of [...ofMaps, ...fieldProcessors]) {
      const names = namesIn(expressionOf(processor)).flatMap((name) => inputs.get(name) ?? name);
      inputs.set(processor.field, [...new Set(names)]);
    }
    for (const [field, names] of inputs) all.set(field, [...(all.get(field) ?? []), ...names]);
  }
  return all;
}

/** Those of the names that can only be map fields, and so do not change with the object's name, place or mask. */
export function mapFieldsAmong(names: string[], sources: EntryRules[]): string[] {
  const maps = sources.flatMap((source) => source.maps);
  const computedTables = maps.filter(({ type, fieldProcessors }) => type === 'table' && fieldProcessors.length > 0);
  const others = [
    ...inputsOf(sources).keys(),
    ...computedTables.map(({ name, domain }) => name ?? domain),
    ...BUILT_IN_FIELDS,
    'key',
    'name',
  ];
  return maps.length > 0 ? names.filter((name) => !others.includes(name)) : [];
}
