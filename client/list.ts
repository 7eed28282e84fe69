import type { WorkflowExecutionInfo } from '@temporalio/client';
import { GRPC, hasGrpcStatus, isQueryable } from '../adapters/temporal/connect';
import { UsageError } from '../contract/errors';
import { PROBLEM_MEMO, SEARCH_ATTRIBUTES, SUBMISSION_WORKFLOW, submissionIdOf } from '../contract/names';
import { STATUSES, type Status } from '../contract/report';
import { NoWorkerError } from './errors';
import { type ClientContext, callTemporal, describeRun, isOpen } from './runs';

export interface ListFilter {
  status?: Status;
  form?: string;
  limit?: number;
}

/** One line of a list. It comes from Temporal's search index, which needs no worker and may lag by a moment. */
export interface Summary {
  id: string;
  form: string;
  mode?: string;
  status: Status;
  blockedStep?: string;
  /** Why it is blocked, rejected or failed. */
  message?: string;
  startedAt: string;
}

type ListedRun = Omit<WorkflowExecutionInfo, 'raw'>;

const PAGE_SIZE = 100;
const STATUS = SEARCH_ATTRIBUTES.status.name;

/** The latest run of each submission, newest first. */
export async function listSubmissions(context: ClientContext, filter: ListFilter): Promise<Summary[]> {
  const { status, form, limit = Infinity } = filter;
  const { taskQueue } = context;
  if (status && !STATUSES.includes(status)) throw new UsageError(`A status is one of ${STATUSES.join(', ')}.`);
  const conditions = [
    `WorkflowType = "${SUBMISSION_WORKFLOW}"`,
    isQueryable(taskQueue) && `TaskQueue = "${taskQueue}"`,
    status && conditionFor(status),
    form !== undefined && isQueryable(form) && `${SEARCH_ATTRIBUTES.form.name} = "${form}"`,
  ];
  const summaries = new Map<string, Summary>();
  try {
    for await (const page of pages(context, conditions.filter(Boolean).join(' AND '))) {
      const ours = page.filter((hit) => hit.taskQueue === taskQueue);
      for (const summary of (await withoutSuperseded(context, ours)).map(summaryOf)) {
        if (summary.status === (status ?? summary.status) && summary.form === (form ?? summary.form))
          summaries.set(summary.id, summary);
      }
      if (summaries.size >= limit) break;
    }
  } catch (error) {
    // The search attributes exist once a worker has started.
    const cause = String((error as Error).cause);
    throw hasGrpcStatus(error, GRPC.invalidArgument) && /Pilcrow/.test(cause) ? new NoWorkerError(taskQueue) : error;
  }
  return [...summaries.values()].slice(0, limit);
}

/** A terminated or timed-out run keeps its last `PilcrowStatus`, so the query checks `ExecutionStatus` too. */
function conditionFor(status: Status): string {
  if (status === 'running') return 'ExecutionStatus = "Running"';
  if (status === 'blocked') return `ExecutionStatus = "Running" AND ${STATUS} = "blocked"`;
  if (status === 'failed')
    return `(${STATUS} = "failed" OR ExecutionStatus = "Terminated" OR ExecutionStatus = "TimedOut")`;
  return `${STATUS} = "${status}"`;
}

async function* pages(context: ClientContext, query: string): AsyncIterable<ListedRun[]> {
  const hits = context.temporal.workflow.list({ query, pageSize: PAGE_SIZE })[Symbol.asyncIterator]();
  for (let isLast = false; !isLast; ) {
    const page: ListedRun[] = [];
    while (!isLast && page.length < PAGE_SIZE) {
      const next = await callTemporal(context, () => hits.next());
      if (next.done) isLast = true;
      else page.push(next.value);
    }
    yield page;
  }
}

/** Drops the runs that a retry or Reset has replaced with a later one. */
async function withoutSuperseded(context: ClientContext, hits: ListedRun[]): Promise<ListedRun[]> {
  const endOf = (run: ListedRun): number => run.closeTime?.getTime() ?? Infinity;
  const lastEnd = new Map<string, number>();
  const recordEnd = (run: ListedRun | undefined): unknown =>
    run && lastEnd.set(run.workflowId, Math.max(endOf(run), lastEnd.get(run.workflowId) ?? 0));

  const ids = hits.filter((hit) => hit.closeTime).map((hit) => hit.workflowId);
  const literals = ids.filter(isQueryable).map((id) => `"${id}"`);
  if (literals.length > 0)
    for await (const page of pages(context, `WorkflowId IN (${literals.join(', ')})`)) page.forEach(recordEnd);
  for (const id of ids.filter((candidate) => !isQueryable(candidate))) recordEnd(await describeRun(context, id));
  return hits.filter((hit) => endOf(hit) >= (lastEnd.get(hit.workflowId) ?? 0));
}

function summaryOf(hit: ListedRun): Summary {
  const attributes = hit.typedSearchAttributes;
  const reported = (attributes.get(SEARCH_ATTRIBUTES.status) ?? 'running') as Status;
  const wasStopped = !isOpen(hit) && (reported === 'running' || reported === 'blocked');
  const problem = hit.memo?.[PROBLEM_MEMO] as string | undefined;
  return {
    id: submissionIdOf(hit.workflowId),
    form: attributes.get(SEARCH_ATTRIBUTES.form) ?? String(hit.memo?.form ?? ''),
    mode: attributes.get(SEARCH_ATTRIBUTES.mode),
    status: wasStopped ? 'failed' : reported,
    blockedStep: wasStopped ? undefined : attributes.get(SEARCH_ATTRIBUTES.blockedStep),
    message: wasStopped ? `The run ended as ${hit.status.name.toLowerCase()} in Temporal.` : (problem ?? undefined),
    startedAt: hit.startTime.toISOString(),
  };
}
