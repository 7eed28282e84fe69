import { z } from 'zod';
import { checkPermission } from '../archive/access';
import { saveWithInheritance } from '../archive/inheritance';
import { kindOf, ROOT_ID, type Sord, type Version } from '../archive/records';
import { checkSord } from '../archive/rules';
import { invalid, messageOf, notFound } from '../errors';
import { resolveLiveSord, resolveTarget } from './ids';
import { addReference } from './methods/placement';
import type { Job } from './nodes';
import { bool, int, text } from './params';
import type { MethodContext } from './state';

const STOP_AT_FIRST_ERROR = 0;

export const copyOptions = z.object({
  newParentId: int,
  targetName: text,
  copyOnlyBaseElement: bool,
  copyStructuresAndDocuments: bool,
  copyOnlyWorkversion: bool,
  keepOriginalOwner: bool,
  keepOriginalPermissions: bool,
  takeTargetPermissions: bool,
  acceptChanges: bool,
  keepReferences: bool,
  inclAttachments: bool,
  keepCurrentNotes: bool,
});

type CopyOptions = z.output<typeof copyOptions> & { errorMode: number; inclReferences: boolean };

/** The objects to copy for each start id, parents first. Listing them now lets a tree be copied into itself. */
export function planCopy(context: MethodContext, startIds: string[], options: CopyOptions): Sord[][] {
  if (startIds.length === 0) throw invalid('The parameter navigationInfo.startIDs is empty.');
  if (
    [options.takeTargetPermissions, options.keepOriginalPermissions, options.acceptChanges].filter(Boolean).length > 1
  ) {
    throw invalid('Only one of takeTargetPermissions, keepOriginalPermissions and acceptChanges may be set.');
  }
  resolveTarget(context, options.newParentId);
  return startIds.map((id) => {
    const top = resolveLiveSord(context, id);
    if (top.id === ROOT_ID) throw invalid('The root cannot be copied.');
    const below = options.copyOnlyBaseElement ? [] : context.archive.tree.subtree(top).slice(1);
    const withDocuments =
      options.copyStructuresAndDocuments && !context.ix.oddities.copyLeavesOut.includes('documents');
    const isWanted = (sord: Sord): boolean => withDocuments || kindOf(sord) === 'folder';
    return [top, ...below.filter((sord) => !sord.deleted && isWanted(sord))];
  });
}

/** Copies one object at each step, each in its own transaction, so a failed job leaves a partial tree. */
export function* copyTrees(context: MethodContext, job: Job, trees: Sord[][], options: CopyOptions): Generator<void> {
  const { store } = context.archive;
  const stopAt = context.stopHalfway ? Math.floor(job.total / 2) : Infinity;
  for (const tree of trees) {
    const copies = new Map<number, number>();
    for (const source of tree) {
      if (job.processed === stopAt) throw new Error(`The copy broke off at "${source.name}".`);
      const isTop = source === tree[0];
      try {
        const parentId = isTop ? options.newParentId : copies.get(source.parentId);
        if (parentId === undefined) throw invalid(`The parent of "${source.name}" was not copied.`);
        const name = (isTop && options.targetName) || source.name;
        const copy = store.transaction(() => copyObject(context, { ...source, name }, parentId, options));
        copies.set(source.id, copy.id);
        if (isTop) job.mapping?.push([source, copy]);
      } catch (error) {
        if (options.errorMode === STOP_AT_FIRST_ERROR) throw error;
        job.errors.push(messageOf(error));
      }
      if (source === tree.at(-1)) store.transaction(() => copyReferences(context, copies, options));
      job.processed++;
      yield;
    }
  }
}

function copyObject(context: MethodContext, source: Sord, parentId: number, options: CopyOptions): Sord {
  const { archive, user } = context;
  checkPermission(user, 'read', source);
  if (!archive.sords.get(source.id)) throw notFound(`The object "${source.name}"`);
  const { type, name, desc, maskId, attributes, aspects, documentDate } = source;
  const owner = options.keepOriginalOwner ? source.owner : user.name;
  const blank = archive.blankSord(resolveTarget(context, parentId), owner);
  const renumber = (version: Version): Version => ({ ...version, id: archive.nextId('version') });
  const copy = saveWithInheritance(
    archive,
    checkSord(archive, {
      ...blank,
      ...{ type, name, desc, maskId, attributes, aspects, documentDate },
      acl: options.takeTargetPermissions ? blank.acl : source.acl,
      versions: source.versions.slice(options.copyOnlyWorkversion ? -1 : 0).map(renumber),
      attachments: options.inclAttachments ? source.attachments.map(renumber) : [],
      notes: options.keepCurrentNotes ? source.notes : [],
    }),
  );
  for (const map of context.ix.oddities.copyLeavesOut.includes('maps') ? [] : archive.mapsOf(source)) {
    archive.saveMap({ domain: map.domain, id: String(copy.id), objId: copy.id, items: map.items });
  }
  return copy;
}

/** A reference to an object inside the tree leads to its copy, unless `keepReferences` is set. */
function copyReferences(context: MethodContext, copies: Map<number, number>, options: CopyOptions): void {
  const { archive } = context;
  if (!options.inclReferences || options.copyOnlyBaseElement) return;
  for (const [sourceId, copyId] of copies) {
    for (const { id, parentId, deleted } of archive.tree.children(sourceId)) {
      const target = archive.sords.get((!options.keepReferences && copies.get(id)) || id);
      if (target && parentId !== sourceId && !deleted) addReference(context, target, copyId);
    }
  }
}
