// Reads what a field has for an aspect: one value, or whole rows.
import { visit } from 'jsonc-parser';
import type { DraftAttribute } from '../contract/plan';
import { Exact } from '../expressions/numbers';
import { isSliceOver, nextSlice } from '../expressions/time-slices';
import { compose, isBlank, quote, toText } from '../expressions/values';
import { type Association, type Row, valuesInColumn } from './associations';
import { fieldProblem, itemsOf } from './field-values';
import type { Findings } from './findings';
import { type FormatOptions, formatValues } from './lines';
import type { MaskLine } from './mask-line';
import { repairText } from './repair-values';

/** What the values for one association are read with. */
export interface RowReading {
  association: Association;
  /** The rows that ELO has. */
  present: Row[];
  options: FormatOptions;
  findings: Findings;
}

type Members = Record<string, unknown>;

/** The objects in a field's values, which are JSON. Nothing if one of them is neither an object nor a list of objects. */
export function objectsIn(values: string[]): Members[] | undefined {
  try {
    const items: unknown[] = itemsOf(values.map(parseExactly).flat(Infinity));
    const isObject = (item: unknown): item is Members => typeof item === 'object' && !Array.isArray(item);
    return items.every(isObject) ? items : undefined;
  } catch {
    return undefined;
  }
}

/** `JSON.parse`, but a number that it would round becomes a text. */
function parseExactly(json: string): unknown {
  const parsed = JSON.parse(json);
  const quotes: number[] = [];
  visit(json, {
    onLiteralValue(value, offset, length) {
      if (typeof value === 'number' && !new Exact(json.slice(offset, offset + length)).eq(value))
        quotes.push(offset, offset + length);
    },
  });
  if (quotes.length === 0) return parsed;
  return JSON.parse([0, ...quotes].map((start, index) => json.slice(start, quotes[index])).join('"'));
}

/** The value in the form that its line needs, or `''`. Messages call it `draft.key`, and are about the field `field`. */
export async function readCell(
  line: MaskLine,
  draft: Pick<DraftAttribute, 'key' | 'values' | 'isNumeric'>,
  field: string,
  { options, findings }: RowReading,
): Promise<string> {
  const { values, problems } = await formatValues(line, draft, options);
  findings.problems.push(...problems.map((problem) => ({ ...problem, subject: field })));
  return problems.length > 0 ? '' : (values[0] ?? '');
}

/** A row for each object. Each has the lines that its object names, with `''` for an empty one. */
export async function readRows(field: string, objects: Members[], reading: RowReading): Promise<Row[]> {
  const { association, present, findings } = reading;
  const stored = new Map(association.lines.map((line) => [line, new Set(valuesInColumn(present, line.key))]));
  const rows: Row[] = [];
  for (const [index, members] of objects.entries()) {
    if (isSliceOver()) await nextSlice();
    const cells = new Map<string, string>();
    for (const [name, value] of Object.entries(members)) {
      const line = lineFor(name, association);
      if (!line || cells.has(line.key)) {
        if (isBlank(value)) continue;
        const cause = line ? `the row has ${quote(line.key)} twice` : `${quote(association.name)} has no such line`;
        findings.warnings.push(
          fieldProblem('attribute-not-in-mask', `${field}.${name}`, `was not stored, because ${cause}`),
        );
        continue;
      }
      const key = association.isList ? `${field}[${index}].${name}` : `${field}.${name}`;
      const values = itemsOf(value).map((item) => repairText(key, toText(item), findings, field));
      const isStored = (text: string): boolean => stored.get(line)?.has(text) === true;
      // A value that ELO has already, or an empty one, as in a row from ORIGIN_, goes back unchecked and unchanged.
      const [first = ''] = values;
      const known =
        (values.length === 1 && isStored(first)) ||
        (values.length === 0 && (association.isList || !stored.get(line)?.size))
          ? first
          : undefined;
      const draft = { key, values: values.map(compose), isNumeric: typeof value === 'number' };
      const text = known ?? (await readCell(line, draft, field, reading));
      const asRead = known ?? (text && association.readBack(line, text));
      cells.set(line.key, isStored(asRead) ? asRead : text);
    }
    rows.push(Object.fromEntries(cells));
  }
  return rows;
}

export function lineFor(name: string, { lines }: Association): MaskLine | undefined {
  return lines.find(({ key }) => key === name) ?? lines.find(({ key }) => key.toUpperCase() === name.toUpperCase());
}
