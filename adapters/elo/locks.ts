// ELO's lock on an object belongs to a user, who may take it again, and it stays until that user releases it.
import type { Ix } from './connection';
import { LOCK } from './constants';
import { hasCode, LOCKED, throwAfterWrite, UNANSWERED } from './errors';
import { findSord, isLocked, requirePresent, type Sord } from './sords';

export function isLockedBy(sord: Sord, account: string): boolean {
  return isLocked(sord) && sord.lockName?.toLowerCase() === account.toLowerCase();
}

/** Locks the object and returns it as it is under that lock. Another user's lock is never broken. */
export async function lockSord(ix: Ix, guid: string): Promise<Sord> {
  try {
    return requirePresent(await findSord(ix, guid, LOCK), guid);
  } catch (error) {
    // This checkout is a write, which ELO may carry out although no answer came.
    if (hasCode(error, ...UNANSWERED)) throwAfterWrite(error);
    throw error;
  }
}

/** Releases the lock if `account` has it, and leaves anyone else's. */
export async function unlockIfOwn(ix: Ix, sord: Sord, account: string): Promise<void> {
  if (!isLocked(sord)) return;
  // ELO may know the account by another name than its login, as with a directory service. Only the holder can lock again.
  if (!isLockedBy(sord, account) && !(await canLock(ix, sord))) return;
  const sordZ = (await ix.constants()).sord.onlyUnlock;
  await ix.call('checkinSord', { sord: { id: sord.id, guid: sord.guid }, sordZ, unlockZ: LOCK });
}

async function canLock(ix: Ix, sord: Sord): Promise<boolean> {
  try {
    await lockSord(ix, sord.guid);
    return true;
  } catch (error) {
    if (hasCode(error, LOCKED)) return false;
    throw error;
  }
}
