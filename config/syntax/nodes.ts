import Decimal from 'decimal.js';
import type { ConfigProblem } from '../problems';
import { errorAt, quoted } from '../problems';

export interface Place {
  file: string;
  line: number;
}

interface Written extends Place {
  /** What is wrong with how it is written. It counts only if the node is read, not in a skipped part. */
  flaw?: string;
}

/** Always text, so that `0123` and `12.10` keep their spelling. The schema decides what it means. */
export interface Scalar extends Written {
  kind: 'scalar';
  text: string;
  /** Written without quotes. */
  bare: boolean;
  /** The line in the file of an offset in `text`. */
  lineAt(offset: number): number;
}

export interface List extends Written {
  kind: 'list';
  items: Node[];
}

export interface Entry extends Place {
  key: string;
  node: Node;
}

export interface Mapping extends Written {
  kind: 'mapping';
  entries: Map<string, Entry>;
  repeats: { key: string; problem: ConfigProblem }[];
}

/** YAML or JSON as it was written, with the line of every part. */
export type Node = Scalar | List | Mapping;

export function emptyMapping({ file, line }: Place): Mapping {
  return { kind: 'mapping', file, line, entries: new Map(), repeats: [] };
}

export function textNode({ file, line }: Place, text: string, bare = false): Scalar {
  return { kind: 'scalar', file, line, text, bare, lineAt: () => line };
}

export function addEntry(mapping: Mapping, entry: Entry, remedy: string): void {
  const first = mapping.entries.get(entry.key);
  if (!first) mapping.entries.set(entry.key, entry);
  else {
    const message = `The key ${quoted(entry.key)} is repeated; it is already on line ${first.line}. ${remedy}`;
    mapping.repeats.push({ key: entry.key, problem: errorAt(entry, message) });
  }
}

export function flawsOf(node: Node): ConfigProblem[] {
  const repeats = node.kind === 'mapping' ? node.repeats.map(({ problem }) => problem) : [];
  return node.flaw ? [errorAt(node, node.flaw), ...repeats] : repeats;
}

export function isNull(node: Node): boolean {
  return node.kind === 'scalar' && node.bare && /^(|~|null|Null|NULL)$/.test(node.text);
}

/** Plain data, for parts that have no schema. `visit` sees each node first, and may replace it. */
export function toData(written: Node, visit: (node: Node) => Node): unknown {
  const node = visit(written);
  if (node.kind === 'list') return node.items.map((item) => toData(item, visit));
  if (node.kind === 'mapping') {
    return Object.fromEntries([...node.entries].map(([key, entry]) => [key, toData(entry.node, visit)]));
  }
  if (isNull(node)) return null;
  if (!node.bare) return node.text;
  if (/^(true|false)$/i.test(node.text)) return node.text.toLowerCase() === 'true';
  return fitsDouble(node.text) ? Number(node.text) : node.text;
}

function fitsDouble(text: string): boolean {
  if (/^-?(0|[1-9]\d*)$/.test(text)) return Number.isSafeInteger(Number(text));
  return /^-?(0|[1-9]\d*)(\.\d+)?(e[+-]?\d{1,3})?$/i.test(text) && new Decimal(text).equals(Number(text));
}

/** Gives the line, from 1, of an offset in the text. */
export function lineFinder(text: string): (offset: number) => number {
  const starts = [0, ...Array.from(text.matchAll(/\n/g), (match) => match.index + 1)];
  return (offset) => countUpTo(starts, offset);
}

/** How many of the ascending numbers are at most `limit`. */
export function countUpTo(ascending: number[], limit: number): number {
  let [low, high] = [0, ascending.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((ascending[middle] ?? limit) <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}
