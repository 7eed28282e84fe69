// What a Sord is, and what can be read from one without asking ELO.

export type SordKind = 'folder' | 'document';

/** ELO's name for a folder or document. ELO sends many more members, and a write must send all of them back. */
export interface Sord {
  id: number;
  guid: string;
  name: string;
  parentId: number;
  type: number;
  mask: number;
  deleted?: boolean;
  /** The last change, as `YYYY.MM.DD.hh.mm.ss`. */
  TStamp?: string;
  /** The user who has locked it: -1 for nobody, and 0 is the Administrator. */
  lockId?: number;
  lockName?: string;
  ownerId?: number;
  ownerName?: string;
  /** The extra text. */
  desc?: string;
  /** The document date and the filing date, as `YYYYMMDDhhmmss`. */
  XDateIso?: string;
  IDateIso?: string;
  /** A document's working version. */
  docVersion?: { ext?: string; size?: string };
  /** The id of a document's attachment, or 0. */
  att?: number;
  /** The id of the store that a document's files go to. */
  path?: number;
  details?: { encryptionSet?: number };
  objKeys?: ObjKey[];
  /** The rows of each association, on an object with a generation 2 mask. */
  aspects?: Record<string, Record<string, IndexValue>[] | undefined>;
  refPaths?: { path?: { id: number; guid?: string; name: string }[] }[];
}

export interface ObjKey {
  id: number;
  name?: string;
  data?: string[];
}

/** `type` says which of the other members counts. */
export interface IndexValue {
  type: number;
  stringValue?: string;
  intValue?: number;
  doubleValue?: number;
}

export const CHAOSABLAGE_ID = 0;
export const ROOT_ID = 1;
/** What ELO calls a folder in a path if the account may not read it. */
export const HIDDEN_NAME = '--';
const ROOT_TYPE = 9999;
const FIRST_DOCUMENT_TYPE = 254;

export function isRoot(sord: Sord): boolean {
  return sord.type === ROOT_TYPE;
}

export function isLocked({ lockId = -1 }: Sord): boolean {
  return Number(lockId) !== -1;
}

export function kindOf(sord: Sord): SordKind {
  return sord.type >= FIRST_DOCUMENT_TYPE && !isRoot(sord) ? 'document' : 'folder';
}

/** False only if ELO's timestamp, which has whole seconds and is read as UTC, rules it out. */
export function mayHaveChangedSince({ TStamp = '' }: Pick<Sord, 'TStamp'>, time: number): boolean {
  const changedAt = Date.parse(
    TStamp.replace(/^(\d{4})\.(\d\d)\.(\d\d)\.(\d\d)\.(\d\d)\.(\d\d)$/, '$1-$2-$3T$4:$5:$6Z'),
  );
  return Number.isNaN(changedAt) || changedAt + 1_000 > time;
}

/**
 * The names of the folders above its main location, from the top. Empty in the Chaosablage. If the object was filed
 * under `filedIn` and still seems to be there, that path supplies the names which ELO hides.
 */
export function parentsOf(sord: Sord, filedIn: readonly string[] = []): string[] {
  const names = (sord.refPaths?.[0]?.path ?? []).map((folder) => folder.name);
  if (!mayBePath(names, filedIn)) return names;
  return names.map((name, level) => (name === HIDDEN_NAME ? (filedIn[level] ?? name) : name));
}

/** Whether the names that ELO shows fit this path. */
export function mayBePath(names: readonly string[], path: readonly string[]): boolean {
  const fits = (name: string, level: number): boolean =>
    name === HIDDEN_NAME || name.toLowerCase() === path[level]?.toLowerCase();
  return names.length === path.length && names.every(fits);
}

export function withObjKeys(sord: Sord, objKeys: ObjKey[]): Sord {
  const kept = (sord.objKeys ?? []).filter((present) => !objKeys.some(({ id }) => id === Number(present.id)));
  return { ...sord, objKeys: [...kept, ...objKeys].sort((a, b) => a.id - b.id) };
}
