import {
  type Client,
  isGrpcServiceError,
  ServiceError,
  type WorkflowExecutionDescription,
  type WorkflowExecutionInfo,
  WorkflowNotFoundError,
} from '@temporalio/client';
import { executionInfoFromRaw } from '@temporalio/client/lib/helpers';
import { isQueryable } from './connect';
import { UndecryptableError } from './encryption';

export interface ListedRun extends Omit<WorkflowExecutionInfo, 'raw'> {
  /** Why its memo is missing. */
  undecryptable?: UndecryptableError;
}

const PAGE_SIZE = 100;
const REQUEST_DEADLINE_MS = 15_000;

/** Gives one request a deadline, so that an unreachable Temporal causes an error instead of a hang. */
export function briefly<T>(temporal: Client, request: () => Promise<T>, deadlineMs = REQUEST_DEADLINE_MS): Promise<T> {
  return temporal.withDeadline(Date.now() + deadlineMs, request);
}

/** The SDK's own list would end at the first memo that cannot be decrypted, and so hide every other run. */
export async function* pages(temporal: Client, query: string): AsyncIterable<ListedRun[]> {
  const { namespace, loadedDataConverter } = temporal.options;
  const decode = (raw: WorkflowExecutionInfo['raw']): Promise<ListedRun> =>
    executionInfoFromRaw(raw, loadedDataConverter, raw, namespace).catch(async (error) => {
      if (!(error instanceof UndecryptableError)) throw error;
      raw.memo = null;
      return { ...(await decode(raw)), undecryptable: error };
    });

  let nextPageToken: Uint8Array | undefined;
  do {
    const request = { namespace, query, pageSize: PAGE_SIZE, nextPageToken };
    const page = await briefly(temporal, () => temporal.workflowService.listWorkflowExecutions(request)).catch(
      (cause) =>
        Promise.reject(isGrpcServiceError(cause) ? new ServiceError('Failed to list workflows', { cause }) : cause),
    );
    yield await Promise.all(page.executions.map(decode));
    nextPageToken = page.nextPageToken;
  } while (nextPageToken?.length);
}

/** Drops the runs that a retry or Reset has replaced with a later one. */
export async function withoutSuperseded(temporal: Client, runs: ListedRun[]): Promise<ListedRun[]> {
  const endOf = (run: ListedRun): number => run.closeTime?.getTime() ?? Infinity;
  const lastEnd = new Map<string, number>();
  const recordEnd = (run: ListedRun | undefined): unknown =>
    run && lastEnd.set(run.workflowId, Math.max(endOf(run), lastEnd.get(run.workflowId) ?? 0));

  const ids = runs.filter((run) => run.closeTime).map((run) => run.workflowId);
  const literals = ids.filter(isQueryable).map((id) => `"${id}"`);
  if (literals.length > 0)
    for await (const page of pages(temporal, `WorkflowId IN (${literals.join(', ')})`)) page.forEach(recordEnd);
  for (const id of ids.filter((candidate) => !isQueryable(candidate))) recordEnd(await findRun(temporal, id));
  return runs.filter((run) => endOf(run) >= (lastEnd.get(run.workflowId) ?? 0));
}

export async function findRun(temporal: Client, workflowId: string): Promise<WorkflowExecutionDescription | undefined> {
  try {
    return await briefly(temporal, () => temporal.workflow.getHandle(workflowId).describe());
  } catch (error) {
    if (error instanceof WorkflowNotFoundError) return undefined;
    throw error;
  }
}
