import { checkPermission } from '../archive/access';
import type { User } from '../archive/accounts';
import type { Locks, Sord } from '../archive/records';
import { CODES, IxError } from '../errors';
import { LOCK, selects } from './constants';
import type { MethodContext } from './state';

// A lock belongs to a user, not to a session, and never expires.

type Part = keyof Locks;

const BOTH: Part[] = ['sord', 'document'];

const lockedError = (id: number | string, holder: string): IxError =>
  new IxError(CODES.LOCKED, `Object ${id} is locked by ${holder}.`);

/** Refuses unless `mode` lets the user take or release a lock that `holder` has. */
export function checkHolder(
  user: User,
  id: number | string,
  holder: string | undefined,
  mode: bigint = LOCK.YES,
): void {
  if (selects(mode, LOCK.FORCE)) {
    if (!user.administrator) throw new IxError(CODES.ACCESS_DENIED, 'Only an administrator may force a lock.');
  } else if (holder !== undefined && (holder !== user.name || selects(mode, LOCK.IF_FREE))) {
    throw lockedError(id, holder);
  }
}

/** Refuses if another user holds one of these locks. */
export function checkLock(user: User, sord: Sord, parts: Part[] = BOTH): void {
  for (const part of parts) checkHolder(user, sord.id, sord.locks[part]);
}

export const isLockedFor = (user: User, { locks }: Sord): boolean =>
  BOTH.some((part) => (locks[part] ?? user.name) !== user.name);

export function withLock({ ix, user }: MethodContext, sord: Sord, lockZ: bigint): Sord {
  checkPermission(user, 'write', sord);
  return setHolder(user, sord, ix.oddities.refusesOwnLock ? lockZ | LOCK.IF_FREE : lockZ, user.name);
}

/** `unlockZ` on a write means "unlock", and fails as the same mode would fail to lock. */
export function withoutLock({ user }: MethodContext, sord: Sord, unlockZ: bigint | undefined): Sord {
  return unlockZ ? setHolder(user, sord, unlockMode(unlockZ), undefined) : sord;
}

/** IF_FREE releases as YES does. */
export const unlockMode = (unlockZ: bigint): bigint => unlockZ & ~LOCK.IF_FREE;

function setHolder(user: User, sord: Sord, mode: bigint, holder: string | undefined): Sord {
  const named = BOTH.filter((part) => selects(mode, part === 'sord' ? LOCK.SORD : LOCK.DOC));
  const locks = { ...sord.locks };
  for (const part of named.length === 0 || selects(mode, LOCK.YES) ? BOTH : named) {
    checkHolder(user, sord.id, locks[part], mode);
    locks[part] = holder;
  }
  return { ...sord, locks };
}
