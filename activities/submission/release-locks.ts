import { cancellationSignal, log } from '@temporalio/activity';
import { EloError, findSord } from '../../adapters/elo';
import type { LockNote } from '../../adapters/store';
import type { Dependencies } from '../dependencies';
import { releaseNoted } from './elo-lock';
import { ixFor } from './step-context';
import { OBJECT_PART, resolveIntent, unresolvedIntent } from './write-intents';
import { withLeases } from './write-once';

/** Releases each noted lock of the connection that no step is using and that guards no unsettled write. */
export async function releaseLocks(dependencies: Dependencies, connection: string): Promise<{ remaining: number }> {
  const notes = (await dependencies.store.eloLocks.list()).filter((note) => note.connection === connection);
  const failures: string[] = [];
  let remaining = 0;
  for (const note of notes) {
    cancellationSignal().throwIfAborted();
    try {
      if (!(await releaseIfIdle(dependencies, note))) remaining++;
    } catch (error) {
      failures.push(`${note.guid}, locked as "${note.account}": ${(error as Error).message}`);
    }
  }
  if (failures.length === 0) return { remaining };
  // Whatever the cause, it is worth trying again: it may be mended, or an administrator may release the lock.
  const message = `Pilcrow may still hold ${failures.length} lock(s) in ELO that it cannot release. ${failures[0]}`;
  throw new EloError('unavailable', 'elo-lock-kept', message);
}

function releaseIfIdle(dependencies: Dependencies, { connection, guid }: LockNote): Promise<boolean> {
  const context = { ...dependencies, ix: ixFor(dependencies, connection, undefined) };
  const { ix, store } = context;
  return withLeases(context, [{ scope: guid, name: OBJECT_PART }], {
    whileWaiting: async () => ({ done: false }),
    async work() {
      const note = await store.eloLocks.find(connection, guid);
      if (!note) return true;
      const intent = await unresolvedIntent(context, guid, OBJECT_PART);
      const sord = await findSord(ix, guid);
      // The outcome of a write is found out first, because no person can have changed its values under the lock.
      if (intent) await resolveIntent(context, intent, sord);
      await releaseNoted(context, ix, note, sord);
      log.info('A lock that a step had left in ELO is gone', { guid, connection });
      return true;
    },
  });
}
