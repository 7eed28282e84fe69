import Decimal from 'decimal.js';
import { type ConfigProblem, errorAt, quoted } from '../problems';

export interface Place {
  file: string;
  line: number;
}

interface Written extends Place {
  /** Reported only if the node is read, so that a skipped part cannot stop the file from loading. */
  syntaxError?: string;
}

/** Always text, so that `0123` and `12.10` keep their spelling. The schema decides what it means. */
export interface ScalarNode extends Written {
  kind: 'scalar';
  text: string;
  unquoted: boolean;
  /** Whether `${...}` in it is plain text, as in a file that holds a secret. */
  literal?: boolean;
  /** The line in the file of an offset in `text`. */
  lineAt(offset: number): number;
}

export interface ListNode extends Written {
  kind: 'list';
  items: Node[];
}

export interface MappingEntry extends Place {
  key: string;
  node: Node;
  /** Whether `<<` has merged it in. */
  inherited?: boolean;
}

export interface MappingNode extends Written {
  kind: 'mapping';
  entries: Map<string, MappingEntry>;
  duplicates: { key: string; problem: ConfigProblem }[];
}

/** YAML or JSON as it was written, with the line of every part. */
export type Node = ScalarNode | ListNode | MappingNode;

export function emptyMapping({ file, line }: Place): MappingNode {
  return { kind: 'mapping', file, line, entries: new Map(), duplicates: [] };
}

export function textNode({ file, line }: Place, text: string, unquoted = false): ScalarNode {
  return { kind: 'scalar', file, line, text, unquoted, lineAt: () => line };
}

export function addEntry(mapping: MappingNode, entry: MappingEntry, remedy: string): void {
  const first = mapping.entries.get(entry.key);
  if (!first) mapping.entries.set(entry.key, entry);
  else {
    const message = `The key ${quoted(entry.key)} is repeated; it is already on line ${first.line}. ${remedy}`;
    mapping.duplicates.push({ key: entry.key, problem: errorAt(entry, message) });
  }
}

export function syntaxErrorsOf(node: Node): ConfigProblem[] {
  const duplicates = node.kind === 'mapping' ? node.duplicates.map(({ problem }) => problem) : [];
  return node.syntaxError ? [errorAt(node, node.syntaxError), ...duplicates] : duplicates;
}

export function isNull(node: Node): boolean {
  return node.kind === 'scalar' && node.unquoted && /^(|~|null|Null|NULL)$/.test(node.text);
}

/** Plain data, for parts that have no schema. `visit` sees each node first, and may replace it. */
export function toData(written: Node, visit: (node: Node) => Node): unknown {
  const node = visit(written);
  if (node.kind === 'list') return node.items.map((item) => toData(item, visit));
  if (node.kind === 'mapping') {
    return Object.fromEntries([...node.entries].map(([key, entry]) => [key, toData(entry.node, visit)]));
  }
  if (isNull(node)) return null;
  if (!node.unquoted) return node.text;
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
