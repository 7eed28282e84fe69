import { accessOf, hasPermission } from '../../archive/access';
import { DEFAULT_PATH_ID, kindOf, lockHolder, type Sord, type Version } from '../../archive/records';
import { formatDate } from '../../archive/values';
import { aspectsView } from '../aspects';
import { DOC_MASK_ALL, EDIT_INFO, SORD, selects } from '../constants';
import { objKeysView } from '../obj-keys';
import type { EditInfoSelector } from '../params';
import { BASE_PATH, type MethodContext } from '../state';
import { aspectView, maskNameView, maskView } from './mask';

// Records as they go over the wire. As in Java, a member that was not selected is 0, false or left out.

/** The top-level domain `invalid` never resolves. */
const INTERNAL_URL = `http://elo-internal.invalid:9090${BASE_PATH}`;

export function editInfoView(context: MethodContext, sord: Sord, { bset, sordZ }: EditInfoSelector): { sord?: object } {
  const { masks } = context.archive;
  const has = (bits: bigint): boolean => selects(bset, bits);
  const docs = has(EDIT_INFO.mbDocumentMembers) && kindOf(sord) === 'document' ? sord.versions.slice(-1) : undefined;
  const atts = has(EDIT_INFO.mbAttachmentMembers) ? sord.attachments : [];
  return {
    ...(sordZ ? { sord: sordView(context, sord, sordZ) } : {}),
    ...(has(EDIT_INFO.mbMask) && { mask: maskView(context, masks.of(sord), DOC_MASK_ALL) }),
    ...(has(EDIT_INFO.mbMaskNames) && { maskNames: masks.all().map(maskNameView) }),
    ...(has(EDIT_INFO.mbAspectInfos) && { aspectInfos: masks.aspects().map((one) => aspectView(context, one, false)) }),
    ...(has(EDIT_INFO.mbNoteMembers) && { notes: sord.notes.map((desc) => ({ objId: String(sord.id), desc })) }),
    ...((docs || atts.length > 0) && { document: documentView(context, sord, docs ?? [], sordZ, atts) }),
  };
}

export function sordView(context: MethodContext, sord: Sord, selector: bigint): object {
  const { archive, user } = context;
  const { accounts } = archive;
  const { lockNamePrefix, stampOffsetMinutes } = context.ix.oddities;
  const has = (bits: bigint): boolean => selects(selector, bits);
  const lock = (bits: bigint, suffix: string, holder: string | undefined): object =>
    has(bits)
      ? { [`lockId${suffix}`]: accounts.userId(holder), [`lockName${suffix}`]: holder ? lockNamePrefix + holder : '' }
      : { [`lockId${suffix}`]: 0 };
  const mask = archive.masks.of(sord);
  const version = sord.versions.at(-1);
  // ELO names the mask's store only in a template or under a lock.
  const pathId = ((sord.id === -1 || lockHolder(sord) === user.name) && mask.pathId) || DEFAULT_PATH_ID;
  return {
    id: sord.id,
    guid: sord.guid,
    access: accessOf(user, sord),
    parentId: has(SORD.mbParentId) ? sord.parentId : 0,
    type: has(SORD.mbType) ? sord.type : 0,
    mask: has(SORD.mbMask) ? sord.maskId : 0,
    deleted: has(SORD.mbDeleted) && sord.deleted,
    childCount: has(SORD.mbChildCount) ? archive.tree.childCount(sord.id) : 0,
    ownerId: has(SORD.mbOwnerId) ? accounts.userId(sord.owner) : 0,
    doc: has(SORD.mbDoc) ? (version?.id ?? 0) : 0,
    att: has(SORD.mbAtt) ? (sord.attachments.at(-1)?.id ?? 0) : 0,
    path: has(SORD.mbPath) ? pathId : 0,
    ...lock(SORD.mbLockId, '', lockHolder(sord)),
    ...lock(SORD.mbLockIdSord, 'Sord', sord.locks.sord),
    ...lock(SORD.mbLockIdDoc, 'Doc', sord.locks.document),
    ...(has(SORD.mbName) && { name: sord.name }),
    ...(has(SORD.mbDesc) && { desc: sord.desc }),
    ...(has(SORD.mbMask) && { maskName: mask.name }),
    ...(has(SORD.mbOwnerName) && { ownerName: sord.owner }),
    ...(has(SORD.mbDetails) && {
      details: { documentContainer: false, fulltext: false, encryptionSet: mask.encryptionSet },
    }),
    ...(has(SORD.mbXDateIso) && { XDateIso: sord.documentDate }),
    ...(has(SORD.mbIDateIso) && { IDateIso: formatDate(sord.filedAt) }),
    ...(has(SORD.mbTStamp) && {
      TStamp: formatDate(sord.changedAt + stampOffsetMinutes * 60_000).replace(/(?<=^....(..)*)(?=.)/g, '.'),
    }),
    ...(has(SORD.mbAclItems) && { aclItems: sord.acl }),
    ...(has(SORD.mbObjKeys) && { objKeys: objKeysView(context, sord) }),
    ...(has(SORD.mbAspectObjects) && mask.generation === 2 && { aspects: aspectsView(context, sord) }),
    ...(has(SORD.mbParentIds) && { parentIds: [sord.parentId, ...sord.references].map(String) }),
    ...(has(SORD.mbRefPaths) && { refPaths: [sord.parentId, ...sord.references].map((id) => pathView(context, id)) }),
    ...(has(SORD.mbDocVersion) && version && { docVersion: versionView(context, sord, version, selector) }),
  };
}

export function documentView(
  context: MethodContext,
  sord: Sord,
  versions: Version[],
  selector?: bigint,
  attachments: Version[] = [],
): object {
  const view = (version: Version): object => versionView(context, sord, version, selector);
  return { objId: String(sord.id), docs: versions.map(view), atts: attachments.map(view) };
}

export function documentUrl({ ix, node }: MethodContext, command: 'readdoc' | 'writedoc', id = ''): string {
  return node.transfers.documentUrl(ix.oddities.internalHostInUrls ? INTERNAL_URL : ix.url, command, id);
}

function pathView({ archive, ix, user }: MethodContext, parentId: number): object {
  const path = archive.tree.ancestry(parentId).map((folder) => {
    const { id, guid, name } = folder;
    if (hasPermission(user, 'read', folder)) return { id, guid, name };
    return ix.oddities.hidesUnreadableIds ? { id: 0, guid: '', name: '--' } : { id, guid, name: '--' };
  });
  return { path, pathAsString: path.map(({ name }) => `¶${name}`).join('') };
}

function versionView(context: MethodContext, sord: Sord, stored: Version, selector: bigint | undefined): object {
  const { id, ext, contentType, version, comment, md5, pathId = DEFAULT_PATH_ID } = stored;
  return {
    ...{ id, ext, contentType, version, comment, md5, pathId },
    // ELO always reports the object's set here, whatever the file was stored with.
    encryptionSet: context.archive.masks.of(sord).encryptionSet,
    size: String(stored.size),
    workVersion: [sord.versions, sord.attachments].some((list) => list.at(-1)?.id === id),
    deleted: false,
    createDateIso: formatDate(stored.createdAt),
    url: documentUrl(context, 'readdoc', `${sord.id}.${id}`),
    ...(selects(selector, SORD.mbContentStream) && {
      fileData: { contentType, stream: { url: context.node.transfers.offerStream({ contentType, stored }) } },
    }),
  };
}
