import type { WorkflowExecutionDescription } from '@temporalio/client';
import { defineSearchAttributeKey, optionalTsToDate } from '@temporalio/common';
import { CAUSE_ATTRIBUTES, PROBLEM_MEMO, SEARCH_ATTRIBUTES, submissionIdOf } from '../../contract/names';
import {
  ABANDONED,
  ANY_STEP,
  CAUSE_MEMO,
  type Cause,
  KEY_MISSING,
  PAUSED,
  type Summary,
  TASK_FAILING,
} from '../../contract/overview';
import type { Status, Waiting } from '../../contract/report';
import type { ListedRun } from './run-search';

/** Newer servers set this while a run's workflow tasks keep failing or timing out. */
const REPORTED_PROBLEMS = defineSearchAttributeKey('TemporalReportedProblems', 'KEYWORD_LIST');

export function isOpen({ status }: Pick<ListedRun, 'status'>): boolean {
  return status.name === 'RUNNING' || status.name === 'CONTINUED_AS_NEW' || status.name === 'PAUSED';
}

/** `terminated` or `timed-out`, for a run that Temporal ended without the workflow's help. */
export function stopCodeOf({ status }: Pick<ListedRun, 'status'>): string {
  return status.name.toLowerCase().replace('_', '-');
}

/** Only a description has the time and the reason. */
export function pauseOf(run: ListedRun & Partial<Pick<WorkflowExecutionDescription, 'raw'>>): Waiting {
  const { pausedTime, reason } = run.raw?.workflowExtendedInfo?.pauseInfo ?? {};
  const message = `The run is paused in Temporal${reason ? `: ${reason}` : '.'}`;
  return {
    step: ANY_STEP,
    code: PAUSED,
    message,
    since: (optionalTsToDate(pausedTime) ?? run.startTime).toISOString(),
  };
}

/** What a run's search attributes and memo say. `step` and `code` may be missing although there is a cause. */
export function summaryOf(run: ListedRun): Summary {
  const attributes = run.typedSearchAttributes;
  const status = (attributes.get(SEARCH_ATTRIBUTES.status) ?? 'running') as Status;
  const problem = run.memo?.[PROBLEM_MEMO];
  const message = typeof problem === 'string' ? problem : undefined;
  const cause = causeIn(run, status, message);
  const startedAt = run.startTime.toISOString();
  const common = {
    id: submissionIdOf(run.workflowId),
    form: attributes.get(SEARCH_ATTRIBUTES.form) ?? String(run.memo?.form ?? ''),
    mode: attributes.get(SEARCH_ATTRIBUTES.mode),
    status,
    startedAt,
  };
  if (run.status.name === 'PAUSED') return { ...common, status: 'paused', ...pauseOf(run) };
  if (!isOpen(run) && (status === 'running' || status === 'blocked')) {
    const code = stopCodeOf(run);
    const stopped = { step: cause?.step, code, message: `The run ended as ${code} in Temporal.` };
    return { ...common, status: 'failed', ...stopped, incomplete: true, since: run.closeTime?.toISOString() };
  }
  if (status === 'running' && attributes.get(REPORTED_PROBLEMS)?.length) {
    const failing = { step: ANY_STEP, code: TASK_FAILING, message: "The run's workflow task keeps failing." };
    return { ...common, ...failing, since: startedAt };
  }
  const blockedStep = attributes.get(SEARCH_ATTRIBUTES.blockedStep);
  return { ...common, blockedStep, ...cause, message: message ?? cause?.message };
}

/** Search attributes are never encrypted, so the status is known. An ended run may be incomplete unless it was abandoned. */
export function undecryptableSummaryOf(run: ListedRun, { message }: Error): Summary {
  const summary = summaryOf(run);
  const isAbandoned = run.typedSearchAttributes.get(CAUSE_ATTRIBUTES.code) === ABANDONED;
  const since = (run.closeTime ?? run.startTime).toISOString();
  return { ...summary, step: ANY_STEP, code: KEY_MISSING, message, since, incomplete: !isOpen(run) && !isAbandoned };
}

/** Any SDK may have set the memo. A worker of 0.1.0 leaves it as it is when the run's state changes. */
function causeIn(run: ListedRun, status: Status, problem: string | undefined): Cause | undefined {
  const memo = (run.memo?.[CAUSE_MEMO] ?? {}) as Cause;
  const { step, code, message, since, expiresAt } = memo;
  const isTime = (time: unknown): boolean => typeof time === 'string' && !Number.isNaN(Date.parse(time));
  if (memo.status !== status || !isTime(since) || [step, code, message].some((text) => typeof text !== 'string'))
    return undefined;
  if (status === 'blocked' && !problem?.startsWith(message)) return undefined;
  const incomplete = memo.incomplete === true || undefined;
  return { status, step, code, message, since, incomplete, expiresAt: isTime(expiresAt) ? expiresAt : undefined };
}
