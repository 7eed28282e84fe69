import { activityInfo } from '@temporalio/activity';
import {
  EloError,
  findSord,
  type Ix,
  isLocked,
  isLockedBy,
  LOCKED,
  lockSord,
  type Sord,
  unlockIfOwn,
} from '../../adapters/elo';
import type { LockNote } from '../../adapters/store';
import { lockingSignal } from '../../contract/messages';
import { LOCK_WATCH_WORKFLOW, singletonIdOf } from '../../contract/names';
import type { Dependencies } from '../dependencies';
import { ixFor, type StepContext } from './step-context';
import { OBJECT_PART, unresolvedIntent } from './write-intents';

export interface EloLock {
  /** Locks the object that was just read as `seen`, and returns it as it is under the lock. */
  acquire(seen: Sord): Promise<Sord>;
  /** Call after the check-in, which has released the lock. */
  checkedIn(): void;
}

/**
 * Lets `work` keep people from editing an object between its read and its write. The caller holds the object's lease,
 * because ELO's lock does not separate Pilcrow's workers, who share one account. A lock that an earlier attempt has left
 * is taken over, and whatever this cannot release is left to `lockWatch`.
 */
export async function withEloLock<T>(step: StepContext, guid: string, work: (lock: EloLock) => Promise<T>): Promise<T> {
  const { store, ix, scope } = step;
  let note = await store.eloLocks.find(scope.connection, guid);
  let isReleased = false;
  // A cancelled attempt has to release its lock too. This is made now, since the configured account may change meanwhile.
  const unabortable = ixFor(step, scope.connection, scope.retriedAt, new AbortController().signal);

  async function acquire(seen: Sord): Promise<Sord> {
    if (!note && isLocked(seen)) throw lockedError(seen, ix.account);
    note ??= { connection: scope.connection, guid, account: ix.account };
    await store.eloLocks.add(note);
    await ix.cached('lock watch', () => wakeLockWatch(step, scope.connection));
    return lockSord(ix, guid);
  }

  async function release(): Promise<void> {
    if (!note) return;
    try {
      if (isReleased) await store.eloLocks.remove(note);
      // A person who got in before a write's outcome is known would make it look landed. The watch finds that out first.
      else if (await unresolvedIntent(step, guid, OBJECT_PART)) await leaveToWatch();
      else await releaseNoted(step, unabortable, note, await findSord(unabortable, guid));
    } catch (error) {
      await leaveToWatch();
      // An unanswered request has to keep the lease, or it could land under the next holder's lock.
      if (isUnanswered(error)) throw error;
    }
  }

  /** Someone may have terminated the watch since it was last woken. */
  async function leaveToWatch(): Promise<void> {
    if (note) await wakeLockWatch(step, scope.connection).catch(() => undefined);
  }

  let result: T;
  try {
    result = await work({
      acquire,
      checkedIn() {
        isReleased = true;
      },
    });
  } catch (error) {
    // The lock stays while an unanswered write may still land, so that this write cannot undo a person's edit.
    await (isUnanswered(error) ? leaveToWatch() : release());
    throw error;
  }
  await release();
  return result;
}

/** `sord` is the noted object as it was just read, under its lease. */
export async function releaseNoted(
  { store }: Pick<Dependencies, 'store'>,
  ix: Ix,
  note: LockNote,
  sord: Sord | undefined,
): Promise<void> {
  if (sord) await unlockIfOwn(ix, sord, note.account);
  await store.eloLocks.remove(note);
}

export async function wakeLockWatch({ temporal }: Dependencies, connection: string): Promise<void> {
  const { taskQueue } = activityInfo();
  await temporal.workflow.signalWithStart(LOCK_WATCH_WORKFLOW, {
    workflowId: singletonIdOf(LOCK_WATCH_WORKFLOW, taskQueue, connection),
    taskQueue,
    args: [connection],
    signal: lockingSignal,
  });
}

/** A lock of Pilcrow's own account is a person's too, unless it is noted: someone may work under that account. */
function lockedError(sord: Sord, account: string): EloError {
  const locked = `"${sord.name}" (id ${sord.id}) is locked in ELO by ${sord.lockName || `the user ${sord.lockId}`}`;
  const hint = isLockedBy(sord, account)
    ? ', the account of this connection, but Pilcrow has no note of that lock'
    : '';
  return new EloError('unavailable', LOCKED, `${locked}${hint}.`);
}

function isUnanswered(error: unknown): boolean {
  return error instanceof EloError && error.mayHaveWritten;
}
