import { condition, continueAsNew, proxyActivities, setHandler, sleep, workflowInfo } from '@temporalio/workflow';
import type { Activities } from '../../activities';
import { lockingSignal } from '../../contract/messages';
import { LONG_RETRY } from '../activity-options';
import { isName, refuseUnless } from '../input-checks';

const CHECK_EVERY = '10 seconds';
/** A worker that keeps taking locks signals every half minute, so this covers each lock that it takes. */
const STAY_MS = 60_000;
const HISTORY_LIMIT = 250;
/** A run ends here even if its check has not. Temporal limits a run's signals, and no step could take a lock after that. */
const HARD_HISTORY_LIMIT = 2 * HISTORY_LIMIT;

const { releaseLocks } = proxyActivities<Activities>({
  summary: 'Release the locks that were left in ELO',
  // A lock stays in ELO for ever, so the retries have no end either.
  startToCloseTimeout: '1 hour',
  heartbeatTimeout: LONG_RETRY.heartbeatTimeout,
  // A lock that cannot be released must not delay the check of the others.
  retry: { maximumInterval: CHECK_EVERY },
});

/**
 * Releases the ELO locks that steps have left behind, because their worker died, their run was terminated or ELO did
 * not answer. It runs while a connection's locks are in use, and until none of them is left.
 */
export async function lockWatch(connection: string): Promise<void> {
  refuseUnless(isName(connection), 'the id of a connection');
  let signalledAt = Date.now();
  setHandler(
    lockingSignal,
    () => {
      signalledAt = Date.now();
    },
    { description: 'Locks are being taken, so stay' },
  );

  const overflow = condition(() => workflowInfo().historyLength >= HARD_HISTORY_LIMIT);
  while (workflowInfo().historyLength < HISTORY_LIMIT) {
    await sleep(CHECK_EVERY, { summary: 'Until the next check' });
    const checkedAt = Date.now();
    const result = await Promise.race([releaseLocks(connection), overflow]);
    if (result?.remaining === 0 && checkedAt > signalledAt + STAY_MS) return;
  }
  await continueAsNew<typeof lockWatch>(connection);
}
