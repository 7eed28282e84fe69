// Keys that Pilcrow does not know are mostly skipped. One that restricts access must not be, or the form would take anything.
import { distance } from 'fastest-levenshtein';
import type { z } from 'zod';
import { quoted } from '../problems';
import { simplify } from '../schema/values';
import type { MappingEntry, Node } from '../syntax/nodes';
import type { Reader } from './reader';

const OF_ROLES = ['role', 'roles', 'allowedrole', 'allowedroles', 'requiredrole', 'requiredroles'];
const OF_SECTIONS = [...OF_ROLES, 'visiblewhen', 'visibleif', 'permission', 'permissions'];
const OF_FORMS = [...OF_SECTIONS, 'scope', 'scopes', 'strict', 'within', 'condition', 'conditions'];

interface Watch {
  /** The keys that are guards in this block. */
  guards: string[];
  /** The guards that this block takes, whose misspellings count too. */
  own?: string[];
  /** Whether a guard inside a skipped key counts. In a section, those guard Portrait's buttons. */
  isDeep?: boolean;
}

/** Each block is known by a key that only it has. */
const WATCHES = Object.entries<Watch>({
  onSubmit: { guards: OF_FORMS, own: ['role', 'scope', 'condition', 'within', 'source'], isDeep: true },
  form: { guards: OF_FORMS },
  pages: { guards: OF_FORMS },
  visibleWhen: { guards: OF_SECTIONS, own: ['role', 'visiblewhen'] },
  sections: { guards: OF_SECTIONS },
  titleSection: { guards: OF_SECTIONS },
  sourceSpecific: { guards: OF_SECTIONS },
  searchParams: { guards: OF_SECTIONS },
});

/** `entry` is a key that `schema` lacks. */
export function refuseStrayGuard(schema: z.ZodObject, entry: MappingEntry, reader: Reader): void {
  const watch = WATCHES.find(([key]) => Object.hasOwn(schema.shape, key))?.[1] ?? { guards: [] };
  const guard = findGuard(entry, watch);
  if (!guard) return;
  const isReported = reader.problems.some(
    ({ severity, file, line }) => severity === 'error' && file === entry.file && line === entry.line,
  );
  if (isReported) return;
  reader.error(
    guard,
    `The key ${quoted(guard.key)} seems to restrict access, but would have no effect here. A form takes role, scope and ` +
      'conditions, its onSubmit takes within, and a section takes role and visibleWhen. Move it, correct it or remove it.',
  );
}

function findGuard(entry: MappingEntry, { guards, own = [], isDeep }: Watch): MappingEntry | undefined {
  const all = entry.key.split('.').map((part) => simplify(part.replace(/\[\d*\]$/, '')));
  const words = isDeep ? all : all.slice(0, 1);
  const isGuard = (word: string): boolean =>
    guards.includes(word) || isUnmistakable(word, entry.node) || own.some((meant) => isMisspelling(word, meant));
  if (words.some(isGuard)) return entry;
  if (!isDeep) return undefined;
  return entriesIn(entry.node)
    .map((inner) => findGuard(inner, { guards, isDeep }))
    .find(Boolean);
}

/** These are guards wherever they stand. */
function isUnmistakable(word: string, node: Node): boolean {
  if (word === 'scope') return node.kind === 'scalar' && simplify(node.text) === 'strict';
  return /^conditions?$/.test(word) && entriesIn(node).some(({ key }) => simplify(key) === 'expression');
}

function isMisspelling(word: string, meant: string): boolean {
  const letters = (text: string): string => [...text].sort().join('');
  return distance(word, meant) <= (meant.length < 9 ? 1 : 2) || letters(word) === letters(meant);
}

function entriesIn(node: Node): MappingEntry[] {
  if (node.kind === 'list') return node.items.flatMap(entriesIn);
  return node.kind === 'mapping' ? [...node.entries.values()] : [];
}
