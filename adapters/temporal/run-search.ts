import {
  type Client,
  type WorkflowExecutionDescription,
  type WorkflowExecutionInfo,
  WorkflowNotFoundError,
} from '@temporalio/client';
import { isQueryable } from './connect';

export type ListedRun = Omit<WorkflowExecutionInfo, 'raw'>;

const PAGE_SIZE = 100;
const REQUEST_DEADLINE_MS = 15_000;

/** Gives one request a deadline, so that an unreachable Temporal causes an error instead of a hang. */
export function briefly<T>(temporal: Client, request: () => Promise<T>, deadlineMs = REQUEST_DEADLINE_MS): Promise<T> {
  return temporal.withDeadline(Date.now() + deadlineMs, request);
}

export async function* pages(temporal: Client, query: string): AsyncIterable<ListedRun[]> {
  const runs = temporal.workflow.list({ query, pageSize: PAGE_SIZE })[Symbol.asyncIterator]();
  for (let isLast = false; !isLast; ) {
    const page: ListedRun[] = [];
    while (!isLast && page.length < PAGE_SIZE) {
      const next = await briefly(temporal, () => runs.next());
      if (next.done) isLast = true;
      else page.push(next.value);
    }
    yield page;
  }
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
