import { invalid } from '../errors';
import type { Archive } from './archive';
import { seededAspectValue } from './aspect-values';
import { checkStoredValue } from './line-values';
import { lineNamed, valuesOf, withValues } from './lines';
import { type AspectRow, cellOf, type Mask, rowsOf, type Sord } from './records';

/** A field that a mask's filing rule or script names. On an aspect it is the line in the first row. */
export interface NamedField {
  read(sord: Sord): string;
  write(sord: Sord, value: string): Sord;
}

export const PLACEHOLDER = /\{([^{}]+)\}/g;

/** `name` is a line's key, or ASSOCIATION.LINE on a generation 2 mask. */
export function namedField(archive: Archive, mask: Mask, name: string): NamedField {
  const line = lineNamed(mask, name);
  if (line) {
    return {
      read: (sord) => valuesOf(sord, line.slot)[0] ?? '',
      write: (sord, value) => withValues(sord, line, [checkStoredValue(line, value, archive.limits.lnData)]),
    };
  }
  for (const { name: association, aspect } of archive.masks.associationsOf(mask)) {
    const aspectLine = aspect.lines.find(({ key }) => `${association}.${key}` === name);
    if (!aspectLine) continue;
    return {
      read: (sord) => String(cellOf(rowsOf(sord, association)[0], aspectLine.key) ?? ''),
      write(sord, value) {
        const [first = [], ...others] = rowsOf(sord, association);
        const cell: AspectRow[number] = [aspectLine.key, seededAspectValue(archive, aspectLine, value)];
        const rows = [[...first.filter(([key]) => key !== aspectLine.key), cell], ...others];
        return { ...sord, aspects: [...sord.aspects.filter(([other]) => other !== association), [association, rows]] };
      },
    };
  }
  throw invalid(`The mask "${mask.name}" has no field ${name}.`);
}
