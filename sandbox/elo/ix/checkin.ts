import { checkLock, checkRight } from '../archive/access';
import { linesOf } from '../archive/catalog';
import { DOCUMENT_TYPE, isGuid, kindOf, type Line, type Mask, ROOT_TYPE, type Sord } from '../archive/records';
import { checkAttributes, checkSord, lineNamed } from '../archive/rules';
import { parseDate, swapSeparator } from '../archive/values';
import { CODES, IxError, invalid } from '../errors';
import { SORD, selects } from './constants';
import { resolveSord, resolveTarget } from './ids';
import type { SordInput } from './params';
import type { MethodContext } from './state';

/** The record that a check-in would save: a new one for id -1, else the stored one with the selected members. */
export function prepareCheckin(context: MethodContext, input: SordInput, selector: bigint, withFile: boolean): Sord {
  const stored = input.id === -1 ? sordWithSameGuid(context, input) : resolveSord(context, input.id || input.guid || 0);
  if (!stored) return prepareInsert(context, input, selector, withFile);
  checkLock(context.user, stored);
  if (selector === 0n) return stored;
  checkRight(context.user, 'write', stored);
  return applyMembers(context, stored, input, selector);
}

export function prepareInsert(context: MethodContext, input: SordInput, selector: bigint, withFile: boolean): Sord {
  const { archive, user } = context;
  if (input.guid !== '' && !isGuid(input.guid)) throw invalid(`"${input.guid}" is not a GUID in parentheses.`);
  if (input.type < 0 || input.type >= ROOT_TYPE) throw invalid(`${input.type} is not an object type.`);
  const blank = archive.blankSord(resolveTarget(context, input.parentId), user.name);
  const type = withFile ? Math.max(input.type, DOCUMENT_TYPE) : input.type || blank.type;
  const maskId = archive.catalog.defaultMask(kindOf({ type })).id;
  const guid = input.guid.toUpperCase() || blank.guid;
  return applyMembers(context, { ...blank, guid, type, maskId }, input, selector);
}

/** `unlockZ` on a check-in means "unlock". */
export const unlocked = <T extends { lockedBy?: string }>(record: T, unlockZ: bigint | undefined): T =>
  unlockZ ? { ...record, lockedBy: undefined } : record;

/** Changes the mask. A value is kept if the new mask has a field with the same key, and lost otherwise. */
export function withMask(sord: Sord, mask: Mask): Sord {
  if (mask.id === sord.maskId) return sord;
  return { ...sord, maskId: mask.id, attributes: sord.attributes.filter(([key]) => lineNamed(mask, key)) };
}

/** The line id wins over the name, so a key without an id lands in line 0. A generation 2 mask ignores objKeys. */
export function readKeys({ decimalComma }: MethodContext, mask: Mask, { objKeys }: SordInput): [Line, string[]][] {
  const lines = linesOf(mask);
  return objKeys.flatMap(({ id, data }): [Line, string[]][] => {
    const line = lines.find((candidate) => candidate.id === id);
    if (line) return [[line, data.map((value) => swapSeparator(line.type, value, decimalComma))]];
    if (mask.generation === 2 || data.every((value) => value === '')) return [];
    throw invalid(`The mask "${mask.name}" has no line ${id}.`);
  });
}

export const guidExists = (guid: string): IxError =>
  new IxError(CODES.ALREADY_EXISTS, `An object with the GUID ${guid} already exists.`);

function sordWithSameGuid({ archive, ix }: MethodContext, { guid }: SordInput): Sord | undefined {
  const existing = archive.withGuid(guid);
  if (!existing || ix.onExistingGuid === 'update') return existing;
  if (ix.onExistingGuid === 'already-exists') throw guidExists(guid);
  throw new IxError(undefined, `java.sql.SQLException: duplicate key ${guid} violates the unique index on objguid`);
}

function applyMembers(context: MethodContext, base: Sord, input: SordInput, selector: bigint): Sord {
  const { archive } = context;
  const has = (bits: bigint): boolean => selects(selector, bits);
  const changesMask = has(SORD.mbMask) && input.mask !== base.maskId;
  const mask = changesMask ? archive.catalog.mask(String(input.mask)) : archive.catalog.maskOf(base);
  const keepsKind = input.type > 0 && input.type < ROOT_TYPE && base.type < ROOT_TYPE && kindOf(input) === kindOf(base);
  return checkSord(archive, {
    ...withMask(base, mask),
    ...(has(SORD.mbName) && { name: input.name }),
    ...(has(SORD.mbDesc) && { desc: input.desc }),
    ...(has(SORD.mbType) && keepsKind && { type: input.type }),
    ...(has(SORD.mbXDateIso) && { documentDate: readDate(input.XDateIso) }),
    ...(has(SORD.mbAclItems) && input.aclItems.length > 0 && { acl: input.aclItems }),
    // Lines that the caller left out are cleared.
    ...(has(SORD.mbObjKeys) && { attributes: checkAttributes(archive, readKeys(context, mask, input)) }),
  });
}

function readDate(text: string): string {
  const date = text === '' ? '' : parseDate(text);
  if (date === undefined) throw invalid(`XDateIso "${text}" is not an ISO date.`);
  return date;
}
