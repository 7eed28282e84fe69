// Lets a submission go on that only a missing or corrupt file has held up.
import { setTimeout as sleep } from 'node:timers/promises';
import { SEARCH_ATTRIBUTES, submissionIdOf } from '../contract/names';
import type { Problem, Report } from '../contract/report';
import { SKIPPED_BY_OPERATOR } from '../contract/resumption';
import { sendCommand } from './commands';
import { CommandRefusedError, NoWorkerError } from './errors';
import { reportOfRun } from './report';
import { type ClientContext, isBlocked, isOpen, latestRun, type Run } from './runs';
import { hasWorker } from './workers';

const POLL_MS = 150;

/** Judges by the search attributes, which need no worker. */
export function mayBeHeldUp(run: Run): boolean {
  if (!isBlocked(run)) return run.status.name === 'COMPLETED' || run.status.name === 'FAILED';
  const step = run.typedSearchAttributes.get(SEARCH_ATTRIBUTES.blockedStep);
  return step === 'validate' || step === 'uploadAttachment';
}

/** A new run would undo an operator's abandon, cancellation, termination or skip, so those are left to an operator. */
export function isHeldUp({ status, errors, warnings }: Report): boolean {
  const isAboutFile = ({ code }: Problem): boolean => code === 'blob-missing' || code === 'blob-corrupt';
  if (status === 'blocked') return errors.some(isAboutFile);
  if (warnings.some(({ code }) => code === SKIPPED_BY_OPERATOR)) return false;
  // 0.1.0 only warned of such a file.
  if (status === 'filed-with-warnings') return warnings.some(isAboutFile);
  const wasStopped = errors.some(({ code }) => ['abandoned', 'cancelled', 'terminated'].includes(code));
  return status === 'failed' && !wasStopped && errors.some(isAboutFile);
}

/** Nothing if the report needs a worker and none is running. */
export async function reportIfAvailable(context: ClientContext, run: Run): Promise<Report | undefined> {
  if (isOpen(run) && !(await hasWorker(context, run.taskQueue))) return undefined;
  return reportOfRun(context, run).catch((error) => {
    if (error instanceof NoWorkerError) return undefined;
    throw error;
  });
}

/** Resolves to false if someone else was quicker. Without a worker, Temporal keeps the signal for the next one. */
export async function retry(context: ClientContext, { workflowId }: Run): Promise<boolean> {
  try {
    await sendCommand(context, submissionIdOf(workflowId), 'retry');
    return true;
  } catch (error) {
    if (error instanceof CommandRefusedError) return false;
    if (error instanceof NoWorkerError) return true;
    throw error;
  }
}

/**
 * Retries once if a file holds the submission up, now or within `watchMs`: a step may have missed the file just before
 * it was restored. Resolves to the last report, once the run has stopped, `isSettled` holds or the time is over.
 */
export async function goOn(
  context: ClientContext,
  run: Run,
  watchMs: number,
  isSettled: (report: Report, hasRetried: boolean) => boolean,
): Promise<Report | undefined> {
  const deadline = performance.now() + watchMs;
  let hasRetried = false;
  for (;;) {
    const report = await reportIfAvailable(context, await latestRun(context, submissionIdOf(run.workflowId)));
    if (!report) return undefined;
    const isLate = performance.now() > deadline;
    if (!hasRetried && isHeldUp(report)) {
      hasRetried = await retry(context, run);
      if (!hasRetried && isLate) return undefined;
    } else if (report.status !== 'running' || isSettled(report, hasRetried) || isLate) {
      return report;
    } else {
      await sleep(POLL_MS);
    }
  }
}
