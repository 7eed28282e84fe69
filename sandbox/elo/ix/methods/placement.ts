import { checkLock, checkRight, OPEN_ACL } from '../../archive/access';
import { ROOT_ID, type Sord } from '../../archive/records';
import { checkSord } from '../../archive/rules';
import { CODES, IxError, invalid, notFound } from '../../errors';
import { COPY_SORD } from '../constants';
import { resolveLiveSord, resolveParent, resolveSord, resolveTarget } from '../ids';
import { bool, type Method, method, required, selector, struct, text } from '../params';
import type { MethodContext } from '../state';
import { addRequestFile } from './documents';

const placement = { objId: text, newParentId: text };

/** Moving, referencing, deleting and restoring an object. */
export const placementMethods: Record<string, Method> = {
  refSord: method({ ...placement, oldParentId: text }, (context, params) => {
    const { sord, target } = resolvePlacement(context, params);
    if (params.oldParentId === '') return void addReference(context, sord, target);
    const source = resolveParent(context, params.oldParentId);
    if (source === sord.parentId) return void move(context, sord, target);
    return void addReference(context, withoutReference(sord, source), target);
  }),

  copySord: method(
    { ...placement, copySordZ: selector, copyInfo: struct({ adjustAclOverwrite: bool, name: text }) },
    (context, { copySordZ, copyInfo, ...params }) => {
      const { archive } = context;
      const { sord, target } = resolvePlacement(context, params);
      if (required(copySordZ, 'copySordZ') === COPY_SORD.REFERENCE) return addReference(context, sord, target).id;
      if (copySordZ !== COPY_SORD.MOVE) {
        throw new IxError(CODES.UNSUPPORTED_FUNCTION, 'copySord moves or references. Copy with processTrees.');
      }
      const moved = move(context, copyInfo?.name ? checkSord(archive, { ...sord, name: copyInfo.name }) : sord, target);
      const acl = archive.sords.get(target)?.acl ?? OPEN_ACL;
      if (copyInfo?.adjustAclOverwrite) for (const below of archive.subtree(moved)) archive.save({ ...below, acl });
      return moved.id;
    },
  ),

  deleteSord: method(
    { objId: text, parentId: text, deleteOptions: struct({ deleteFinally: bool, folderMustBeEmpty: bool }) },
    (context, { objId, parentId, deleteOptions }) => {
      const { archive, ix, user } = context;
      const sord = resolveSord(context, required(objId, 'objId'));
      if (sord.id === ROOT_ID) throw new IxError(CODES.ACCESS_DENIED, 'The root cannot be deleted.');
      if (ix.oddities.deleteAnswersFalse) return false;
      const from =
        parentId === '' || parentId === String(sord.parentId) ? sord.parentId : resolveParent(context, parentId);
      if (from !== sord.parentId) {
        archive.save(withoutReference(sord, from));
        return true;
      }
      if (deleteOptions?.folderMustBeEmpty && archive.children(sord.id).some(({ deleted }) => !deleted)) {
        throw new IxError(CODES.ACCESS_DENIED, `The folder ${sord.id} is not empty.`);
      }
      const subtree = archive.subtree(sord);
      for (const object of subtree) {
        checkRight(user, 'delete', object);
        checkLock(user, object);
      }
      if (!deleteOptions?.deleteFinally) for (const object of subtree) archive.save({ ...object, deleted: true });
      else if (sord.deleted) purge(context, subtree);
      return true;
    },
  ),

  restoreSord: method({ objId: text, restoreOptions: struct({ singleObject: bool }) }, (context, params) => {
    const { archive, user } = context;
    const sord = resolveSord(context, required(params.objId, 'objId'));
    checkRight(user, 'delete', sord);
    if (archive.sords.get(sord.parentId)?.deleted) throw invalid(`The parent of object ${sord.id} is deleted.`);
    const restored = params.restoreOptions?.singleObject ? [sord] : archive.subtree(sord);
    for (const object of restored) archive.save({ ...object, deleted: false });
    return true;
  }),
};

function withoutReference(sord: Sord, parentId: number): Sord {
  if (!sord.references.includes(parentId)) throw notFound(`A reference to object ${sord.id} in folder ${parentId}`);
  return { ...sord, references: sord.references.filter((id) => id !== parentId) };
}

function resolvePlacement(
  context: MethodContext,
  params: { objId: string; newParentId: string },
): { sord: Sord; target: number } {
  const sord = resolveLiveSord(context, required(params.objId, 'objId'));
  const target = resolveTarget(context, required(params.newParentId, 'newParentId'));
  if (sord.id === ROOT_ID || context.archive.ancestry(target).some(({ id }) => id === sord.id)) {
    throw invalid(`Object ${sord.id} cannot be placed inside itself.`);
  }
  return { sord, target };
}

function move({ archive, user }: MethodContext, sord: Sord, parentId: number): Sord {
  checkRight(user, 'write', sord);
  checkLock(user, sord);
  return archive.save({ ...sord, parentId, references: sord.references.filter((id) => id !== parentId) });
}

function addReference({ archive }: MethodContext, sord: Sord, parentId: number): Sord {
  const isThere = parentId === sord.parentId || sord.references.includes(parentId);
  return archive.save(isThere ? sord : { ...sord, references: [...sord.references, parentId] });
}

function purge(context: MethodContext, subtree: Sord[]): void {
  const { archive } = context;
  for (const sord of subtree) {
    archive.sords.put(sord.id, undefined);
    for (const { id } of archive.workflowsOf(sord)) archive.workflows.put(id, undefined);
    // The request's files are deleted from the disk after the call, unless a copy of the document still uses them.
    for (const version of sord.versions) addRequestFile(context, version);
  }
  for (const { id } of subtree)
    for (const referenced of archive.children(id)) archive.save(withoutReference(referenced, id));
  const ids = new Set(subtree.map(({ id }) => id));
  for (const map of [...archive.maps.values()]) {
    if (ids.has(map.objId)) archive.saveMap({ ...map, items: [], lockedBy: undefined });
  }
}
