import { checkPermission } from '../../archive/access';
import { ROOT_ID, type Sord } from '../../archive/records';
import { CODES, IxError, invalid } from '../../errors';
import { LOCK, selects } from '../constants';
import { resolveParent, resolveSord } from '../ids';
import { checkLock, isLockedFor, withoutLock } from '../locks';
import { bool, type Method, method, required, selector, struct, text } from '../params';
import type { MethodContext } from '../state';
import { addRequestFile } from './documents';
import { withoutReference } from './placement';

const deleteOptions = struct({ deleteFinally: bool, folderMustBeEmpty: bool });

export const deletionMethods: Record<string, Method> = {
  deleteSord: method({ objId: text, parentId: text, unlockZ: selector, deleteOptions }, (context, params) => {
    const { archive, ix } = context;
    const { parentId, unlockZ, deleteOptions: options } = params;
    const sord = resolveSord(context, required(params.objId, 'objId'));
    if (sord.id === ROOT_ID) throw new IxError(CODES.ACCESS_DENIED, 'The root cannot be deleted.');
    if (ix.oddities.deleteAnswersFalse) return false;
    const from =
      parentId === '' || parentId === String(sord.parentId) ? sord.parentId : resolveParent(context, parentId);
    if (from !== sord.parentId) {
      archive.save(withoutReference(sord, from));
      return true;
    }
    if (options?.folderMustBeEmpty && archive.tree.children(sord.id).some(({ deleted }) => !deleted)) {
      throw new IxError(CODES.ACCESS_DENIED, `The folder ${sord.id} is not empty.`);
    }
    const subtree = archive.tree
      .subtree(withoutLock(context, sord, unlockZ))
      .map((object) => (selects(unlockZ, LOCK.FORCE) ? withoutLock(context, object, unlockZ) : object));
    const doomed = deletable(context, subtree);
    if (!options?.deleteFinally) for (const object of doomed) archive.save({ ...object, deleted: true });
    else if (sord.deleted) purge(context, doomed);
    return doomed.length === subtree.length;
  }),

  restoreSord: method({ objId: text, restoreOptions: struct({ singleObject: bool }) }, (context, params) => {
    const { archive, user } = context;
    const sord = resolveSord(context, required(params.objId, 'objId'));
    checkPermission(user, 'delete', sord);
    if (archive.sords.get(sord.parentId)?.deleted) throw invalid(`The parent of object ${sord.id} is deleted.`);
    const restored = params.restoreOptions?.singleObject ? [sord] : archive.tree.subtree(sord);
    for (const object of restored) archive.save({ ...object, deleted: false });
    return true;
  }),
};

/** A locked object below the top either refuses the whole call, or stays with the folders above it. */
function deletable({ archive, ix, user }: MethodContext, subtree: Sord[]): Sord[] {
  const kept = new Set<number>();
  for (const object of subtree) {
    checkPermission(user, 'delete', object);
    if (object === subtree[0] || !ix.oddities.lockedBelowAnswersFalse) checkLock(user, object);
    if (isLockedFor(user, object)) for (const { id } of archive.tree.ancestry(object.id)) kept.add(id);
  }
  return subtree.filter(({ id }) => !kept.has(id));
}

function purge(context: MethodContext, subtree: Sord[]): void {
  const { archive } = context;
  for (const sord of subtree) {
    archive.sords.put(sord.id, undefined);
    for (const { id } of archive.workflowsOf(sord)) archive.workflows.put(id, undefined);
    // The request's files are deleted from the disk after the call, unless a copy of the document still uses them.
    for (const version of [...sord.versions, ...sord.attachments]) addRequestFile(context, version);
  }
  for (const { id } of subtree) {
    for (const referenced of archive.tree.children(id)) archive.save(withoutReference(referenced, id));
  }
  const ids = new Set(subtree.map(({ id }) => id));
  for (const map of [...archive.maps.values()]) {
    if (ids.has(map.objId)) archive.saveMap({ ...map, items: [], lockedBy: undefined });
  }
}
