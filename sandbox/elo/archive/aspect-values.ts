import { invalid } from '../errors';
import type { Archive } from './archive';
import { findByName } from './catalog';
import type { AspectType } from './field-types';
import type { AspectLine, AspectRow, Mask, Sord } from './records';
import { checkLength, isDecimal, isFloating, isGuid, isWhole, parseDate } from './values';

/** The length of a text line without a `max`. */
export const DEFAULT_TEXT_LENGTH = 255;
const DOUBLE_DIGITS = 15;

const isDate = (value: string, length: number): boolean =>
  value.length === length && /^\d+$/.test(value) && parseDate(value.slice(0, 14)) !== undefined;

const FORMS: Partial<Record<AspectType, [(value: string) => boolean, string]>> = {
  integer: [(value) => isWhole(value, 32), 'a 32-bit integer'],
  double: [(value) => isFloating(value) && Number.isFinite(Number(value)), 'a number'],
  isoDate: [(value) => isDate(value, 8), 'a date of 8 digits'],
  isoDateTime: [(value) => isDate(value, 17), 'a date and time of 17 digits'],
  time: [(value) => /^([01]\d|2[0-3])(:?)[0-5]\d(\2[0-5]\d(\.?\d{3})?)?$/.test(value), 'a time of day'],
  fixedPoint: [isDecimal, 'a decimal with a dot'],
  relation: [isGuid, 'a GUID in parentheses'],
  user: [isGuid, "a user's GUID in parentheses"],
};

/** Checks the form of an aspect's value, and returns it as it is stored. */
export function acceptAspectValue({ key, type, max }: AspectLine, value: string): string | number {
  const form = FORMS[type];
  if (!form) checkLength(`The value of line ${key}`, value, max || DEFAULT_TEXT_LENGTH);
  else if (!form[0](value)) throw invalid(`The value "${value}" of line ${key} is not ${form[1]}.`);
  return type === 'integer' || type === 'double' ? Number(Number(value).toPrecision(DOUBLE_DIGITS)) : value;
}

/** As acceptAspectValue, for a seed. It may write a date with dashes, a user's name, and a relation's path. */
export function seededAspectValue(archive: Archive, line: AspectLine, value: string): string | number {
  const spellings: Partial<Record<AspectType, () => string | undefined>> = {
    isoDate: () => parseDate(value)?.slice(0, 8),
    isoDateTime: () => parseDate(value)?.concat((value.split('.')[1] ?? '').padEnd(3, '0').slice(0, 3)),
    user: () => findByName(archive.accounts.all(), value)?.guid,
    relation: () => archive.tree.atPath(value)?.guid,
  };
  return acceptAspectValue(line, spellings[line.type]?.() ?? value);
}

export function defaultRow(archive: Archive, lines: AspectLine[]): AspectRow {
  return lines.flatMap(
    (line): AspectRow => (line.default === '' ? [] : [[line.key, seededAspectValue(archive, line, line.default)]]),
  );
}

/** What a new object starts with: a row of defaults for each mandatory association. */
export function templateAspects(archive: Archive, mask: Mask): Sord['aspects'] {
  return archive.masks
    .associationsOf(mask)
    .filter(({ cardinality }) => cardinality.startsWith('MANDATORY'))
    .map(({ name, aspect }) => [name, [defaultRow(archive, aspect.lines)]]);
}
