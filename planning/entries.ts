import { BUILT_IN_FIELDS, type Entry, normaliseEntryKey } from '../contract/entries';
import type { ProcessorOptions } from '../expressions/field-processors';
import type { FieldProcessor, Fields } from '../expressions/types';
import { isBlank, ownValue, toText } from '../expressions/values';
import { type AssociationLayout, attributeFields } from './associations';
import { type ComputedFields, type EntryFindings, runEntryProcessors } from './entry-processors';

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
  builtIn?: Entry['builtIn'];
  /** The values for each of the rules' maps, in their order. */
  maps: ReadonlyMap<string, string>[];
}

/** A processor that fails costs its field only. Errors from outside, such as the geocoder's, are thrown. */
export async function buildEntry(
  rules: EntryRules,
  object: SourceObject,
  options: ProcessorOptions,
): Promise<{ entry: Entry } & EntryFindings> {
  const findings: EntryFindings = { warnings: [], failures: [] };
  const { builtIn } = object;
  const attributes = attributeFields(object.attributes, object.associations);
  const identify = (fields: Fields): Pick<Entry, 'key' | 'name'> => {
    const readable = { ...builtIn, ...fields, 'sord.id': object.id };
    const pick = (field: string | undefined): string | undefined => {
      const value = field === undefined ? undefined : ownValue(readable, field);
      return isBlank(value) ? undefined : toText(value);
    };
    return { key: normaliseEntryKey(pick(rules.key) ?? object.guid), name: pick(rules.keyName) ?? object.name };
  };
  const process = (processors: FieldProcessor[], given: ComputedFields, outer?: Fields): Promise<ComputedFields> => {
    const variables = { ...builtIn, ...identify(attributes), ...outer };
    return runEntryProcessors(processors, given, { ...options, variables }, findings);
  };

  let computed: ComputedFields = { fields: attributes, failed: new Set() };
  for (const [index, map] of rules.maps.entries()) {
    const { fields, failed } = computed;
    const values = [...(object.maps[index] ?? [])].sort(([a], [b]) => (a < b ? -1 : 1));
    if (map.type === 'table') {
      const table = map.name ?? map.domain;
      const rows = await Promise.all(
        rowsOf(values).map((row) => process(map.fieldProcessors, { fields: row, failed }, fields)),
      );
      const hasFailed = rows.some((row) => map.fieldProcessors.some(({ field }) => row.failed.has(field)));
      computed = {
        fields: { ...fields, [table]: rows.map((row) => row.fields) },
        failed: hasFailed ? new Set([...failed, table]) : failed,
      };
    } else {
      // An attribute wins over a map field with the same key.
      const added = Object.fromEntries(values.filter(([key]) => !Object.hasOwn(attributes, key)));
      computed = await process(map.fieldProcessors, { fields: { ...fields, ...added }, failed });
    }
  }
  const { fields: data, failed } = await process(rules.fieldProcessors, computed);
  const entry: Entry = { ...identify(data), data, builtIn };
  if (failed.size > 0) entry.failed = [...new Set([...failed, ...identifiedBy(rules, failed)])];
  return { entry, ...findings };
}

/** The fields of an entry that do not come from ELO as they are. */
export function computedFieldsOf(rules: EntryRules): string[] {
  const ofMaps = rules.maps.flatMap(({ type, name, domain, fieldProcessors }) =>
    fieldProcessors.map(({ field }) => (type === 'table' ? (name ?? domain) : field)),
  );
  const fields = [...ofMaps, ...rules.fieldProcessors.map(({ field }) => field)];
  return [...fields, ...identifiedBy(rules, new Set([...fields, ...BUILT_IN_FIELDS]))];
}

/** `key` and `name`, as far as they are taken from one of these fields. */
function identifiedBy({ key, keyName }: EntryRules, fields: ReadonlySet<string>): string[] {
  return Object.entries({ key, name: keyName }).flatMap(([member, field]) =>
    field && fields.has(field) ? member : [],
  );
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
