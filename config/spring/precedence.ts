import { z } from 'zod';
import { type ConfigProblem, errorAt, quoted } from '../problems';
import { isNull } from '../syntax/nodes';
import { highest, isIndex, isWhole, type Part } from './keys';

/** The parts that are not overridden, in groups that can be merged. Several groups contradict each other. */
export function inForce(schema: z.core.$ZodType | undefined, written: Part[]): Part[][] {
  if (written.length < 2) return written.map((part) => [part]);
  const isValue = (part: Part): boolean => isWhole(part, 'scalar') || isWhole(part, 'list');
  const isKeyed = (part: Part): boolean => !isValue(part) && !isIndex(part.path[0] ?? '');
  const merges = !(schema instanceof z.ZodArray) && written.some(isKeyed);
  // A key without a value says nothing about the keys below it.
  const parts = merges ? written.filter((part) => part.path.length > 0 || !isNull(part.node)) : written;
  const top = highest(parts);
  const kept = merges && top.every(isKeyed) ? parts.filter(isKeyed) : top;
  const values = kept.filter(isValue);
  const pieces = kept.filter((part) => !isValue(part));
  const extendsList = values.length === 1 && isWhole(values[0] as Part, 'list') && !pieces.some(isKeyed);
  if (extendsList) return [[...values, ...pieces]];
  return [...(pieces.length > 0 ? [pieces] : []), ...values.map((part) => [part])];
}

/** Of two single values in one document, Spring takes the later. */
export function preferLater(rivals: Part[][], problems: ConfigProblem[]): Part[][] {
  const parts = rivals.flat();
  const [earlier, later] = parts.slice(-2);
  if (!earlier || !later || !parts.every((part) => isWhole(part, 'scalar'))) return rivals;
  const message = `${quoted(later.key)} is also set on line ${earlier.line}, and this one counts. Remove one of them.`;
  problems.push({ ...errorAt(later, message), severity: 'warning' });
  return [[later]];
}

/** People expect the forms of two files to add up, but Spring keeps only the later list. */
export function warnOfLostEntries(parts: Part[], problems: ConfigProblem[]): void {
  const idsOf = ({ node, path }: Part): string[] =>
    (node.kind === 'list' && path.length === 0 ? node.items : []).flatMap((item) => {
      const id = item.kind === 'mapping' ? (item.entries.get('id') ?? item.entries.get('name'))?.node : undefined;
      return id?.kind === 'scalar' ? [id.text] : [];
    });
  const top = highest(parts);
  const kept = new Set(top.flatMap(idsOf));
  const [later] = top as [Part];
  for (const earlier of parts.filter(({ rank }) => rank < later.rank)) {
    const lost = idsOf(earlier).filter((id) => !kept.has(id));
    if (lost.length === 0) continue;
    const place = earlier.file === later.file ? `on line ${earlier.line}` : `at ${earlier.file}:${earlier.line}`;
    const names =
      lost
        .slice(0, 5)
        .map((id) => quoted(id))
        .join(', ') + (lost.length > 5 ? ' and more' : '');
    const message = `This list replaces the one ${place}, which leaves out ${names}. To have both, put them into one list.`;
    problems.push({ ...errorAt(later, message), severity: 'warning' });
  }
}
