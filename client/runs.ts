import type { Client, WorkflowExecutionDescription } from '@temporalio/client';
import type { BlobStore } from '../adapters/blobs/types';
import { GRPC, hasGrpcStatus } from '../adapters/temporal/connect';
import { readArguments } from '../adapters/temporal/history';
import { briefly, findRun } from '../adapters/temporal/run-search';
import { isOpen } from '../adapters/temporal/summary';
import { TemporalUnreachableError } from '../contract/errors';
import { SEARCH_ATTRIBUTES, SUBMISSION_WORKFLOW, UI_URL_DATA, workflowIdOf } from '../contract/names';
import { isWellFormed } from '../contract/well-formed';
import { ForeignSubmissionError, SubmissionNotFoundError } from './errors';

export { isOpen };

/** What the client's functions share. */
export interface ClientContext {
  temporal: Client;
  address: string;
  taskQueue: string;
  /** The store is opened when the first attachment needs it. */
  blobs(): Promise<BlobStore>;
}

export type Run = WorkflowExecutionDescription;

const DEFAULT_UI_PORT = 8233;

/** Makes a short request with a deadline, so that an unreachable Temporal causes a clear error instead of a hang. */
export async function callTemporal<T>(
  context: ClientContext,
  request: () => Promise<T>,
  deadlineMs?: number,
): Promise<T> {
  return explainOutage(context, briefly(context.temporal, request, deadlineMs));
}

export async function explainOutage<T>({ address }: ClientContext, answer: Promise<T>): Promise<T> {
  try {
    return await answer;
  } catch (error) {
    if (!hasGrpcStatus(error, GRPC.unavailable, GRPC.deadlineExceeded)) throw error;
    throw new TemporalUnreachableError(address, (error as Error).cause ?? error);
  }
}

/** Refuses the submission of another installation in the same namespace. */
export async function latestRun(context: ClientContext, id: string): Promise<Run> {
  const run = await latestRunOnAnyQueue(context, id);
  if (run.taskQueue !== context.taskQueue) throw new ForeignSubmissionError(id, run.taskQueue, context.taskQueue);
  return run;
}

/** The bare id is tried too, for a caller that started the workflow under an id without the prefix. */
export async function latestRunOnAnyQueue(context: ClientContext, id: string): Promise<Run> {
  // Such an id cannot be sent, or would arrive as another one.
  if (!isWellFormed(id)) throw new SubmissionNotFoundError(id);
  for (const workflowId of [workflowIdOf(id), id]) {
    const run = await describeRun(context, workflowId).catch((error) => {
      // Temporal refuses an id that is empty or too long, so no run has it.
      if (!hasGrpcStatus(error, GRPC.invalidArgument)) throw error;
    });
    if (run?.type === SUBMISSION_WORKFLOW) return run;
  }
  throw new SubmissionNotFoundError(id);
}

export function describeRun(context: ClientContext, workflowId: string): Promise<Run | undefined> {
  return explainOutage(context, findRun(context.temporal, workflowId));
}

export function isPaused(run: Pick<Run, 'status'>): boolean {
  return run.status.name === 'PAUSED';
}

export function isBlocked(run: Pick<Run, 'status' | 'typedSearchAttributes'>): boolean {
  return isOpen(run) && run.typedSearchAttributes.get(SEARCH_ATTRIBUTES.status) === 'blocked';
}

export async function historyUrl(context: ClientContext, id: string, uiUrl?: string): Promise<string> {
  const { namespace } = context.temporal.options;
  const [{ workflowId, runId }, ui] = await Promise.all([latestRun(context, id), uiUrl ?? findUi(context)]);
  const path = ['namespaces', namespace, 'workflows', workflowId, runId, 'timeline'].map(encodeURIComponent).join('/');
  return `${ui.replace(/\/$/, '')}/${path}`;
}

async function findUi(context: ClientContext): Promise<string> {
  const { workflowService, options } = context.temporal;
  const { namespaceInfo } = await callTemporal(context, () =>
    workflowService.describeNamespace({ namespace: options.namespace }),
  );
  const host = context.address.replace(/:\d+$/, '');
  const isCloud = /\.(tmprl\.cloud|api\.temporal\.io)$/.test(host);
  return (
    namespaceInfo?.data?.[UI_URL_DATA] ?? (isCloud ? 'https://cloud.temporal.io' : `http://${host}:${DEFAULT_UI_PORT}`)
  );
}

export function workflowArgumentsOf(context: ClientContext, run: Run): Promise<unknown[]> {
  return callTemporal(context, () => readArguments(context.temporal, run));
}
