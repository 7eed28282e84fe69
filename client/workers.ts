import { hasBacklog, lastPollOf, POLL_CYCLE_MS } from '../adapters/temporal/pollers';
import { NoWorkerError } from './errors';
import { type ClientContext, explainOutage, type Run } from './runs';

/** Whether any worker has polled the task queue for workflow tasks since `since`. */
export async function hasWorker(
  context: ClientContext,
  name: string,
  since = new Date(Date.now() - POLL_CYCLE_MS),
): Promise<boolean> {
  return (await explainOutage(context, lastPollOf(context.temporal, name))) >= since.getTime();
}

/** How long a history may stay unchanged before the client checks for a worker. `later` allows for a restart. */
const STALL_MS = { atFirst: 5_000, later: 30_000 };

/** Returns a check to call on each poll of a run. It throws once the run has stalled because no worker is running. */
export function createWorkerCheck(context: ClientContext): (run: Run) => Promise<void> {
  let lastChange = { historyLength: 0, at: 0 };
  return async (run) => {
    if (run.historyLength !== lastChange.historyLength)
      lastChange = { historyLength: run.historyLength, at: Date.now() };
    if (Date.now() - lastChange.at < (hasStarted(run) ? STALL_MS.later : STALL_MS.atFirst)) return;
    // A live worker takes a first task at once, so older polls prove nothing. But a busy Temporal may not have offered it yet.
    const isOnOffer =
      !hasStarted(run) && (await explainOutage(context, hasBacklog(context.temporal, run.taskQueue))) !== false;
    if (!(await hasWorker(context, run.taskQueue, isOnOffer ? run.startTime : undefined)))
      throw new NoWorkerError(run.taskQueue);
  };
}

/** Whether a worker has picked the run up. Until then its history has two events: the start and the first task. */
export function hasStarted({ historyLength }: Run): boolean {
  return historyLength > 2;
}
