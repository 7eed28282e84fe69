import { accessLetters } from './access';
import type { Archive } from './archive';
import {
  CHAOSABLAGE_ID,
  type Kind,
  kindOf,
  lockHolder,
  ROOT_ID,
  type Sord,
  type SordMap,
  type Version,
} from './records';

/** The start of the path of an object that a move has put below itself, and of all below it. */
export const CYCLE = 'Cycle';

/** Every object but the root, oldest first. */
export type Snapshot = SnapshotObject[];

export interface SnapshotObject {
  id: number;
  guid: string;
  /** 1 is the root, 0 the Chaosablage. */
  parentId: number;
  name: string;
  /** '¶A¶B' with its own name last; 'Chaosablage¶A¶B' or 'Cycle¶A¶B' outside the tree. */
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
  /** Only those with a value, as stored. A document's file name is ELO_FNAME; a key's second line is KEY#id. */
  attributes: Record<string, string[]>;
  /** Only with a generation 2 mask: the rows by association. Integers and doubles are numbers. */
  aspects?: Record<string, Record<string, string | number>[]>;
  /** By domain, in lower case. */
  maps: Record<string, SnapshotMap>;
  /** Oldest first. */
  versions: SnapshotFile[];
  /** These two are there only if the object has any. */
  attachments?: SnapshotFile[];
  notes?: string[];
  workflows: { id: number; template: string; name: string; finished: boolean }[];
}

type SnapshotFile = Pick<Version, 'ext' | 'contentType' | 'size' | 'sha256' | 'encryptionSet' | 'pathId'>;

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
  const ancestry = archive.tree.ancestry(id);
  const topId = ancestry[0]?.parentId ?? ROOT_ID;
  const top = topId === ROOT_ID ? '' : topId === CHAOSABLAGE_ID ? 'Chaosablage' : CYCLE;
  const mask = archive.masks.of(sord);
  return {
    id,
    guid,
    parentId,
    name,
    path: [top, ...ancestry.map((step) => step.name)].join('¶'),
    kind: kindOf(sord),
    mask: mask.name,
    desc,
    deleted,
    owner,
    lockedBy: lockHolder(sord) ?? null,
    access: Object.fromEntries(sord.acl.map((item) => [item.name, accessLetters(item.access)])),
    references: [...sord.references],
    attributes: Object.fromEntries(sord.attributes.map(([key, values]) => [key, [...values]])),
    ...(mask.generation === 2 && {
      aspects: Object.fromEntries(sord.aspects.map(([key, rows]) => [key, rows.map((row) => Object.fromEntries(row))])),
    }),
    maps: Object.fromEntries(archive.mapsOf(sord).map((map) => [map.domain, describeMap(map)])),
    versions: sord.versions.map(describeFile),
    ...(sord.attachments.length > 0 && { attachments: sord.attachments.map(describeFile) }),
    ...(sord.notes.length > 0 && { notes: [...sord.notes] }),
    workflows: archive.workflowsOf(sord).map((flow) => ({
      id: flow.id,
      template: flow.template,
      name: flow.name,
      finished: flow.finishedAt !== undefined,
    })),
  };
}

function describeFile({ ext, contentType, size, sha256, encryptionSet, pathId }: Version): SnapshotFile {
  return { ext, contentType, size, sha256, ...(encryptionSet && { encryptionSet }), ...(pathId && { pathId }) };
}

function describeMap({ items }: SordMap): SnapshotMap {
  return {
    strings: Object.fromEntries(items.filter(({ blob }) => !blob).map(({ key, value }) => [key, value])),
    blobs: Object.fromEntries(
      items.flatMap(({ key, blob }) => (blob ? [[key, Buffer.from(blob.base64, 'base64').toString()]] : [])),
    ),
  };
}
