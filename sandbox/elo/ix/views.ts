import { accessOf, FULL_ACCESS } from '../archive/access';
import { linesOf, RESERVED_LINES } from '../archive/catalog';
import { kindOf, type Mask, type Sord, type Version } from '../archive/records';
import { valuesOf } from '../archive/rules';
import { formatDate, LINE_TYPES, swapSeparator } from '../archive/values';
import { EDIT_INFO, SORD, selects } from './constants';
import type { EditInfoSelector } from './params';
import type { MethodContext } from './state';

// Records as they go over the wire. As in Java, a member that was not selected is 0, false or left out.

export function editInfoView(context: MethodContext, sord: Sord, { bset, sordZ }: EditInfoSelector): { sord?: object } {
  const { catalog } = context.archive;
  const withDocument = selects(bset, EDIT_INFO.mbDocumentMembers) && kindOf(sord) === 'document';
  return {
    ...(sordZ ? { sord: sordView(context, sord, sordZ) } : {}),
    ...(selects(bset, EDIT_INFO.mbMask) && { mask: maskView(catalog.maskOf(sord), true) }),
    ...(selects(bset, EDIT_INFO.mbMaskNames) && { maskNames: catalog.masks().map(maskNameView) }),
    ...(withDocument && { document: documentView(context, sord, sord.versions.slice(-1), sordZ) }),
  };
}

export function sordView(context: MethodContext, sord: Sord, selector: bigint): object {
  const { archive, user } = context;
  const { catalog } = archive;
  const has = (bits: bigint): boolean => selects(selector, bits);
  const version = sord.versions.at(-1);
  return {
    id: sord.id,
    guid: sord.guid,
    access: accessOf(user, sord),
    parentId: has(SORD.mbParentId) ? sord.parentId : 0,
    type: has(SORD.mbType) ? sord.type : 0,
    mask: has(SORD.mbMask) ? sord.maskId : 0,
    deleted: has(SORD.mbDeleted) && sord.deleted,
    childCount: has(SORD.mbChildCount) ? archive.childCount(sord.id) : 0,
    ownerId: has(SORD.mbOwnerId) ? catalog.userId(sord.owner) : 0,
    lockId: has(SORD.mbLockId) ? catalog.userId(sord.lockedBy) : 0,
    doc: has(SORD.mbType) ? (version?.id ?? 0) : 0,
    ...(has(SORD.mbName) && { name: sord.name }),
    ...(has(SORD.mbDesc) && { desc: sord.desc }),
    ...(has(SORD.mbMask) && { maskName: catalog.maskOf(sord).name }),
    ...(has(SORD.mbOwnerName) && { ownerName: sord.owner }),
    ...(has(SORD.mbLockId) && { lockName: sord.lockedBy ?? '' }),
    ...(has(SORD.mbDetails) && { details: { documentContainer: false, fulltext: false, encryptionSet: 0 } }),
    ...(has(SORD.mbXDateIso) && { XDateIso: sord.documentDate }),
    ...(has(SORD.mbIDateIso) && { IDateIso: formatDate(sord.filedAt) }),
    ...(has(SORD.mbTStamp) && { TStamp: formatDate(sord.changedAt).replace(/(?<=^....(..)*)(?=.)/g, '.') }),
    ...(has(SORD.mbAclItems) && { aclItems: sord.acl }),
    ...(has(SORD.mbObjKeys) && keysView(context, sord)),
    ...(has(SORD.mbParentIds) && { parentIds: [sord.parentId, ...sord.references].map(String) }),
    ...(has(SORD.mbRefPaths) && { refPaths: [sord.parentId, ...sord.references].map((id) => pathView(context, id)) }),
    ...(has(SORD.mbDocVersion) && version && { docVersion: versionView(context, sord, version, selector) }),
  };
}

export function documentView(context: MethodContext, sord: Sord, versions: Version[], selector?: bigint): object {
  const docs = versions.map((version) => versionView(context, sord, version, selector));
  return { objId: String(sord.id), docs, atts: [] };
}

export function maskView(mask: Mask, withLines: boolean): object {
  const lines = mask.lines.map(({ id, key, type, max, required, default: defaultValue }) => {
    // The label differs from the key, as it does in any real mask.
    const name = key.charAt(0) + key.slice(1).toLowerCase().replaceAll('_', ' ');
    return { id, key, name, type: LINE_TYPES[type], max, required, defaultValue, maskId: mask.id, access: FULL_ACCESS };
  });
  return { ...maskIdentity(mask), flowId: -1, details: maskUses(mask), ...(withLines && { lines }) };
}

const maskIdentity = ({ id, guid, name, generation }: Mask): object => ({
  id,
  guid,
  name,
  dataOrganisation: generation === 2 ? 2 : 0,
});

const maskUses = ({ kinds }: Mask): object => ({
  folderMask: kinds.includes('folder'),
  documentMask: kinds.includes('document'),
  searchMask: true,
});

const maskNameView = (mask: Mask): object => ({ ...maskIdentity(mask), ...maskUses(mask), access: FULL_ACCESS });

function keysView({ archive, decimalComma }: MethodContext, sord: Sord): object {
  const mask = archive.catalog.maskOf(sord);
  if (mask.generation === 2) return { objKeys: [], aspects: {} };
  const objKeys = linesOf(mask).flatMap((line) => {
    const data = valuesOf(sord, line.key).map((value) => swapSeparator(line.type, value, decimalComma));
    const isUnused = data.length === 0 && RESERVED_LINES.includes(line);
    return isUnused ? [] : [{ id: line.id, objId: sord.id, name: line.key, data }];
  });
  return { objKeys };
}

function pathView({ archive }: MethodContext, parentId: number): object {
  const path = archive.ancestry(parentId).map(({ id, guid, name }) => ({ id, guid, name }));
  return { path, pathAsString: path.map(({ name }) => `¶${name}`).join('') };
}

function versionView({ ix }: MethodContext, sord: Sord, stored: Version, selector: bigint | undefined): object {
  const { id, ext, contentType, version, comment, md5 } = stored;
  return {
    id,
    ext,
    contentType,
    version,
    comment,
    md5,
    size: String(stored.size),
    workVersion: id === sord.versions.at(-1)?.id,
    deleted: false,
    createDateIso: formatDate(stored.createdAt),
    url: ix.transfers.documentUrl(ix.url, 'readdoc', `${sord.id}.${id}`),
    ...(selects(selector, SORD.mbContentStream) && {
      fileData: { contentType, stream: { url: ix.transfers.offerStream({ contentType, stored }) } },
    }),
  };
}
