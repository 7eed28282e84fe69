import { QueryRejectedError } from '@temporalio/client';
import { GRPC, hasGrpcStatus } from '../adapters/temporal/connect';
import { findingIn } from '../adapters/temporal/history';
import { reportFromResult } from '../adapters/temporal/history-causes';
import { pauseOf, stopCodeOf } from '../adapters/temporal/summary';
import { reportQuery } from '../contract/messages';
import { SEARCH_ATTRIBUTES, submissionIdOf } from '../contract/names';
import { isOutstanding, type Report, type Retrying } from '../contract/report';
import { NoWorkerError } from './errors';
import { type ClientContext, callTemporal, describeRun, isOpen, isPaused, type Run } from './runs';
import { hasWorker } from './workers';

/** Longer than the sticky queue's timeout, after which Temporal sends the query to another worker. */
const QUERY_DEADLINE_MS = 8_000;
const QUERY_ATTEMPTS = 3;

/** Reading the report needs a worker, unless the run has completed or failed: then its result holds the report. */
export async function reportOfRun(context: ClientContext, run: Run): Promise<Report> {
  const { workflow } = context.temporal;
  if (isPaused(run)) return reportOfPausedRun(run);
  if (isOpen(run)) {
    try {
      const [report, retrying] = await Promise.all([queryReport(context, run), retryingSteps(context, run)]);
      // A worker of 0.1.0 adds the dialog's errorMessage, which invites a duplicate.
      if (report.status === 'blocked') delete report.message;
      return report.status === 'running' && retrying.length > 0 ? { ...report, retrying } : report;
    } catch (error) {
      const now = error instanceof QueryRejectedError && (await describeRun(context, run.workflowId));
      if (now && isPaused(now)) return reportOfPausedRun(now);
      throw error;
    }
  }
  const handle = workflow.getHandle(run.workflowId, run.runId, { followRuns: false });
  return (await callTemporal(context, () => reportFromResult(handle.result()))) ?? reportOfStoppedRun(context, run);
}

async function reportOfStoppedRun(context: ClientContext, run: Run): Promise<Report> {
  const hasStatus = run.typedSearchAttributes.get(SEARCH_ATTRIBUTES.status) !== undefined;
  const report = hasStatus ? await queryReport(context, run) : reportBeforeFirstStep(run);
  const step = report.steps.find(isOutstanding)?.step ?? 'validate';
  const how = stopCodeOf(run);
  const message = `The run ended as ${how} in Temporal. A step that was under way may have taken effect.`;
  return { ...report, status: 'failed', waiting: undefined, errors: [...report.errors, { step, code: how, message }] };
}

/** Temporal lets no query through to a paused run, so this report has no steps. */
function reportOfPausedRun(run: Run): Report {
  return { ...reportBeforeFirstStep(run), status: 'paused', steps: [], waiting: pauseOf(run) };
}

function reportBeforeFirstStep({ workflowId, memo, startTime }: Run): Report {
  return {
    id: submissionIdOf(workflowId),
    form: String(memo?.form ?? ''),
    status: 'running',
    steps: [{ step: 'validate', status: 'pending' }],
    warnings: [],
    errors: [],
    submittedAt: startTime.toISOString(),
    revision: 0,
  };
}

function queryReport(context: ClientContext, run: Run): Promise<Report> {
  return askWorker(context, run, () => context.temporal.workflow.getHandle(run.workflowId).query(reportQuery));
}

/** Makes a request that only a worker can answer, and that may be repeated. */
export async function askWorker<T>(context: ClientContext, { taskQueue }: Run, request: () => Promise<T>): Promise<T> {
  const { temporal } = context;
  for (let attempt = 1; ; attempt++) {
    const asked = new Date();
    try {
      return await temporal.withDeadline(asked.getTime() + QUERY_DEADLINE_MS, request);
    } catch (error) {
      // If the server notices the deadline first, it cancels the call.
      const unanswered = [GRPC.deadlineExceeded, GRPC.cancelled, GRPC.failedPrecondition, GRPC.unavailable];
      if (!hasGrpcStatus(error, ...unanswered)) throw error;
      if (!(await hasWorker(context, taskQueue, asked))) throw new NoWorkerError(taskQueue);
      if (attempt === QUERY_ATTEMPTS) throw error;
    }
  }
}

/** The activities that Temporal is retrying, including those of the child workflows in which an UPDATE writes. */
export async function retryingSteps(context: ClientContext, { raw }: Run): Promise<Retrying[]> {
  const retrying: Retrying[] = [];
  for (const { activityType, attempt, lastFailure } of raw.pendingActivities ?? []) {
    if (!lastFailure) continue;
    const { code = 'timed-out', message = lastFailure.message ?? '' } =
      (await findingIn(context.temporal, lastFailure)) ?? {};
    retrying.push({ step: activityType?.name ?? '', attempt: attempt ?? 0, code, message });
  }
  for (const { workflowId } of raw.pendingChildren ?? []) {
    const child = workflowId && (await describeRun(context, workflowId));
    if (child) retrying.push(...(await retryingSteps(context, child)));
  }
  return retrying;
}
