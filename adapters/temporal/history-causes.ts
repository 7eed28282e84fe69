// A run that 0.1.0 blocked or ended has no cause in its memo, and neither has one that was terminated in mid-step.
import { ApplicationFailure, type Client, WorkflowFailedError, WorkflowNotFoundError } from '@temporalio/client';
import { optionalTsToMs, type ProtoFailure } from '@temporalio/common';
import type { temporal as proto } from '@temporalio/proto';
import { LRUCache } from 'lru-cache';
import { FAILURE_TYPES } from '../../contract/names';
import { causeOf, type Summary } from '../../contract/overview';
import type { Report } from '../../contract/report';
import { GRPC, hasGrpcStatus } from './connect';
import { findingIn } from './history';
import { briefly, type ListedRun } from './run-search';

type Details = Partial<Summary>;
type HistoryEvent = proto.api.history.v1.IHistoryEvent;

/** Enough for the failures of the tasks that ran side by side. */
const LAST_EVENTS = 200;

/** A worker reads the overview again and again, and what a history says of one state does not change. */
const cache = new LRUCache<string, Details>({ max: 20_000 });

export async function withCauseFromHistory(temporal: Client, run: ListedRun, summary: Summary): Promise<Summary> {
  if (summary.step !== undefined || summary.status === 'filed') return summary;
  const key = JSON.stringify([run.runId, summary.status, summary.message, summary.status === 'blocked' && hourNow()]);
  try {
    const details = cache.get(key) ?? (await readDetails(temporal, run, summary));
    cache.set(key, details);
    return { ...summary, ...details, message: summary.message ?? details.message };
  } catch (error) {
    // The history has expired or was deleted since the search.
    if (error instanceof WorkflowNotFoundError || hasGrpcStatus(error, GRPC.notFound))
      return { ...summary, incomplete: undefined };
    throw error;
  }
}

/** A worker of 0.1.0 may block a run again with the same message, which starts a new hold. */
function hourNow(): number {
  return Math.floor(Date.now() / 3_600_000);
}

/** The report in a workflow's result or failure. A terminated or timed-out run has none. */
export async function reportFromResult(result: Promise<Report>): Promise<Report | undefined> {
  try {
    return await result;
  } catch (error) {
    if (!(error instanceof WorkflowFailedError)) throw error;
    const { cause } = error;
    const isOurs = cause instanceof ApplicationFailure && Object.values<unknown>(FAILURE_TYPES).includes(cause.type);
    return isOurs ? (cause.details?.[0] as Report) : undefined;
  }
}

async function readDetails(temporal: Client, run: ListedRun, summary: Summary): Promise<Details> {
  if (summary.status === 'blocked') return detailsOfBlock(temporal, await lastEvents(temporal, run), summary);
  if (summary.code) return { step: lastStepIn(await lastEvents(temporal, run)) };
  const handle = temporal.workflow.getHandle(run.workflowId, run.runId, { followRuns: false });
  const report = await briefly(temporal, () => reportFromResult(handle.result()));
  return (report && causeOf(report, (run.closeTime ?? run.startTime).toISOString())) ?? {};
}

/** Newest first. */
async function lastEvents(temporal: Client, { workflowId, runId }: ListedRun): Promise<HistoryEvent[]> {
  const { namespace } = temporal.options;
  const request = { namespace, execution: { workflowId, runId }, maximumPageSize: LAST_EVENTS };
  const { history } = await briefly(temporal, () =>
    temporal.workflowService.getWorkflowExecutionHistoryReverse(request),
  );
  return history?.events ?? [];
}

function lastStepIn(events: HistoryEvent[]): string {
  const names = events.map((event) => event.activityTaskScheduledEventAttributes?.activityType?.name);
  return names.find((name) => name && name !== 'reserveObject') ?? 'validate';
}

/** The last timer is the hold. Of several failures, the one that blocks has the message that the memo has. */
async function detailsOfBlock(temporal: Client, events: HistoryEvent[], summary: Summary): Promise<Details> {
  const hold = events.find((event) => event.timerStartedEventAttributes);
  const since = optionalTsToMs(hold?.eventTime) ?? Date.parse(summary.startedAt);
  const holdMs = optionalTsToMs(hold?.timerStartedEventAttributes?.startToFireTimeout);
  const findings = await Promise.all(events.flatMap(failureIn).map((failure) => findingIn(temporal, failure)));
  const finding = findings.find((candidate) => candidate?.message === summary.message);
  // The workflow itself words these two failures.
  const ownCode = summary.message?.startsWith('Other submissions') ? 'sord-busy' : 'timed-out';
  return {
    step: summary.blockedStep ?? 'validate',
    code: finding?.code ?? ownCode,
    since: new Date(since).toISOString(),
    expiresAt: holdMs === undefined ? undefined : new Date(since + holdMs).toISOString(),
  };
}

function failureIn(event: HistoryEvent): ProtoFailure[] {
  const { failure } =
    event.activityTaskFailedEventAttributes ??
    event.activityTaskTimedOutEventAttributes ??
    event.childWorkflowExecutionFailedEventAttributes ??
    {};
  return failure ? [failure] : [];
}
