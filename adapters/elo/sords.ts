import type { Ix } from './connection';
import { LOCK, NO_LOCK, type Selector } from './constants';
import { EloError, required, unlessMissing } from './errors';
import { FILE_STREAM_ID, type FileContent } from './transport';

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

export interface DocumentFile extends FileContent {
  fileName: string;
  extension: string;
}

export const CHAOSABLAGE_ID = 0;
export const ROOT_ID = 1;
/** What ELO calls a folder in a path if the account may not read it. */
export const HIDDEN_NAME = '--';
const ROOT_TYPE = 9999;
const FIRST_DOCUMENT_TYPE = 254;
const FILE_NAME_LINE = { id: 51, name: 'ELO_FNAME' };

export function isRoot(sord: Sord): boolean {
  return sord.type === ROOT_TYPE;
}

export function kindOf(sord: Sord): SordKind {
  return sord.type >= FIRST_DOCUMENT_TYPE && !isRoot(sord) ? 'document' : 'folder';
}

/** False only if ELO's timestamp, which has whole seconds and is read as UTC, rules it out. */
export function mayHaveChangedSince({ TStamp = '' }: Sord, time: number): boolean {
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

/** Finds logically deleted objects too. ELO reads `objId` as an expression, so never pass unchecked text. */
export async function findSord(ix: Ix, objId: string | number, lockZ: Selector = NO_LOCK): Promise<Sord | undefined> {
  const parameters = { objId: String(objId), editInfoZ: await fullSordSelector(ix), lockZ };
  const checkOut = async (): Promise<Sord> => {
    // Some servers are reported to leave `sord` out of the first reply.
    const sord =
      (await ix.call<{ sord?: Sord }>('checkoutSord', parameters))?.sord ??
      (await ix.call<{ sord?: Sord }>('checkoutDoc', parameters))?.sord;
    return required(sord, 'checkoutSord');
  };
  return unlessMissing(checkOut());
}

/** Reads an object that is about to be written to. Throws if it is missing or deleted. */
export async function readSord(ix: Ix, objId: string | number): Promise<Sord> {
  return requireAlive(requirePresent(await findSord(ix, objId), objId));
}

export function requirePresent(sord: Sord | undefined, objId: string | number): Sord {
  if (sord) return sord;
  throw new EloError('permanent', 'sord-missing', `The object ${objId} is no longer in ELO.`);
}

export function requireAlive(sord: Sord): Sord {
  if (!sord.deleted) return sord;
  const message = `"${sord.name}" (id ${sord.id}) has been deleted in ELO. Restore it there to go on.`;
  throw new EloError('permanent', 'sord-deleted', message);
}

/** A template with the parent's permissions. Nothing is stored yet. */
export async function newSord(ix: Ix, kind: SordKind, parentId: number, maskId: number | ''): Promise<Sord> {
  const method = kind === 'folder' ? 'createSord' : 'createDoc';
  const parameters = { parentId: String(parentId), maskId: String(maskId), editInfoZ: await fullSordSelector(ix) };
  return required((await ix.call<{ sord?: Sord }>(method, parameters))?.sord, method);
}

/** Not idempotent: what ELO does with a GUID that it already has is unknown. */
export async function insertFolder(ix: Ix, template: Sord): Promise<number> {
  const { sord } = await ix.constants();
  const id = await ix.call<number>('checkinSord', { sord: template, sordZ: sord.all, unlockZ: NO_LOCK });
  return Number(required(id, 'checkinSord'));
}

/** Stores a new document and its file in one request. Not idempotent: ELO may add a second version. */
export async function insertDocument(ix: Ix, template: Sord, file: DocumentFile): Promise<number> {
  const version = {
    version: '1.0',
    comment: '',
    ext: file.extension,
    contentType: file.contentType,
    fileData: { stream: { streamId: FILE_STREAM_ID } },
  };
  const parameters = {
    sord: withObjKeys(template, [{ ...FILE_NAME_LINE, data: [file.fileName] }]),
    sordZ: (await ix.constants()).sord.all,
    unlockZ: NO_LOCK,
    document: { docs: [version] },
  };
  const stored = await ix.call<{ objId?: string }>('checkinDocEnd', parameters, file);
  return Number(required(stored?.objId, 'checkinDocEnd'));
}

/**
 * Writes only the chosen members, so that someone else's change to the others survives. Attributes can only be written
 * all at once, so their caller has locked the object, and the same request unlocks it.
 */
export async function updateSord(
  ix: Ix,
  sord: Sord,
  members: 'name' | 'attributes' | 'maskAndAttributes',
): Promise<void> {
  const constants = await ix.constants();
  await ix.call('checkinSord', { sord, sordZ: constants.sord[members], unlockZ: members === 'name' ? NO_LOCK : LOCK });
}

/** The subtree moves along, and takes the new parent's permissions as if it had been filed there. */
export async function moveSord(ix: Ix, id: number, parentId: number): Promise<void> {
  const move = { copySordZ: { bset: '1' }, copyInfo: { adjustAclOverwrite: true } };
  await ix.call('copySord', { objId: String(id), newParentId: String(parentId), ...move });
}

/** Deletes the object and its subtree logically, so they can be restored. Pilcrow never deletes permanently. */
export async function deleteSord(ix: Ix, id: number): Promise<void> {
  const deleteOptions = { deleteFinally: false };
  const succeeded = await ix.call('deleteSord', { objId: String(id), parentId: '', unlockZ: NO_LOCK, deleteOptions });
  if (succeeded === false) {
    throw new EloError('unspecific', 'elo-delete-incomplete', `ELO could not delete all of the object ${id}.`);
  }
}

export async function fullSordSelector(ix: Ix): Promise<object> {
  return { bset: '0', sordZ: (await ix.constants()).sord.all };
}
