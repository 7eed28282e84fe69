// Lists submissions from Temporal's search index, which needs no worker.
import type { Client } from '@temporalio/client';
import pLimit from 'p-limit';
import { SEARCH_ATTRIBUTES, SUBMISSION_WORKFLOW } from '../../contract/names';
import { ANY_STEP, NO_WORKER, type Summary } from '../../contract/overview';
import type { Status } from '../../contract/report';
import { isQueryable } from './connect';
import { UndecryptableError } from './encryption';
import { withCauseFromHistory } from './history-causes';
import { lastPollOf, POLL_CYCLE_MS } from './pollers';
import { findRun, type ListedRun, pages, withoutSuperseded } from './run-search';
import { pauseOf, summaryOf, undecryptableSummaryOf } from './summary';

export interface ListFilter {
  status?: Status;
  form?: string;
  /** The code and the step under which a submission is listed. Its further warnings do not count. */
  code?: string;
  step?: string;
  incomplete?: boolean;
  limit?: number;
}

/** `condition` narrows what Temporal sends, and `matches` decides. */
export interface Search {
  condition?: string;
  matches(summary: Summary): boolean;
  limit?: number;
  /** A run that cannot be decrypted is listed under a code that says so. Otherwise it ends the search with an error. */
  listsUndecryptable?: boolean;
}

const STATUS = SEARCH_ATTRIBUTES.status.name;
const HISTORIES_AT_ONCE = 16;

/** A terminated or timed-out run keeps its last `PilcrowStatus`, so these check `ExecutionStatus` too. */
export const CONDITIONS: Record<Status, string> = {
  running: 'ExecutionStatus = "Running"',
  // Servers that cannot pause a run refuse the word, so this names the other statuses.
  paused:
    'ExecutionStatus NOT IN ("Running", "Completed", "Failed", "Canceled", "Terminated", "ContinuedAsNew", "TimedOut")',
  blocked: `(ExecutionStatus = "Running" AND ${STATUS} = "blocked")`,
  failed: `(${STATUS} = "failed" OR ExecutionStatus IN ("Terminated", "TimedOut"))`,
  rejected: `${STATUS} = "rejected"`,
  filed: `${STATUS} = "filed"`,
  'filed-with-warnings': `${STATUS} = "filed-with-warnings"`,
};

/** The latest run of each submission, newest first. */
export function listSubmissions(temporal: Client, taskQueue: string, filter: ListFilter): Promise<Summary[]> {
  const { status, form, code, step, incomplete, limit } = filter;
  const conditions = [
    status && CONDITIONS[status],
    form !== undefined && isQueryable(form) && `${SEARCH_ATTRIBUTES.form.name} = "${form}"`,
    incomplete && `(${CONDITIONS.failed} OR ${CONDITIONS['filed-with-warnings']})`,
    (code ?? step) !== undefined && `(${STATUS} IS NULL OR ${STATUS} != "filed")`,
  ];
  const wanted = Object.entries({ status, form, code, step, incomplete: incomplete || undefined });
  return search(temporal, taskQueue, {
    condition: conditions.filter(Boolean).join(' AND '),
    matches: (summary) =>
      wanted.every(([name, value]) => value === undefined || summary[name as keyof Summary] === value),
    limit,
  });
}

export async function search(temporal: Client, taskQueue: string, request: Search): Promise<Summary[]> {
  const { condition, matches, limit = Infinity } = request;
  const query = [
    `WorkflowType = "${SUBMISSION_WORKFLOW}"`,
    isQueryable(taskQueue) && `TaskQueue = "${taskQueue}"`,
    condition,
  ];
  const summarize = summarizer(temporal, taskQueue);
  const summarizeAny = (run: ListedRun): Promise<Summary> =>
    summarize(run).catch((error) => {
      if (error instanceof UndecryptableError && request.listsUndecryptable) return undecryptableSummaryOf(run, error);
      throw error;
    });
  const found = new Map<string, Summary>();
  const newestFirst = (): Summary[] =>
    [...found.values()].sort((a, b) => Date.parse(b.startedAt) - Date.parse(a.startedAt)).slice(0, limit);

  for await (const page of pages(temporal, query.filter(Boolean).join(' AND '))) {
    const ours = page.filter((run) => run.taskQueue === taskQueue);
    const candidates = await Promise.all(ours.map(async (run) => ({ run, summary: await summarizeAny(run) })));
    const hits = candidates.filter(({ summary }) => matches(summary));
    const latest = new Set(
      await withoutSuperseded(
        temporal,
        hits.map(({ run }) => run),
      ),
    );
    for (const { run, summary } of hits) if (latest.has(run) && !found.has(summary.id)) found.set(summary.id, summary);

    // Temporal sends open runs first and then the others by their end, so each run to come began before this end.
    const end = page.at(-1)?.closeTime?.getTime() ?? Infinity;
    if (found.size >= limit && newestFirst().every(({ startedAt }) => Date.parse(startedAt) >= end)) break;
  }
  return newestFirst();
}

/** Adds what a run cannot say of itself: that no worker runs, or a cause that it has not put into its memo. */
function summarizer(temporal: Client, taskQueue: string): (run: ListedRun) => Promise<Summary> {
  const limit = pLimit(HISTORIES_AT_ONCE);
  let lastPoll: Promise<number> | undefined;
  return async (run) => {
    if (run.undecryptable) throw run.undecryptable;
    const summary = summaryOf(run);
    if (summary.status === 'paused') {
      const described = await limit(findRun, temporal, run.workflowId);
      return described?.status.name === 'PAUSED' ? { ...summary, ...pauseOf(described) } : summary;
    }
    if (summary.status !== 'running') return limit(() => withCauseFromHistory(temporal, run, summary));
    lastPoll ??= lastPollOf(temporal, taskQueue);
    const polledAt = await lastPoll;
    if (Date.now() - polledAt <= POLL_CYCLE_MS) return summary;
    const since = new Date(Math.max(polledAt, Date.parse(summary.since ?? summary.startedAt))).toISOString();
    const message = `No worker is serving the task queue "${taskQueue}".`;
    return { ...summary, step: ANY_STEP, code: NO_WORKER, message, since };
  };
}
