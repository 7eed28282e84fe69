import { FILE_STREAM_ID, type FileContent } from './bodies';
import type { Ix } from './connection';
import { LOCK, NO_LOCK, type Selector } from './constants';
import { EloError, LOCKED, required, unlessMissing } from './errors';
import { descendants } from './search';
import { isLocked, type Sord, type SordKind, withObjKeys } from './sord-shape';

export * from './sord-shape';

export interface DocumentFile extends FileContent {
  /** Absent for a document that has no line for it. */
  fileName?: string;
  extension: string;
}

const MOVE: Selector = { bset: '1' };
const AT_THE_END = -1;
export const FILE_NAME_LINE = { id: 51, name: 'ELO_FNAME' };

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

/** Stores a new document with its file. Not idempotent: ELO may add a second version. */
export async function insertDocument(ix: Ix, template: Sord, file: DocumentFile): Promise<number> {
  const version = {
    version: '1.0',
    comment: '',
    ext: file.extension,
    contentType: file.contentType,
    // The mask decides on both, and ELO does not take them from the Sord.
    pathId: template.path,
    encryptionSet: template.details?.encryptionSet,
    fileData: { stream: { streamId: FILE_STREAM_ID } },
  };
  const parameters = {
    sord:
      file.fileName === undefined ? template : withObjKeys(template, [{ ...FILE_NAME_LINE, data: [file.fileName] }]),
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

/** The subtree moves along. It trades the old parent's permissions for the new one's, and keeps its own. */
export async function moveSord(ix: Ix, id: number, parentId: number): Promise<void> {
  const copyInfo = { adjustAclDifference: true, checkRecursion: true, manSortIdx: AT_THE_END };
  await ix.call('copySord', { objId: String(id), newParentId: String(parentId), copySordZ: MOVE, copyInfo });
}

/** Deletes the object and its subtree logically, so they can be restored. Pilcrow never deletes permanently. */
export async function deleteSord(ix: Ix, id: number): Promise<void> {
  const deleteOptions = { deleteFinally: false };
  const succeeded = await ix.call('deleteSord', { objId: String(id), parentId: '', unlockZ: NO_LOCK, deleteOptions });
  if (succeeded !== false) return;
  const message = `ELO could not delete all of the object ${id}`;
  const locked = await findLockedIn(ix, id);
  if (!locked) throw new EloError('unspecific', 'elo-delete-incomplete', `${message}.`);
  const cause = `${locked.lockName || 'someone'} has locked "${locked.name}" (id ${locked.id})`;
  throw new EloError('unavailable', LOCKED, `${message}: ${cause}.`);
}

async function findLockedIn(ix: Ix, id: number): Promise<Sord | undefined> {
  const top = await findSord(ix, id);
  if (!top || isLocked(top)) return top;
  for await (const page of descendants(ix, id)) if (page.some(isLocked)) return page.find(isLocked);
  return undefined;
}

export async function fullSordSelector(ix: Ix): Promise<object> {
  return { bset: '0', sordZ: (await ix.constants()).sord.all };
}
