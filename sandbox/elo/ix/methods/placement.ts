import { z } from 'zod';
import { aclDifference, checkMayChangeAcl, checkPermission } from '../../archive/access';
import { saveWithInheritance } from '../../archive/inheritance';
import { ROOT_ID, type Sord } from '../../archive/records';
import { checkSord } from '../../archive/rules';
import { CODES, IxError, invalid, notFound } from '../../errors';
import { COPY_SORD } from '../constants';
import { resolveLiveSord, resolveParent, resolveTarget } from '../ids';
import { checkLock } from '../locks';
import { bool, int, type Method, maybe, method, required, selector, text } from '../params';
import type { MethodContext } from '../state';

const APPEND = -1;

const placement = { objId: text, newParentId: text };
const copyInfo = z.object({
  name: text,
  manSortIdx: int,
  checkRecursion: bool,
  adjustAclOverwrite: bool,
  adjustAclDifference: bool,
});

/** Moving and referencing an object. */
export const placementMethods: Record<string, Method> = {
  refSord: method({ ...placement, oldParentId: text, manSortIdx: int }, (context, params) => {
    const { sord, target } = resolvePlacement(context, params);
    if (params.oldParentId === '') return void addReference(context, sord, target);
    const source = resolveParent(context, params.oldParentId);
    if (source === sord.parentId) return void move(context, sord, target, params.manSortIdx);
    return void addReference(context, withoutReference(sord, source), target);
  }),

  copySord: method({ ...placement, copySordZ: selector, copyInfo: maybe(copyInfo) }, (context, params) => {
    const { archive } = context;
    const { copySordZ, copyInfo: info } = params;
    const { sord, target } = resolvePlacement(context, params);
    if (info?.checkRecursion && archive.tree.ancestry(target).some(({ id }) => id === sord.id)) {
      throw new IxError(CODES.ACCESS_DENIED, `Object ${sord.id} cannot be placed inside itself.`);
    }
    if (required(copySordZ, 'copySordZ') === COPY_SORD.REFERENCE) return addReference(context, sord, target).id;
    if (copySordZ !== COPY_SORD.MOVE) {
      throw new IxError(CODES.UNSUPPORTED_FUNCTION, 'copySord moves or references. Copy with processTrees.');
    }
    const named = info?.name ? checkSord(archive, { ...sord, name: info.name }) : sord;
    const moved = move(context, named, target, info?.manSortIdx ?? APPEND);
    if (info?.adjustAclOverwrite || info?.adjustAclDifference) {
      checkMayChangeAcl(context.user, sord);
      const [from, to] = [archive.aclOf(sord.parentId), archive.aclOf(target)];
      for (const below of archive.tree.subtree(moved)) {
        archive.save({ ...below, acl: info.adjustAclOverwrite ? to : aclDifference(below.acl, from, to) });
      }
    }
    return moved.id;
  }),
};

export function withoutReference(sord: Sord, parentId: number): Sord {
  if (!sord.references.includes(parentId)) throw notFound(`A reference to object ${sord.id} in folder ${parentId}`);
  return { ...sord, references: sord.references.filter((id) => id !== parentId) };
}

export function addReference({ archive }: MethodContext, sord: Sord, parentId: number): Sord {
  const isThere = parentId === sord.parentId || sord.references.includes(parentId);
  return archive.save(isThere ? sord : { ...sord, references: [...sord.references, parentId] });
}

function resolvePlacement(
  context: MethodContext,
  params: { objId: string; newParentId: string },
): { sord: Sord; target: number } {
  const sord = resolveLiveSord(context, required(params.objId, 'objId'));
  if (sord.id === ROOT_ID) throw invalid('The root cannot be placed inside itself.');
  return { sord, target: resolveTarget(context, required(params.newParentId, 'newParentId')) };
}

/** Nothing here looks for a cycle. An object that is moved below itself is cut off from the tree. */
function move(context: MethodContext, sord: Sord, parentId: number, position: number): Sord {
  checkPermission(context.user, 'write', sord);
  checkLock(context.user, sord, ['sord']);
  const references = sord.references.filter((id) => id !== parentId);
  return saveWithInheritance(context.archive, {
    ...sord,
    parentId,
    references,
    rank: rankAt(context, sord, parentId, position),
  });
}

function rankAt({ archive }: MethodContext, sord: Sord, parentId: number, position: number): number {
  const siblings = position < 0 ? [] : archive.tree.children(parentId).filter(({ id }) => id !== sord.id);
  const next = siblings[position]?.rank;
  if (next === undefined) return archive.nextRank();
  return (next + (siblings[position - 1]?.rank ?? next - 2)) / 2;
}
