import { PERSON } from './archive';
import type { Findings } from './findings';
import type { Entry } from './journal';

/** How long Pilcrow may keep a lock while it sends no request about the folder. */
export interface LockLimit {
  idleMs: number;
  /** When a worker, ELO or Temporal was down. A lock that was held then may stay for that long too, and for `recoveryMs`. */
  disruptions: { from: number; to: number }[];
  recoveryMs: number;
}

/** Follows the lock of one folder. Whether a lock is left at the end shows in the archive. */
export function auditLocks(folder: string, events: Entry[], limit: LockLimit, findings: Findings): void {
  let lock: { holder: string; usedAt: number; hasKeptPilcrowOut?: boolean; isOrphaned?: boolean } | undefined;

  for (const event of events) {
    const time = Date.parse(event.time);
    const isPilcrows = (event.type === 'lock' || event.type === 'requested') && event.user !== PERSON;
    if (lock?.holder === PERSON && isPilcrows) {
      if (event.type === 'lock') findings.add('lock broken', `Pilcrow took ${PERSON}'s lock off ${folder}`);
      else lock.hasKeptPilcrowOut ||= event.purpose !== 'read';
    } else if (lock && isPilcrows) {
      const [idleMs, allowedMs] = [time - lock.usedAt, allowanceOf(limit, lock.usedAt, time)];
      if (idleMs > allowedMs) {
        findings.add('lock kept', `Pilcrow left ${folder} locked for ${idleMs} ms, where ${allowedMs} are allowed`);
      }
      findings.longestIdleLockMs = Math.max(findings.longestIdleLockMs, idleMs);
      lock.usedAt = time;
    }

    if (lock && lock.holder !== PERSON) {
      if (event.type === 'interrupted' && event.how === 'terminated') lock.isOrphaned = true;
      // A step that writes has taken the lock over.
      if (event.type === 'written') lock.isOrphaned = false;
    }
    if (event.type !== 'lock') continue;
    if (lock?.hasKeptPilcrowOut) findings.count("Pilcrow waited for a person's lock");
    if (lock?.isOrphaned) findings.count("a terminated run's lock was released");
    lock = event.holder === null ? undefined : { holder: event.holder, usedAt: time };
  }
}

function allowanceOf({ idleMs, disruptions, recoveryMs }: LockLimit, since: number, until: number): number {
  const met = disruptions.filter(({ from, to }) => from <= until && to >= since);
  return met.reduce((sum, { from, to }) => sum + (to - from) + recoveryMs, idleMs);
}
