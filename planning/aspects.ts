// Maps a submission's fields to a generation 2 mask. docs/aspects.md has the rules.
import type { DraftAttribute } from '../contract/plan';
import type { Finding } from '../contract/report';
import { quote } from '../expressions/values';
import { objectsIn, type RowReading, readCell, readRows } from './aspect-rows';
import { type Association, cellOf, findTargets, qualifiedKey, type Row, rowsIn, rowText } from './associations';
import { fieldProblem } from './field-values';
import type { Findings } from './findings';
import type { FormatOptions } from './lines';
import { filled, replaceRows } from './replace-rows';
import type { MappedAttribute } from './types';

/** What the fields have for one association. */
interface Given {
  /** The last field that has whole rows. */
  whole?: { key: string; rows: Row[]; isEmpty: boolean; isEmptyRow: boolean };
  /** Single values in the fields' order, so the later one wins. */
  cells: { key: string; lineKey: string; value: string }[];
}

/** `drafts` have one target each. `present` are the object's attributes. */
export async function mapToAssociation(
  drafts: DraftAttribute[],
  association: Association,
  context: { present: Record<string, string[]>; options: FormatOptions; findings: Findings },
): Promise<MappedAttribute[]> {
  const isNew = drafts.some((draft) => draft.isNew);
  const stored = rowsIn(context.present, association);
  const reading = { ...context, association, present: isNew ? [] : stored };
  const { findings } = context;
  const problemsBefore = findings.problems.length;
  const given = await readGiven(drafts, reading);
  const { whole, cells } = given;
  const hasValue = [...cells.map(({ value }) => value), ...(whole?.rows ?? []).flatMap(Object.values)].some(Boolean);
  const keepsRow = (association.isList ? !whole : !whole?.isEmpty) && (!isNew || association.hasDefaults);
  const isSound = findings.problems.length === problemsBefore;
  if (association.isMandatory && !keepsRow && !hasValue && !whole?.isEmptyRow && isSound) {
    findings.problems.push(rowMissing(association, drafts[0]?.key));
  }
  const present = isNew && !whole ? defaultRows(stored, association) : reading.present;
  const attributes = association.isList
    ? [mapList(drafts, given, { ...reading, present })]
    : mapSingleRow(given, association);
  if (findings.problems.length === 0) requireProtectedLinesKept(attributes, reading);
  return attributes;
}

/** The row that ELO gives a new object, without what a script has added since. ELO has filled in its placeholders. */
function defaultRows([first]: Row[], { isMandatory, lines }: Association): Row[] {
  const hasDefault = (key: string): boolean => lines.some((line) => line.key === key && line.defaultValue);
  return first && isMandatory ? [filled(first, hasDefault)] : [];
}

/** Removing, moving or repeating a row changes the lines that the account may not write, although no value is new. */
function requireProtectedLinesKept(attributes: MappedAttribute[], { association, present, options }: RowReading): void {
  const written = Object.fromEntries(attributes.map(({ key, values }) => [key, values]));
  const rows = rowsIn(written, association);
  for (const line of association.lines) {
    if (!line.isUnwritable || line.unknownType !== undefined) continue;
    if (!association.isList && written[qualifiedKey(association, line)]?.length !== 0) continue;
    const isChanged = (_: Row, index: number): boolean =>
      cellOf(present[index], line.key) !== cellOf(rows[index], line.key);
    if (present.some(isChanged) || (present.length > 0 && rows.some(isChanged))) options.lookups?.requireWritable(line);
  }
}

export function rowMissing({ name }: Association, field = name): Finding {
  return {
    code: 'row-missing',
    message: `The mask needs a row in ${quote(name)}, but no field has a value for it.`,
    subject: field,
  };
}

async function readGiven(drafts: DraftAttribute[], reading: RowReading): Promise<Given> {
  const { association, findings } = reading;
  const given: Given = { cells: [] };
  for (const draft of drafts) {
    const { key, values } = draft;
    const line = findTargets([association], key)[0]?.line;
    if (line) {
      given.cells.push({ key, lineKey: line.key, value: await readCell(line, draft, key, reading) });
      continue;
    }
    const objects = objectsIn(values);
    if (!objects) {
      const example = qualifiedKey(association, association.lines[0] ?? { key: 'LINE' });
      const fault = `stands for whole rows, so it takes ${association.isList ? 'a list of objects' : 'an object'}`;
      findings.problems.push(fieldProblem('rows-invalid', key, `${fault}. For one value, use a name like ${example}`));
      continue;
    }
    const rows = await readRows(key, objects, reading);
    if (!association.isList && rows.length > 1) {
      const fault = `has ${rows.length} rows, but the mask takes only one in ${quote(association.name)}`;
      findings.problems.push(fieldProblem('too-many-rows', key, fault));
    }
    const isEmptyRow = objects.some((members) => Object.keys(members).length === 0);
    given.whole = { key, rows, isEmpty: objects.length === 0, isEmptyRow };
    if (association.isList) continue;
    given.cells.push(...Object.entries(rows[0] ?? {}).map(([lineKey, value]) => ({ key, lineKey, value })));
  }
  return given;
}

/** Each line is an attribute of its own, and one that no field names stays as it is. */
function mapSingleRow({ whole, cells }: Given, association: Association): MappedAttribute[] {
  return association.lines.flatMap((line) => {
    const own = cells.filter(({ lineKey }) => lineKey === line.key);
    const sources = whole?.isEmpty ? [{ key: whole.key, value: '' }, ...own] : own;
    const value = sources.at(-1)?.value;
    if (value === undefined) return [];
    return [
      { key: qualifiedKey(association, line), values: value ? [value] : [], fields: sources.map(({ key }) => key) },
    ];
  });
}

/** The whole list is one attribute. Single values go into its only row. */
function mapList(drafts: DraftAttribute[], given: Given, reading: RowReading): MappedAttribute {
  const { whole } = given;
  const cells = given.cells.filter(({ value }) => value !== '' || !whole);
  const { association, present, findings } = reading;
  const { rows, dropped } = whole ? replaceRows(present, whole.rows) : { rows: present, dropped: {} };
  const [first] = cells;
  if (first && rows.length > 1) {
    const fault =
      `is for one row, but ${quote(association.name)} has ${rows.length}. ` +
      `Send all rows as a list in a field named ${quote(association.name)}`;
    findings.problems.push(fieldProblem('row-ambiguous', first.key, fault));
  }
  const changes = Object.fromEntries(cells.map(({ lineKey, value }) => [lineKey, value]));
  const result = first ? [filled({ ...rows[0], ...changes })] : rows;
  return {
    key: association.name,
    values: result.filter((row) => Object.keys(row).length > 0).map(rowText),
    fields: drafts.map(({ key }) => key),
    isRows: true,
    dropped: Object.fromEntries(
      Object.entries(dropped).map(([key, values]) => [qualifiedKey(association, { key }), values]),
    ),
  };
}
