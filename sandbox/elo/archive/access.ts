import { CODES, IxError } from '../errors';
import type { User } from './catalog';
import type { AclItem, Sord } from './records';

export const EVERYONE = { id: 9999, name: 'everyone', type: 0 };
export const FULL_ACCESS = 63;
export const OPEN_ACL: AclItem[] = [{ ...EVERYONE, access: FULL_ACCESS }];

const RIGHTS = { read: 1, write: 2, delete: 4, edit: 8, list: 16 } as const;
const LETTERS = [...'RWDELP'];

export const accessBits = (letters: string): number =>
  LETTERS.reduce((bits, letter, index) => (letters.includes(letter) ? bits | (1 << index) : bits), 0);

export const accessLetters = (bits: number): string => LETTERS.filter((_, index) => bits & (1 << index)).join('');

export function accessOf(user: User, sord: Sord): number {
  if (user.administrator) return FULL_ACCESS;
  return sord.acl.reduce((bits, { id, access }) => (id === EVERYONE.id || id === user.id ? bits | access : bits), 0);
}

export const hasRight = (user: User, right: keyof typeof RIGHTS, sord: Sord): boolean =>
  (accessOf(user, sord) & RIGHTS[right]) !== 0;

export function checkRight(user: User, right: keyof typeof RIGHTS, sord: Sord): void {
  if (hasRight(user, right, sord)) return;
  throw new IxError(CODES.ACCESS_DENIED, `${user.name} lacks the permission "${right}" on object ${sord.id}.`);
}

/** A lock belongs to a user, not to a session. */
export function checkLock(user: User, { id, lockedBy }: { id: number | string; lockedBy?: string }): void {
  if (lockedBy === undefined || lockedBy === user.name) return;
  throw new IxError(CODES.LOCKED, `Object ${id} is locked by ${lockedBy}.`);
}
