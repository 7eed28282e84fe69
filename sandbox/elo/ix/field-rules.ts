import { isDeepStrictEqual } from 'node:util';
import { fieldAccess, PERMISSIONS } from '../archive/access';
import { findByName } from '../archive/catalog';
import type { AccessRules } from '../archive/records';
import { isGuid } from '../archive/values';
import { CODES, IxError, invalid, notFound } from '../errors';
import type { MethodContext } from './state';

// The rules that the fields of both generations share.

/** What a check-in leaves in a line or an association, given the caller's access to it. */
export function guardWrite<T>(
  { ix, user }: MethodContext,
  field: { key: string; access: AccessRules },
  stored: T[],
  sent: T[],
): T[] {
  const access = fieldAccess(user, field);
  if (!(access & PERMISSIONS.read) && sent.length === 0) return ix.oddities.protectsUnreadableLines ? stored : sent;
  if (access & PERMISSIONS.write || isDeepStrictEqual(stored, sent)) return sent;
  if (!ix.oddities.refusesUnwritableLines) return stored;
  throw new IxError(CODES.ACCESS_DENIED, `${user.name} may not write the field ${field.key}.`);
}

export function checkRelation(
  { archive }: MethodContext,
  line: { key: string; allowedMasks: string[] },
  guid: string,
): void {
  if (!isGuid(guid)) throw invalid(`The value "${guid}" of field ${line.key} is not a GUID in parentheses.`);
  const target = archive.tree.withGuid(guid);
  if (!target || target.deleted) throw notFound(`The object ${guid} in field ${line.key}`);
  const mask = archive.masks.of(target);
  if (line.allowedMasks.length > 0 && !line.allowedMasks.some((name) => findByName([mask], name))) {
    throw invalid(`The field ${line.key} cannot refer to an object with the mask "${mask.name}".`);
  }
}

export const cutText = ({ ix }: MethodContext, text: string): string =>
  text.slice(0, ix.oddities.cutsTextAt || Infinity);
