import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { ApplicationFailure, WorkflowFailedError, type WorkflowHandle } from '@temporalio/client';
import { GRPC, hasGrpcStatus } from '../adapters/temporal/connect';
import type { ReindexProgress } from '../contract/entries';
import { progressQuery } from '../contract/messages';
import { REFUSAL, REINDEX_WORKFLOW, singletonIdOf } from '../contract/names';
import { toWellFormed } from '../contract/well-formed';
import { RequestFailedError } from './errors';
import { retryingSteps } from './report';
import { type ClientContext, callTemporal, type Run } from './runs';
import { createWorkerCheck, hasStarted } from './workers';

const POLL_MS = 1_000;

export async function runShortWorkflow<T>(
  context: ClientContext,
  workflowType: string,
  ...args: unknown[]
): Promise<T> {
  const options = { workflowId: `${workflowType}/${randomUUID()}`, taskQueue: context.taskQueue, args };
  return resultOf(context, await callTemporal(context, () => context.temporal.workflow.start(workflowType, options)));
}

/** If a manual reindex of the source is running already, this waits for it instead of starting another. */
export async function runReindex(
  context: ClientContext,
  source: string,
  onProgress?: (progress: ReindexProgress) => void,
): Promise<ReindexProgress> {
  if (typeof source !== 'string') throw new RequestFailedError(REFUSAL, 'A reindex needs the name of a source.');
  const { temporal, taskQueue } = context;
  const workflowId = singletonIdOf(REINDEX_WORKFLOW, taskQueue, toWellFormed(source));
  const handle = await callTemporal(context, () =>
    temporal.workflow.start(REINDEX_WORKFLOW, {
      workflowId,
      taskQueue,
      args: [{ source }],
      workflowIdConflictPolicy: 'USE_EXISTING',
    }),
  ).catch((error) => {
    // The source's name is part of the workflow id, whose length Temporal limits.
    if (!hasGrpcStatus(error, GRPC.invalidArgument)) throw error;
    throw new RequestFailedError(
      REFUSAL,
      `Temporal refuses a reindex of this source: ${error.cause?.details ?? error.message}`,
    );
  });
  // A failed query only loses one progress update. `resultOf` checks separately that a worker is running.
  const showProgress = (run: Run): Promise<void> =>
    Promise.all([callTemporal(context, () => handle.query(progressQuery)), retryingSteps(context, run)]).then(
      ([progress, retrying]) => onProgress?.({ ...progress, retrying }),
      () => undefined,
    );
  return resultOf(context, handle, onProgress && showProgress);
}

export async function resultOf<T>(
  context: ClientContext,
  handle: WorkflowHandle,
  onPoll?: (run: Run) => Promise<void>,
): Promise<T> {
  const done = new AbortController();
  async function watch(): Promise<never> {
    const requireWorker = createWorkerCheck(context);
    for (;;) {
      await sleep(POLL_MS, undefined, { signal: done.signal });
      const run = await callTemporal(context, () => handle.describe());
      await requireWorker(run);
      if (hasStarted(run)) await onPoll?.(run);
    }
  }
  try {
    return await Promise.race([context.temporal.withAbortSignal(done.signal, () => handle.result()), watch()]);
  } catch (error) {
    if (!(error instanceof WorkflowFailedError)) throw error;
    let cause: Error = error;
    while (cause.cause instanceof Error && !(cause instanceof ApplicationFailure)) cause = cause.cause;
    throw new RequestFailedError(
      cause instanceof ApplicationFailure ? (cause.type ?? REFUSAL) : 'interrupted',
      cause.message,
    );
  } finally {
    done.abort();
  }
}
