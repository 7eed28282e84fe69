import { randomUUID } from 'node:crypto';
import { ApplicationFailure, WorkflowNotFoundError, WorkflowUpdateFailedError } from '@temporalio/client';
import { GRPC, hasGrpcStatus } from '../adapters/temporal/connect';
import { COMMAND_REFUSED, commandUpdates } from '../contract/commands';
import { readCorrectedFields } from '../contract/corrections';
import { TemporalUnreachableError, UsageError } from '../contract/errors';
import { commandSignals } from '../contract/messages';
import { submissionIdOf } from '../contract/names';
import type { Command, CommandResult, Finding, Report } from '../contract/report';
import type { Submission } from '../contract/submission';
import { CommandRefusedError, NoWorkerError } from './errors';
import { toPlainJson } from './plain-json';
import { askWorker, reportOfRun } from './report';
import { resume } from './resume';
import { type ClientContext, callTemporal, isOpen, latestRun, type Run } from './runs';
import { hasWorker } from './workers';

/** Longer than the check of a correction may take. */
const ANSWER_DEADLINE_MS = 90_000;

/** Temporal's own failure for an Update whose run has closed, as by a termination. */
const RUN_ENDED_FIRST = 'AcceptedUpdateCompletedWorkflow';

export type Precondition = (report: Report) => boolean | Promise<boolean>;

/** Resolves once the command has been accepted. `fields` are the values that a retry corrects. */
export async function sendCommand(
  context: ClientContext,
  id: string,
  command: Command,
  fields?: Submission['fields'],
  onlyIf?: Precondition,
): Promise<void> {
  const corrected = readCorrectedFields({ fields: toPlainJson(fields, 'fields') });
  if (corrected && command !== 'retry') throw new UsageError('Only a retry takes corrected values.');
  const run = await latestRun(context, id);
  if (run.status.name === 'PAUSED') throw await refusal(context, run, command, 'Its run is paused in Temporal.');
  if (onlyIf) {
    // The rest acts on this same run, so one that ends or is replaced meanwhile gets a refusal.
    const report = await reportOfRun(context, run);
    if (!(await onlyIf(report))) throw new CommandRefusedError(command, 'Its report does not satisfy onlyIf.', report);
  }
  if (!isOpen(run)) return resume(context, run, command, corrected);
  try {
    await sendToOpenRun(context, run, command, corrected);
  } catch (error) {
    if (!(error instanceof WorkflowNotFoundError)) throw error;
    // The caller has not seen how it ended. If someone has just abandoned it, a retry must not undo that.
    const report = await reportOfRun(context, await latestRun(context, id));
    throw new CommandRefusedError(command, `The submission is ${report.status}, not blocked.`, report);
  }
}

async function sendToOpenRun(
  context: ClientContext,
  run: Run,
  command: Command,
  fields: Submission['fields'] | undefined,
): Promise<void> {
  const handle = context.temporal.workflow.getHandle(run.workflowId);
  const args: [unknown] = [fields ? { fields } : null];
  // With one id, an Update that is sent again counts once.
  const options = { updateId: randomUUID(), waitForStage: 'ACCEPTED', args } as const;
  try {
    const update = await askWorker(context, run, () =>
      handle.startUpdate<CommandResult, [unknown]>(commandUpdates[command].name, options),
    );
    await callTemporal(context, () => update.result(), ANSWER_DEADLINE_MS).catch(async (error) => {
      // A worker that dies during the check leaves the Update unanswered, which is no outage of Temporal.
      const isUnanswered = error instanceof TemporalUnreachableError || hasGrpcStatus(error, GRPC.cancelled);
      throw isUnanswered && !(await hasWorker(context, run.taskQueue)) ? new NoWorkerError(run.taskQueue) : error;
    });
  } catch (error) {
    const cause = error instanceof WorkflowUpdateFailedError ? error.cause : undefined;
    if (cause instanceof ApplicationFailure && cause.type === COMMAND_REFUSED) {
      const { message: reason, details } = cause;
      const report = await latestReport(context, run);
      // A refused Update leaves no trace in the run, but callers of 0.1.0 read the answer from the error's report.
      const lastCommand = fields ? report.lastCommand : { command, accepted: false, reason, revision: report.revision };
      throw new CommandRefusedError(command, reason, { ...report, lastCommand }, details?.[0] as Finding[]);
    }
    if (cause instanceof ApplicationFailure && cause.type === RUN_ENDED_FIRST)
      throw await refusal(context, run, command, 'Its run ended before it could answer.');
    if (error instanceof NoWorkerError) {
      if (fields) throw new NoWorkerError(run.taskQueue, UNANSWERED_CORRECTION);
      // Temporal keeps a signal for the next worker, but not an Update.
      await callTemporal(context, () => handle.signal(commandSignals[command]));
      throw error;
    }
    if (!takesNoUpdates(error)) throw error;
    if (fields) throw await refusal(context, run, command, NO_UPDATES);
    await signal(context, run, command);
  }
}

const UNANSWERED_CORRECTION =
  'The correction got no answer, and may or may not take effect. Read the report once one runs';
const NO_UPDATES =
  'A correction needs Workflow Updates, which this Temporal server or a worker of 0.1.0 does not take.';

function takesNoUpdates(error: unknown): boolean {
  if (error instanceof WorkflowUpdateFailedError) return /^No registered handler/.test(error.cause?.message ?? '');
  return hasGrpcStatus(error, GRPC.unimplemented, GRPC.permissionDenied);
}

/** A signal has no reply, but Temporal answers a query only after earlier signals, so the report has the result. */
async function signal(context: ClientContext, run: Run, command: Command): Promise<void> {
  await callTemporal(context, () =>
    context.temporal.workflow.getHandle(run.workflowId).signal(commandSignals[command]),
  );
  const report = await latestReport(context, run);
  const result = report.lastCommand;
  if (result?.command === command && result.reason) throw new CommandRefusedError(command, result.reason, report);
}

async function refusal(context: ClientContext, run: Run, command: Command, reason: string): Promise<Error> {
  return new CommandRefusedError(command, reason, await latestReport(context, run));
}

async function latestReport(context: ClientContext, { workflowId }: Run): Promise<Report> {
  return reportOfRun(context, await latestRun(context, submissionIdOf(workflowId)));
}
