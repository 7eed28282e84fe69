// A run that has ended takes no commands, so a retry starts a new run under the same id.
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
import { CommandRefusedError } from './errors';
import { reportOfRun } from './report';
import { type ClientContext, latestRun, type Run, workflowArgumentsOf } from './runs';
import { runShortWorkflow } from './short-workflows';
import { startRun } from './start-run';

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
    const request: CorrectionRequest = { workflowId, submission, resumption, fields };
    const verdict = await runShortWorkflow<CorrectionVerdict>(context, CORRECTION_CHECK_WORKFLOW, request);
    const { earlier, correction, problems } = verdict;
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

function submissionIn(input: unknown): Submission | undefined {
  try {
    return readSubmission(input);
  } catch (error) {
    if (error instanceof MalformedSubmission) return undefined;
    throw error;
  }
}
