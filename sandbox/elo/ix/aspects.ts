import Decimal from 'decimal.js';
import { mayReadField } from '../archive/access';
import { acceptAspectValue, defaultRow } from '../archive/aspect-values';
import type { CatalogEntry } from '../archive/catalog';
import { ASPECT_TYPES } from '../archive/field-types';
import { type AspectLine, type AspectRow, type Association, cellOf, rowsOf, type Sord } from '../archive/records';
import { isDecimal, sameText } from '../archive/values';
import { invalid, notFound } from '../errors';
import { checkRelation, cutText, guardWrite } from './field-rules';
import type { IndexValue, SordInput } from './params';
import type { MethodContext } from './state';

// The values of generation 2 masks on their way out and in.

const FIXED_POINT_PLACES = 6;

/** An unset line is absent from its row, and an association without rows is absent too. */
export function aspectsView(context: MethodContext, sord: Sord): object {
  const { archive, user } = context;
  const entries = archive.masks.associationsOf(archive.masks.of(sord)).flatMap((association) => {
    const lines = association.aspect.lines.filter((line) => mayReadField(user, line));
    const cell = (row: AspectRow, line: AspectLine): [string, object][] => {
      const value = cellOf(row, line.key);
      return value === undefined ? [] : [[line.key, valueView(context, line, value)]];
    };
    const rows = mayReadField(user, association) ? rowsOf(sord, association.name) : [];
    const shown = rows.map((row) => Object.fromEntries(lines.flatMap((line) => cell(row, line))));
    return shown.length > 0 ? [[association.name, shown]] : [];
  });
  return Object.fromEntries(entries);
}

function valueView(context: MethodContext, line: AspectLine, value: string | number): object {
  const member = line.type === 'integer' ? 'intValue' : line.type === 'double' ? 'doubleValue' : 'stringValue';
  return {
    type: ASPECT_TYPES[line.type].value,
    intValue: 0,
    doubleValue: 0,
    [member]: member === 'stringValue' ? showText(context, line, String(value)) : value,
    displayData: displayData(context, line, String(value)),
  };
}

function showText({ ix }: MethodContext, { type }: AspectLine, value: string): string {
  if (type !== 'fixedPoint' || !ix.oddities.padsNumbers || !isDecimal(value)) return value;
  return new Decimal(value).toFixed(Math.max(FIXED_POINT_PLACES, new Decimal(value).decimalPlaces()));
}

function displayData(context: MethodContext, { type, keywordList }: AspectLine, value: string): string {
  const { archive } = context;
  if (type === 'status') return archive.keywordLists.entryFor(keywordList, value)?.label ?? value;
  if (type === 'relation') return archive.tree.withGuid(value)?.name ?? '';
  if (type === 'user') return accountWithGuid(context, value)?.name ?? '';
  return type.startsWith('isoDate') ? value.replace(/^(....)(..)(..).*/, '$2/$3/$1') : value;
}

const accountWithGuid = ({ archive }: MethodContext, guid: string): CatalogEntry | undefined =>
  archive.accounts.all().find((account) => sameText(account.guid, guid));

/** The aspects that a check-in gives `base`. A sent list replaces the rows of its association. */
export function writeAspects(context: MethodContext, base: Sord, { aspects }: SordInput): Sord['aspects'] {
  const { archive, ix } = context;
  const mask = archive.masks.of(base);
  const associations = archive.masks.associationsOf(mask);
  const sent = new Map(Object.entries(aspects));
  const unknown = [...sent.keys()].find((name) => !associations.some((association) => association.name === name));
  if (mask.generation === 2 && unknown) throw invalid(`The mask "${mask.name}" has no association ${unknown}.`);
  return associations.flatMap((association): Sord['aspects'] => {
    const { name, access, aspect } = association;
    const stored = rowsOf(base, name).map((row) => inLineOrder(aspect.lines, row));
    const readRow = (row: Record<string, IndexValue>, index: number): AspectRow =>
      writeRow(context, name, aspect.lines, stored[index], new Map(Object.entries(row)));
    const wanted = sent.get(name)?.map(readRow) ?? (ix.oddities.keepsOmittedAssociations ? stored : []);
    const rows = guardWrite(context, { key: name, access }, stored, wanted);
    if (ix.oddities.enforcesCardinality) checkCardinality(association, rows.length);
    return rows.length > 0 ? [[name, rows]] : [];
  });
}

const inLineOrder = (lines: AspectLine[], row: AspectRow): AspectRow =>
  lines.flatMap(({ key }) => row.filter(([name]) => name === key));

/** Rows have no id, so a line that the caller may not write keeps the value of the stored row in the same place. */
function writeRow(
  context: MethodContext,
  association: string,
  lines: AspectLine[],
  stored: AspectRow | undefined,
  sent: Map<string, IndexValue>,
): AspectRow {
  const unknown = [...sent.keys()].find((key) => !lines.some((line) => line.key === key));
  if (unknown !== undefined) throw invalid(`The association ${association} has no line ${unknown}.`);
  return lines.flatMap((line): AspectRow => {
    const before = [cellOf(stored ?? defaultRow(context.archive, [line]), line.key) ?? []].flat();
    const text = textOf(context, line, sent.get(line.key));
    const kept = before.find((old) => showText(context, line, String(old)) === text);
    const values = guardWrite(context, line, before, text === '' ? [] : [kept ?? accept(context, line, text)]);
    return values.map((value) => [line.key, value]);
  });
}

/** A value with a missing or wrong `type` counts as no value. */
function textOf(context: MethodContext, { type }: AspectLine, value: IndexValue): string {
  if (value?.type !== ASPECT_TYPES[type].value) return '';
  if (type === 'integer') return String(value.intValue);
  return type === 'double' ? String(value.doubleValue) : cutText(context, value.stringValue);
}

function accept(context: MethodContext, line: AspectLine, text: string): string | number {
  const { archive, ix } = context;
  const value = acceptAspectValue(line, text);
  if (line.type === 'relation') checkRelation(context, line, text);
  if (line.type === 'user' && ix.oddities.checksUsers && !accountWithGuid(context, text)) {
    throw notFound(`The user ${text} in line ${line.key}`);
  }
  const hasFixedList = line.type === 'status' && line.keywordList !== '';
  if (hasFixedList && ix.oddities.enforcesKeywordLists && !archive.keywordLists.entryFor(line.keywordList, text)) {
    throw invalid(`The value "${text}" of line ${line.key} is not in the list ${line.keywordList}.`);
  }
  return value;
}

function checkCardinality({ name, cardinality }: Association, count: number): void {
  const fits = count === 0 ? cardinality.startsWith('OPTIONAL') : count === 1 || cardinality.endsWith('_MANY');
  if (!fits) throw invalid(`The association ${name} is ${cardinality} and cannot have ${count} rows.`);
}
