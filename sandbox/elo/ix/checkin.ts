import { isDeepStrictEqual } from 'node:util';
import { checkMayChangeAcl, checkPermission, checkRight } from '../archive/access';
import { templateAspects } from '../archive/aspect-values';
import { lineNamed } from '../archive/lines';
import { DOCUMENT_TYPE, kindOf, type Mask, ROOT_TYPE, type Sord } from '../archive/records';
import { checkSord } from '../archive/rules';
import { isGuid, parseDate } from '../archive/values';
import { CODES, IxError, invalid } from '../errors';
import { writeAspects } from './aspects';
import { SORD, selects } from './constants';
import { reactToCreation } from './creation';
import { cutText } from './field-rules';
import { resolveSord, resolveTarget } from './ids';
import { checkLock, withoutLock } from './locks';
import { writeObjKeys } from './obj-keys';
import type { SordInput } from './params';
import type { MethodContext } from './state';

const ALL_BITS = -1n;

export interface Checkin {
  sord: SordInput;
  sordZ: bigint;
  unlockZ?: bigint;
  withFile?: boolean;
}

/** The record that a check-in would save: a new one for id -1, else the stored one with the selected members. */
export function prepareCheckin(context: MethodContext, checkin: Checkin): Sord {
  const { sord: input, sordZ, unlockZ } = checkin;
  const found =
    input.id === -1 ? sordWithSameGuid(context, checkin) : resolveSord(context, input.id || input.guid || 0);
  if (!found) return prepareInsert(context, checkin);
  const { ignoresUnlock, writesAllMembers } = context.ix.oddities;
  const keepsLock = ignoresUnlock === (sordZ === 0n ? 'alone' : 'with-members');
  const stored = keepsLock ? found : withoutLock(context, found, unlockZ);
  if (sordZ === 0n) return stored;
  checkLock(context.user, stored, ['sord']);
  checkPermission(context.user, 'write', stored);
  const changed = applyMembers(context, stored, input, writesAllMembers ? ALL_BITS : sordZ);
  if (!isDeepStrictEqual(grants(changed), grants(stored))) checkMayChangeAcl(context.user, stored);
  return changed;
}

export function prepareInsert(context: MethodContext, checkin: Checkin): Sord {
  const { archive, user } = context;
  const { sord: input, sordZ, withFile } = checkin;
  if (input.guid !== '' && !isGuid(input.guid)) throw invalid(`"${input.guid}" is not a GUID in parentheses.`);
  if (input.type < 0 || input.type >= ROOT_TYPE) throw invalid(`${input.type} is not an object type.`);
  const blank = archive.blankSord(resolveTarget(context, input.parentId), user.name);
  const type = withFile ? Math.max(input.type, DOCUMENT_TYPE) : input.type || blank.type;
  const maskId = archive.masks.defaultFor(kindOf({ type })).id;
  const guid = givenGuid(context, checkin) || blank.guid;
  return reactToCreation(context, applyMembers(context, { ...blank, guid, type, maskId }, input, sordZ));
}

/** The GUID that a new object is to get, or nothing if the server makes its own. */
export function givenGuid({ archive, ix }: MethodContext, { sord, withFile }: Checkin): string {
  if (ix.oddities.doublesExistingGuid && archive.tree.withGuid(sord.guid.toUpperCase())) return '';
  const isDocument = withFile || kindOf(sord) === 'document';
  return ix.oddities[isDocument ? 'ignoresDocumentGuid' : 'ignoresFolderGuid'] ? '' : sord.guid.toUpperCase();
}

export const guidExists = (guid: string): IxError =>
  new IxError(CODES.ALREADY_EXISTS, `An object with the GUID ${guid} already exists.`);

export function checkMaskChange(from: Mask, to: Mask): void {
  if (from.id === to.id || (from.generation === 1 && to.generation === 1)) return;
  const message = `The values of the mask "${from.name}" cannot be taken over into "${to.name}".`;
  throw new IxError(CODES.UNABLE_TO_TAKE_OVER_ASPECT_OBJECTS, message);
}

const grants = ({ acl }: Sord): Set<string> => new Set(acl.map(({ id, access }) => `${id}:${access}`));

function sordWithSameGuid(context: MethodContext, checkin: Checkin): Sord | undefined {
  const { onExistingGuid } = context.ix.oddities;
  const guid = givenGuid(context, checkin);
  const existing = context.archive.tree.withGuid(guid);
  if (!existing || onExistingGuid === 'update') return existing;
  if (onExistingGuid === 'already-exists') throw guidExists(guid);
  throw new IxError(undefined, `java.sql.SQLException: duplicate key ${guid} violates the unique index on objguid`);
}

function applyMembers(context: MethodContext, before: Sord, input: SordInput, selector: bigint): Sord {
  const has = (bits: bigint): boolean => selects(selector, bits);
  const changesMask = has(SORD.mbMask) && input.mask !== before.maskId;
  const base = changesMask ? withMask(context, before, context.archive.masks.get(String(input.mask))) : before;
  const ignoresValues = context.ix.oddities.ignoresFolderValues && kindOf(base) === 'folder';
  const keepsKind = input.type > 0 && input.type < ROOT_TYPE && base.type < ROOT_TYPE && kindOf(input) === kindOf(base);
  return checkSord(context.archive, {
    ...base,
    ...(has(SORD.mbName) && { name: cutText(context, input.name) }),
    ...(has(SORD.mbDesc) && { desc: input.desc }),
    ...(has(SORD.mbType) && keepsKind && { type: input.type }),
    ...(has(SORD.mbXDateIso) && { documentDate: readDate(input.XDateIso) }),
    ...(has(SORD.mbAclItems) && input.aclItems.length > 0 && { acl: input.aclItems }),
    ...(has(SORD.mbObjKeys) &&
      !ignoresValues && {
        attributes: writeObjKeys(context, base, input, changesMask || base.id === -1),
        aspects: writeAspects(context, base, input),
      }),
  });
}

/** A value is kept if the new mask has a field with the same key, and lost otherwise. */
function withMask({ archive, user }: MethodContext, sord: Sord, mask: Mask): Sord {
  if (sord.id === -1) return { ...sord, maskId: mask.id, aspects: templateAspects(archive, mask) };
  checkRight(user, 'changeMask');
  checkMaskChange(archive.masks.of(sord), mask);
  return { ...sord, maskId: mask.id, attributes: sord.attributes.filter(([slot]) => lineNamed(mask, slot)) };
}

function readDate(text: string): string {
  const date = text === '' ? '' : parseDate(text);
  if (date === undefined) throw invalid(`XDateIso "${text}" is not an ISO date.`);
  return date;
}
