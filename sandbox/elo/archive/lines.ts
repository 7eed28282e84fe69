import { SandboxError } from '../errors';
import { type CheckedMask, lineSchema } from '../seed/masks';
import { TABLE_ONLY_TYPES } from './field-types';
import type { Line, Mask, Sord } from './records';
import { sameText } from './values';

type LineSource = Pick<CheckedMask, 'name' | 'table' | 'fields'>;

export const FILE_NAME_ID = 51;
export const FILE_NAME_KEY = 'ELO_FNAME';
export const FIRST_RESERVED_ID = 50;
const MAX_LINE_ID = 199;

export const plainLine = (id: number, key: string): Line => ({ ...lineSchema.parse({ key }), id, slot: key });

export const FILE_NAME_LINE: Line = plainLine(FILE_NAME_ID, FILE_NAME_KEY);

/** Lines 50 to 59 belong to ELO and exist on every generation 1 mask. */
export const RESERVED_LINES: Line[] = Array.from({ length: 10 }, (_, index) => FIRST_RESERVED_ID + index).map((id) =>
  id === FILE_NAME_ID ? FILE_NAME_LINE : plainLine(id, `ELO_${id}`),
);

export const linesOf = (mask: Mask): Line[] => (mask.generation === 2 ? [] : [...mask.lines, ...RESERVED_LINES]);

export const lineNamed = (mask: Mask, slot: string): Line | undefined =>
  linesOf(mask).find((line) => sameText(line.slot, slot));

export const valuesOf = ({ attributes }: Pick<Sord, 'attributes'>, slot: string): string[] =>
  attributes.find(([name]) => sameText(name, slot))?.[1] ?? [];

export const defaultsOf = (line: Line): string[] => (line.default === '' ? [] : [line.default]);

export function withValues(sord: Sord, { slot }: Line, values: string[]): Sord {
  const attributes = sord.attributes.filter(([name]) => !sameText(name, slot));
  return { ...sord, attributes: values.length > 0 ? [...attributes, [slot, values]] : attributes };
}

/**
 * The lines of a generation 1 mask. A seed that uses a table's types without saying `table` gets a table mask on which
 * every line takes several values, as on a classic one.
 */
export function defineLines(mask: LineSource, before: Line[]): Pick<Mask, 'table' | 'lines'> {
  const needsTable = mask.fields.find(({ type }) => TABLE_ONLY_TYPES.includes(type));
  if (needsTable && mask.table === false) {
    throw new SandboxError(`The mask ${mask.name} is no table, so ${needsTable.key} cannot be ${needsTable.type}.`);
  }
  const isImplied = !!needsTable && !mask.table;
  const lines = numberLines(mask, before).map((line) => ({ ...line, valueArray: line.valueArray ?? isImplied }));
  return { table: mask.table ?? isImplied, lines };
}

/** A field keeps its line id when the mask is redefined, as it does in ELO. */
function numberLines({ name, fields }: LineSource, before: Line[]): Line[] {
  const chosen = new Set(fields.map(({ id }) => id));
  const taken = new Set([...before, ...RESERVED_LINES, ...fields].map(({ id }) => id));
  let free = 0;
  const freeId = (): number => {
    while (taken.has(free)) free++;
    if (free > MAX_LINE_ID) throw new SandboxError(`The mask ${name} has more than 190 fields.`);
    return free++;
  };
  return fields.map((field) => {
    const hasKey = ({ key }: { key: string }): boolean => sameText(key, field.key);
    if (RESERVED_LINES.some(hasKey)) {
      throw new SandboxError(`The mask ${name} cannot have a field ${field.key}: every mask has it.`);
    }
    const id = field.id ?? before.find((line) => hasKey(line) && !chosen.has(line.id))?.id ?? freeId();
    return { ...field, id, slot: fields.find(hasKey) === field ? field.key : `${field.key}#${id}` };
  });
}
