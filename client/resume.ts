// A run that has ended takes no commands, so a retry starts a new run under the same id.
import { randomUUID } from 'node:crypto';
import {
  CORRECTION_CHECK_WORKFLOW,
  type CorrectionRequest,
  type CorrectionVerdict,
  refusalOfCorrection,
} from '../contract/commands';
import { clientStoreIn } from '../contract/files';
import { MalformedSubmission, readSubmission } from '../contract/read-submission';
import type { Command, Finding, Report } from '../contract/report';
import { isResumption, resumptionOf } from '../contract/resumption';
import type { Submission } from '../contract/submission';
import { CommandRefusedError, NoWorkerError, RequestFailedError } from './errors';
import { reportOfRun } from './report';
import { type ClientContext, callTemporal, latestRun, type Run, workflowArgumentsOf } from './runs';
import { resultOf } from './short-workflows';
import { startRun } from './start-run';

/** Longer than the check may take. A worker of 0.1.0 does not know the workflow, and would keep it open for ever. */
const CHECK_TIMEOUT = '90 seconds' as const;

/** Without a correction, these have nothing to go on with. */
const FINAL: Partial<Record<Report['status'], string>> = {
  filed: 'The submission is filed, and nothing is left to do.',
  rejected: 'The submission was rejected. Retry it with corrected values, or submit it again; its id is free.',
};

export async function resume(
  context: ClientContext,
  run: Run,
  command: Command,
  fields: Submission['fields'] | undefined,
): Promise<void> {
  const { workflowId } = run;
  const report = await reportOfRun(context, run);
  const refusal = (reason: string, problems?: Finding[]): Error =>
    new CommandRefusedError(command, reason, report, problems);
  if (command !== 'retry') throw refusal(`The submission is ${report.status}, not blocked.`);
  const final = FINAL[report.status];
  if (final && !fields) throw refusal(final);

  const [input, given] = await workflowArgumentsOf(context, run);
  const submission = submissionIn(input);
  if (!submission) throw refusal('The submission is malformed, so it has no fields to correct. Submit it again.');
  // A run that was stopped before its first step has an empty report, so the resumption it was given is passed on.
  let resumption = report.revision === 0 && isResumption(given) ? given : resumptionOf(report);
  if (fields) {
    const { earlier, correction, problems } = await check(context, { workflowId, submission, resumption, fields });
    if (problems.length > 0) throw refusal(refusalOfCorrection(problems), problems);
    const corrections = correction ? [...earlier, correction] : earlier;
    if (final && corrections.length === (resumption.corrections?.length ?? 0))
      throw refusal(`The fields have these values already. ${final}`);
    resumption = { ...resumption, corrections };
  }

  // The resumption holds only for the run that it was read from.
  const isLatest = (await latestRun(context, report.id)).runId === run.runId;
  const target = { workflowId, clientStore: clientStoreIn(run.memo) };
  if (isLatest && (await startRun(context, target, 'ALLOW_DUPLICATE', submission, resumption))) return;
  const latest = await reportOfRun(context, await latestRun(context, report.id));
  throw new CommandRefusedError(command, 'Someone else has just started it again.', latest);
}

async function check(context: ClientContext, request: CorrectionRequest): Promise<CorrectionVerdict> {
  const { temporal, taskQueue } = context;
  const workflowId = `${CORRECTION_CHECK_WORKFLOW}/${randomUUID()}`;
  const options = { workflowId, taskQueue, args: [request], workflowExecutionTimeout: CHECK_TIMEOUT };
  const handle = await callTemporal(context, () => temporal.workflow.start(CORRECTION_CHECK_WORKFLOW, options));
  try {
    return await resultOf(context, handle);
  } catch (error) {
    if (error instanceof NoWorkerError)
      throw new NoWorkerError(taskQueue, 'Nothing was changed. Send the correction again once one runs');
    if (!(error instanceof RequestFailedError)) throw error;
    const hint = error.code === 'interrupted' ? '. A worker of 0.1.0 cannot check one.' : '';
    const message = `The correction could not be checked: ${error.message}${hint}`;
    return { earlier: [], problems: [{ code: error.code, message }] };
  }
}

function submissionIn(input: unknown): Submission | undefined {
  try {
    return readSubmission(input);
  } catch (error) {
    if (error instanceof MalformedSubmission) return undefined;
    throw error;
  }
}
