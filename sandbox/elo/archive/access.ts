import { CODES, IxError, notFound } from '../errors';
import { type Account, type Accounts, EVERYONE, type User, type UserRight } from './accounts';
import { findByName } from './catalog';
import type { AccessRules, AclItem, Sord } from './records';

export const PERMISSIONS = { read: 1, write: 2, delete: 4, edit: 8, list: 16, permission: 32 } as const;
export const FULL_ACCESS = 63;
const LETTERS = [...'RWDELP'];

const aclItem = ({ id, name, type }: Account, access: number): AclItem => ({ id, name, type, access });

export const OPEN_ACL: AclItem[] = [aclItem(EVERYONE, FULL_ACCESS)];

const accessBits = (letters: string): number =>
  LETTERS.reduce((bits, letter, index) => (letters.includes(letter) ? bits | (1 << index) : bits), 0);

export const accessLetters = (bits: number): string => LETTERS.filter((_, index) => bits & (1 << index)).join('');

export function aclFrom(accounts: Accounts, rules: AccessRules): AclItem[] {
  return rules.map(([name, letters]) => {
    const account = findByName(accounts.all(), name);
    if (!account) throw notFound(`The user "${name}"`);
    return aclItem(account, accessBits(letters));
  });
}

/** Whether `name` is the user's own, or that of one of the user's groups. */
export const answersTo = (user: User, name: string): boolean => !!findByName([user, ...user.groups], name);

export function accessOf(user: User, { acl }: Sord): number {
  if (user.administrator) return FULL_ACCESS;
  const applies = ({ id }: AclItem): boolean => id === user.id || user.groups.some((group) => group.id === id);
  return acl.filter(applies).reduce((bits, { access }) => bits | access, 0);
}

/** The read and write bits that a user has on a line or an association. */
export function fieldAccess(user: User, { access }: { access: AccessRules }): number {
  if (user.administrator || access.length === 0) return PERMISSIONS.read | PERMISSIONS.write;
  return access.reduce((bits, [name, letters]) => (answersTo(user, name) ? bits | accessBits(letters) : bits), 0);
}

export const mayReadField = (user: User, field: { access: AccessRules }): boolean =>
  (fieldAccess(user, field) & PERMISSIONS.read) !== 0;

export const hasPermission = (user: User, permission: keyof typeof PERMISSIONS, sord: Sord): boolean =>
  (accessOf(user, sord) & PERMISSIONS[permission]) !== 0;

export function checkPermission(user: User, permission: keyof typeof PERMISSIONS, sord: Sord): void {
  if (hasPermission(user, permission, sord)) return;
  throw new IxError(CODES.ACCESS_DENIED, `${user.name} lacks the permission "${permission}" on object ${sord.id}.`);
}

export function checkRight(user: User, right: UserRight): void {
  if (!user.rights[right]) throw new IxError(CODES.ACCESS_DENIED, `${user.name} lacks the right "${right}".`);
}

export function checkMayChangeAcl(user: User, sord: Sord): void {
  checkRight(user, 'editPermissions');
  checkPermission(user, 'permission', sord);
}

/** Takes away what the old parent grants and adds what the new one grants. */
export function aclDifference(acl: AclItem[], oldParent: AclItem[], newParent: AclItem[]): AclItem[] {
  const bits = (items: AclItem[], id: number): number => items.find((item) => item.id === id)?.access ?? 0;
  return [...new Map([...acl, ...newParent].map((item) => [item.id, item])).values()]
    .map(({ id, ...item }) => ({ id, ...item, access: (bits(acl, id) & ~bits(oldParent, id)) | bits(newParent, id) }))
    .filter(({ access }) => access !== 0);
}
