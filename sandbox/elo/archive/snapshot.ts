import { accessLetters } from './access';
import type { Archive } from './archive';
import { CHAOSABLAGE_ID, type Kind, kindOf, ROOT_ID, type Sord, type SordMap } from './records';

const MAX_VALUE_LENGTH = 60;

/** Every object but the root, oldest first. */
export type Snapshot = SnapshotObject[];

export interface SnapshotObject {
  id: number;
  guid: string;
  /** 1 is the root, 0 the Chaosablage. */
  parentId: number;
  name: string;
  /** '¶A¶B' with its own name last; 'Chaosablage¶A¶B' outside the tree. */
  path: string;
  kind: Kind;
  mask: string;
  desc: string;
  deleted: boolean;
  owner: string;
  lockedBy: string | null;
  /** Letters of RWDELP by user name, or for `everyone`. */
  access: Record<string, string>;
  /** The ids of the folders that hold a reference to it. */
  references: number[];
  /** Only those with a value. A document's file name is ELO_FNAME. */
  attributes: Record<string, string[]>;
  /** By domain, in lower case. */
  maps: Record<string, SnapshotMap>;
  /** Oldest first. */
  versions: { ext: string; contentType: string; size: number; sha256: string }[];
  workflows: { id: number; template: string; name: string; finished: boolean }[];
}

export interface SnapshotMap {
  strings: Record<string, string>;
  /** Read as UTF-8. */
  blobs: Record<string, string>;
}

export function takeSnapshot(archive: Archive): Snapshot {
  return [...archive.sords.values()]
    .filter(({ id }) => id !== ROOT_ID)
    .sort((a, b) => a.id - b.id)
    .map((sord) => describeObject(archive, sord));
}

export function describeObject(archive: Archive, sord: Sord): SnapshotObject {
  const { id, guid, parentId, name, desc, deleted, owner } = sord;
  const ancestry = archive.ancestry(id);
  const top = ancestry[0]?.parentId === CHAOSABLAGE_ID ? 'Chaosablage' : '';
  return {
    id,
    guid,
    parentId,
    name,
    path: [top, ...ancestry.map((step) => step.name)].join('¶'),
    kind: kindOf(sord),
    mask: archive.catalog.maskOf(sord).name,
    desc,
    deleted,
    owner,
    lockedBy: sord.lockedBy ?? null,
    access: Object.fromEntries(sord.acl.map((item) => [item.name, accessLetters(item.access)])),
    references: [...sord.references],
    attributes: Object.fromEntries(sord.attributes.map(([key, values]) => [key, [...values]])),
    maps: Object.fromEntries(archive.mapsOf(sord).map((map) => [map.domain, describeMap(map)])),
    versions: sord.versions.map(({ ext, contentType, size, sha256 }) => ({ ext, contentType, size, sha256 })),
    workflows: archive.workflowsOf(sord).map((flow) => ({
      id: flow.id,
      template: flow.template,
      name: flow.name,
      finished: flow.finishedAt !== undefined,
    })),
  };
}

function describeMap({ items }: SordMap): SnapshotMap {
  return {
    strings: Object.fromEntries(items.filter(({ blob }) => !blob).map(({ key, value }) => [key, value])),
    blobs: Object.fromEntries(
      items.flatMap(({ key, blob }) => (blob ? [[key, Buffer.from(blob.base64, 'base64').toString()]] : [])),
    ),
  };
}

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
  // Stored text must not break lines or send escape sequences to the terminal.
  return lines.map((line) => line.replace(/\p{Cc}/gu, ' ')).join('\n');
}

export function describeSize(bytes: number): string {
  if (bytes < 1024) return bytes === 1 ? '1 byte' : `${bytes} bytes`;
  return bytes < 1024 ** 2 ? `${(bytes / 1024).toFixed(1)} KiB` : `${(bytes / 1024 ** 2).toFixed(1)} MiB`;
}

export function shorten(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length - 1).replace(/\p{Cs}$/u, '')}…` : text;
}

function heading({ name, mask, versions, deleted }: SnapshotObject): string {
  const file = versions.at(-1);
  const facts = [mask, file?.ext, file && describeSize(file.size), deleted && 'deleted'];
  return `${name}  [${facts.filter(Boolean).join(', ')}]`;
}

function details({ attributes, maps, workflows }: SnapshotObject): string[] {
  const entry = (key: string, value: string): string => `${key} = ${shorten(value, MAX_VALUE_LENGTH)}`;
  return [
    ...Object.entries(attributes).map(([key, values]) => entry(key, values.join(' ¶ '))),
    ...Object.entries(maps).flatMap(([domain, { strings, blobs }]) => [
      ...Object.entries(strings).map(([key, value]) => entry(`map ${domain}.${key}`, value)),
      ...Object.entries(blobs).map(([key, value]) => entry(`blob ${domain}.${key}`, value)),
    ]),
    ...workflows.map(({ template, name, finished }) => `workflow ${template}: ${name}${finished ? ' (finished)' : ''}`),
  ];
}
