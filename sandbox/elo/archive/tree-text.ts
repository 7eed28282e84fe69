import { CHAOSABLAGE_ID, ROOT_ID } from './records';
import { CYCLE, type Snapshot, type SnapshotObject } from './snapshot';

const MAX_VALUE_LENGTH = 60;

/** The archive as text for a terminal. */
export function renderTree(snapshot: Snapshot): string {
  const children = new Map<number, SnapshotObject[]>();
  for (const object of snapshot) {
    const siblings = children.get(object.parentId) ?? [];
    siblings.push(object);
    children.set(object.parentId, siblings);
  }
  const lines = ['Sandbox'];
  const draw = (parentId: number, indent: string): void => {
    for (const [index, object] of (children.get(parentId) ?? []).entries()) {
      const isLast = index + 1 === children.get(parentId)?.length;
      const below = indent + (isLast ? '   ' : '│  ');
      lines.push(`${indent}${isLast ? '└─' : '├─'} ${heading(object)}`);
      for (const detail of details(object)) lines.push(`${below}${children.has(object.id) ? '│' : ' '}  ${detail}`);
      draw(object.id, below);
    }
  };
  draw(ROOT_ID, '');
  if (children.has(CHAOSABLAGE_ID)) lines.push('Chaosablage');
  draw(CHAOSABLAGE_ID, '');
  for (const { path } of snapshot) if (path.startsWith(CYCLE)) lines.push(path);
  // Stored text must not break lines or send escape sequences to the terminal.
  return lines.map((line) => line.replace(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu, ' ')).join('\n');
}

export function describeSize(bytes: number): string {
  if (bytes < 1024) return bytes === 1 ? '1 byte' : `${bytes} bytes`;
  return bytes < 1024 ** 2 ? `${(bytes / 1024).toFixed(1)} KiB` : `${(bytes / 1024 ** 2).toFixed(1)} MiB`;
}

export function shorten(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length - 1).replace(/\p{Cs}$/u, '')}…` : text;
}

/** Each value with its label, such as ITEMS[2].QTY. The only row of an association has no number. */
export function aspectEntries({ aspects = {} }: SnapshotObject): [string, string][] {
  return Object.entries(aspects).flatMap(([name, rows]) =>
    rows.flatMap((row, index) => {
      const label = rows.length > 1 ? `${name}[${index + 1}]` : name;
      return Object.entries(row).map(([key, value]): [string, string] => [`${label}.${key}`, String(value)]);
    }),
  );
}

function heading({ name, mask, versions, deleted }: SnapshotObject): string {
  const file = versions.at(-1);
  const facts = [mask, file?.ext, file && describeSize(file.size), deleted && 'deleted'];
  return `${name}  [${facts.filter(Boolean).join(', ')}]`;
}

function details(object: SnapshotObject): string[] {
  const { attributes, maps, workflows, notes = [], attachments = [] } = object;
  const entry = (key: string, value: string): string => `${key} = ${shorten(value, MAX_VALUE_LENGTH)}`;
  return [
    ...Object.entries(attributes).map(([key, values]) => entry(key, values.join(' ¶ '))),
    ...aspectEntries(object).map(([label, value]) => entry(label, value)),
    ...Object.entries(maps).flatMap(([domain, { strings, blobs }]) => [
      ...Object.entries(strings).map(([key, value]) => entry(`map ${domain}.${key}`, value)),
      ...Object.entries(blobs).map(([key, value]) => entry(`blob ${domain}.${key}`, value)),
    ]),
    ...notes.map((note) => entry('note', note)),
    ...attachments.map(({ ext, size }) => entry('attachment', `${ext}, ${describeSize(size)}`)),
    ...workflows.map(({ template, name, finished }) => `workflow ${template}: ${name}${finished ? ' (finished)' : ''}`),
  ];
}
