import { setTimeout as sleep } from 'node:timers/promises';
import { reportFromResult } from '../adapters/temporal/history-causes';
import { workflowIdOf } from '../contract/names';
import type { Report } from '../contract/report';
import { NoWorkerError } from './errors';
import { reportOfRun } from './report';
import { type ClientContext, isBlocked, isOpen, isPaused, latestRun } from './runs';
import { createWorkerCheck, hasStarted } from './workers';

export interface WaitOptions {
  /** Called with the report as it changes. This polls a query, so leave it out where nobody is watching. */
  onProgress?: (report: Report) => void;
  /** Ends the wait, not the submission. */
  signal?: AbortSignal;
  /** Go on waiting while no worker runs, rather than fail with a `NoWorkerError`. */
  patient?: boolean;
}

const POLL_MS = { watched: 150, unwatched: 1_000, longest: 5_000 };

/** Resolves as soon as the submission has ended, is blocked or is paused. */
export async function waitForOutcome(context: ClientContext, id: string, options: WaitOptions): Promise<Report> {
  const { temporal } = context;
  const done = new AbortController();
  const signal = options.signal ? AbortSignal.any([options.signal, done.signal]) : done.signal;
  // A long poll reports the end of the run. Temporal has none for a blocked run, so `poll` checks for that.
  const ended = temporal
    .withAbortSignal(signal, () => reportFromResult(temporal.workflow.getHandle(workflowIdOf(id)).result()))
    .catch(() => undefined)
    .then(async (report) => {
      if (!report) return new Promise<never>(() => undefined);
      // A result does not say which task queue it comes from. This throws if it is another installation's.
      await latestRun(context, id);
      return report;
    });
  try {
    const report = await Promise.race([ended, poll(context, id, { ...options, signal })]);
    options.onProgress?.(report);
    return report;
  } finally {
    done.abort();
  }
}

async function poll(context: ClientContext, id: string, { onProgress, signal, patient }: WaitOptions): Promise<Report> {
  const began = Date.now();
  const requireWorker = createWorkerCheck(context);
  for (;;) {
    const shortest = onProgress ? POLL_MS.watched : POLL_MS.unwatched;
    await sleep(Math.min(Math.max((Date.now() - began) / 4, shortest), POLL_MS.longest), undefined, { signal });
    const run = await latestRun(context, id);
    try {
      if (!isOpen(run) || isBlocked(run) || isPaused(run) || (onProgress && hasStarted(run))) {
        const report = await reportOfRun(context, run);
        signal?.throwIfAborted();
        if (report.status !== 'running') return report;
        onProgress?.(report);
      }
    } catch (error) {
      if (!(error instanceof NoWorkerError)) throw error;
    }
    if (!patient) await requireWorker(run);
  }
}
