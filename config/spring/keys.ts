import { simplify } from '../schema/values';
import type { MappingEntry, Node, Place } from '../syntax/nodes';

/**
 * One piece of what the documents say about a key. Spring flattens every file to names such as `a.b[0].c`, so the
 * pieces of one block can stand in several keys, documents and files.
 */
export interface Part extends Place {
  /** The name of the key that this part belongs to, as it was written. */
  key: string;
  /** The names that still lie between that key and `node`: `b`, `[0]` and `c` for the key `a` of `a.b[0].c`. */
  path: string[];
  node: Node;
  /** A part of a higher rank overrides one of a lower rank. */
  rank: number;
}

const NAME = String.raw`[\p{L}\p{N}_-]+`;
const IN_BRACKETS = String.raw`\[[^\]]+\]`;
const WHOLE_KEY = new RegExp(`^(?:${NAME}|${IN_BRACKETS})(?:\\.${NAME}|\\.?${IN_BRACKETS})*$`, 'u');
const SEGMENT = new RegExp(`${IN_BRACKETS}|${NAME}`, 'gu');

export function splitKey(key: string): string[] {
  return (/[.[]/.test(key) && WHOLE_KEY.test(key) && key.match(SEGMENT)) || [key];
}

export function withoutBrackets(name: string): string {
  return name.replace(/^\[(.+)\]$/, '$1');
}

/** Spring compares names without letter case, dashes and underscores. */
export function canonical(name: string): string {
  return simplify(withoutBrackets(name));
}

export function isIndex(name: string): boolean {
  return /^\d+$/.test(withoutBrackets(name));
}

/** Later documents override earlier ones. */
export function partsOf(documents: Node[]): Part[] {
  return documents.map((node, rank) => ({ file: node.file, line: node.line, key: '', path: [], node, rank }));
}

/** Whether the part is the key's whole value, and that value is of this kind. */
export function isWhole(part: Part, kind: Node['kind']): boolean {
  return part.path.length === 0 && part.node.kind === kind;
}

export function highest(parts: Part[]): Part[] {
  const rank = parts.reduce((most, part) => Math.max(most, part.rank), Number.NEGATIVE_INFINITY);
  return parts.filter((part) => part.rank === rank);
}

/** The parts one level down. */
export function childrenOf(part: Part, split: (key: string) => string[] = splitKey): Part[] {
  const { node, rank } = part;
  const [key, ...path] = part.path;
  if (key !== undefined) return [{ ...part, key, path }];
  if (node.kind === 'scalar') return [];
  if (node.kind === 'list') {
    return node.items.map((item, at) => ({ file: item.file, line: item.line, key: `[${at}]`, path, node: item, rank }));
  }
  return [...node.entries.values()].map((entry: MappingEntry) => {
    const [first = '', ...rest] = split(entry.key);
    // What `<<` has merged in gives way to the mapping's own keys, however they are spelled.
    const own = entry.inherited ? Math.ceil(rank) - 0.5 : rank;
    return { file: entry.file, line: entry.line, key: first, path: rest, node: entry.node, rank: own };
  });
}

export function groupBy(parts: Part[], nameOf: (key: string) => string): Map<string, Part[]> {
  const groups = new Map<string, Part[]>();
  for (const part of parts) {
    const name = nameOf(part.key);
    if (!groups.get(name)?.push(part)) groups.set(name, [part]);
  }
  return groups;
}

/** Finds properties by name, in whichever way their keys are written. */
export class PropertyTree {
  private cached?: Map<string, PropertyTree>;

  constructor(readonly parts: Part[]) {}

  get children(): Map<string, PropertyTree> {
    if (!this.cached) {
      const parts = this.parts.flatMap((part) => childrenOf(part));
      this.cached = new Map([...groupBy(parts, canonical)].map(([name, group]) => [name, new PropertyTree(group)]));
    }
    return this.cached;
  }

  find(name: string): PropertyTree | undefined {
    return splitKey(name).reduce<PropertyTree | undefined>((tree, key) => tree?.children.get(canonical(key)), this);
  }
}
