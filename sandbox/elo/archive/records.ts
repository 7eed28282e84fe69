import type { CheckedAssociation, CheckedLine, CheckedMask } from '../seed/masks';

export const CHAOSABLAGE_ID = 0;
export const ROOT_ID = 1;
export const ROOT_TYPE = 9999;
export const DOCUMENT_TYPE = 254;
/** The store for the files of a mask that has none of its own. */
export const DEFAULT_PATH_ID = 1;

export type Kind = 'folder' | 'document';

export interface StoredFile {
  /** Its name on disk. */
  file: string;
  size: number;
  md5: string;
  sha256: string;
}

export interface Version extends StoredFile {
  id: number;
  ext: string;
  contentType: string;
  version: string;
  comment: string;
  createdAt: number;
  /** Missing for a file that is not encrypted. */
  encryptionSet?: number;
  /** Missing for the default store. */
  pathId?: number;
}

export interface AclItem {
  id: number;
  name: string;
  type: number;
  access: number;
}

/** Who holds the lock on the metadata, and who the one on the versions. */
export type Locks = Readonly<{ sord?: string; document?: string }>;

/** Pairs of a line's key and its value. Only integers and doubles are numbers. */
export type AspectRow = [string, string | number][];

/** Records are replaced and never changed in place, so that a transaction can be undone. */
export type Sord = Readonly<{
  id: number;
  guid: string;
  parentId: number;
  /** The folders that hold a reference to it. */
  references: number[];
  /** Its place among the children of its parent; the lowest is first. */
  rank: number;
  type: number;
  name: string;
  desc: string;
  maskId: number;
  /** Pairs of a line's slot and its values, none of which is empty. */
  attributes: [string, string[]][];
  /** Pairs of an association's name and its rows, of which there is at least one. */
  aspects: [string, AspectRow[]][];
  acl: AclItem[];
  owner: string;
  locks: Locks;
  deleted: boolean;
  documentDate: string;
  filedAt: number;
  changedAt: number;
  /** Oldest first. */
  versions: Version[];
  attachments: Version[];
  notes: string[];
}>;

export interface MapItem {
  key: string;
  value: string;
  blob?: { contentType: string; base64: string };
}

export type SordMap = Readonly<{ domain: string; id: string; objId: number; items: MapItem[]; lockedBy?: string }>;

export type Workflow = Readonly<{
  id: number;
  guid: string;
  objId: number;
  name: string;
  templateId: number;
  template: string;
  owner: string;
  startedAt: number;
  finishedAt?: number;
}>;

/** Letters by the name of a user or group. Without any, everyone may do everything. */
export type AccessRules = [string, string][];

/** A field of a generation 1 mask. Its `slot` is its key, or KEY#id if an earlier line has that key too. */
export type Line = CheckedLine & { id: number; slot: string };

export type AspectLine = CheckedAssociation['fields'][number];

export type Aspect = Readonly<{ id: number; guid: string; name: string; lines: AspectLine[] }>;

export type Association = Pick<CheckedAssociation, 'name' | 'displayName' | 'cardinality' | 'access'> & {
  aspectId: number;
};

export type Mask = Readonly<
  Pick<
    CheckedMask,
    'name' | 'displayName' | 'objectAccess' | 'filingRule' | 'onCreate' | 'encryptionSet' | 'pathId'
  > & {
    id: number;
    guid: string;
    kinds: Kind[];
    generation: 1 | 2;
    table: boolean;
    lines: Line[];
    /** Without those of the mask that it extends. */
    associations: Association[];
    extendsId?: number;
  }
>;

export const kindOf = ({ type }: { type: number }): Kind =>
  type >= DOCUMENT_TYPE && type < ROOT_TYPE ? 'document' : 'folder';

export const lockHolder = ({ locks }: Sord): string | undefined => locks.sord ?? locks.document;

export const rowsOf = ({ aspects }: Pick<Sord, 'aspects'>, association: string): AspectRow[] =>
  aspects.find(([name]) => name === association)?.[1] ?? [];

export const cellOf = (row: AspectRow | undefined, key: string): string | number | undefined =>
  row?.find(([name]) => name === key)?.[1];
