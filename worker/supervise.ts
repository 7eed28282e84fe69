import { setTimeout as sleep } from 'node:timers/promises';
import type { Worker } from '@temporalio/worker';
import { WorkerFailedError } from '../contract/errors';

export interface Supervised {
  /** Settles when the workers have stopped and `release` has run, or have had their time for it. */
  stopped: Promise<void>;
  shutdown(): Promise<void>;
}

const CHECK_EVERY_MS = 250;
/** After a failure, what is still running gets this long, and so does closing. Temporal repeats what is cut off. */
const AFTER_FAILURE_MS = 5_000;
/** How long activities get to end once the grace time is over and they have been cancelled. */
const AFTER_GRACE_MS = 30_000;

/**
 * Runs the workers until they are shut down or one fails. After a fatal error the SDK may wait for ever for a task that
 * it has dropped, so `run()` alone cannot be relied on to end.
 */
export function supervise(workers: Worker[], graceMs: number, release: () => Promise<void>): Supervised {
  let shutdownAt: number | undefined;
  const stopAll = (): void => {
    for (const worker of workers) if (worker.getState() === 'RUNNING') worker.shutdown();
  };
  const runs = workers.map((worker) => worker.run());
  let runError: Error | undefined;
  const ended = Promise.all(runs.map((run) => run.catch((error) => (runError ??= error))));

  /** The SDK has no event for its state. It shuts a worker down by itself only after a fatal error. */
  function failure(): string | undefined {
    const states = workers.map((worker) => worker.getState());
    const hasStoppedUnasked = shutdownAt === undefined && states.some((state) => state !== 'RUNNING');
    if (runError || states.includes('FAILED') || hasStoppedUnasked) return 'The worker has failed';
    const isOverdue = shutdownAt !== undefined && performance.now() - shutdownAt > graceMs + AFTER_GRACE_MS;
    return isOverdue ? 'The worker did not shut down in time' : undefined;
  }

  async function watch(): Promise<void> {
    let hasEnded = false;
    let reason: string | undefined;
    const ending = ended.then(() => (hasEnded = true));
    while (!hasEnded && !reason) {
      // Each race leaves a listener on `ending`, which must not pile up over the worker's whole life.
      await (shutdownAt === undefined ? sleep(CHECK_EVERY_MS) : within(CHECK_EVERY_MS, ending));
      reason = failure();
    }
    if (!reason) return release();

    stopAll();
    await within(AFTER_FAILURE_MS, ended);
    // The connection refuses to close under a worker that hangs. That error would only hide the first.
    await within(AFTER_FAILURE_MS, Promise.allSettled([release()]));
    const message = runError ? `${reason}: ${runError.message}` : `${reason}. Its log has the details.`;
    throw new WorkerFailedError(message, { cause: runError });
  }

  const stopped = watch();
  return {
    stopped,
    shutdown() {
      if (!failure()) shutdownAt ??= performance.now();
      stopAll();
      return stopped;
    },
  };
}

async function within(ms: number, work: Promise<unknown>): Promise<void> {
  const timer = new AbortController();
  await Promise.race([work, sleep(ms, undefined, { signal: timer.signal })]).finally(() => timer.abort());
}
