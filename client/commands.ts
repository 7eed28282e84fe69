import { WorkflowNotFoundError } from '@temporalio/client';
import { clientStoreIn } from '../contract/files';
import { commandSignals } from '../contract/messages';
import { readSubmission } from '../contract/read-submission';
import type { Command, Report } from '../contract/report';
import { isResumption, resumptionOf } from '../contract/resumption';
import { CommandRefusedError } from './errors';
import { reportOfRun } from './report';
import { type ClientContext, callTemporal, isOpen, latestRun, type Run, workflowArgumentsOf } from './runs';
import { startRun } from './start-run';

/** Resolves once the command has been accepted. */
export async function sendCommand(context: ClientContext, id: string, command: Command): Promise<void> {
  const run = await latestRun(context, id);
  if (isOpen(run) && (await signal(context, run, command))) {
    // Temporal answers a query only after earlier signals, so this report has the command's result.
    const report = await reportOfRun(context, await latestRun(context, id));
    const result = report.lastCommand;
    if (result?.command === command && result.reason) throw new CommandRefusedError(command, result.reason, report);
    return;
  }

  const closed = isOpen(run) ? await latestRun(context, id) : run;
  const report = await reportOfRun(context, closed);
  const reason = refusalOfClosedRun(command, report);
  if (reason) throw new CommandRefusedError(command, reason, report);
  await resume(context, closed, report);
}

/** Resolves to false when the run has closed meanwhile. */
async function signal(context: ClientContext, { workflowId }: Run, command: Command): Promise<boolean> {
  try {
    await callTemporal(context, () => context.temporal.workflow.getHandle(workflowId).signal(commandSignals[command]));
    return true;
  } catch (error) {
    if (error instanceof WorkflowNotFoundError) return false;
    throw error;
  }
}

function refusalOfClosedRun(command: Command, { status }: Report): string | undefined {
  if (command !== 'retry') return `The submission is ${status}, not blocked.`;
  if (status === 'filed') return 'The submission is filed, and nothing is left to do.';
  if (status === 'rejected') return 'The submission was rejected. Correct it and submit it again; its id is free.';
  return undefined;
}

/** A closed run takes no signals, so a new run under the same id does the unfinished steps. */
async function resume(context: ClientContext, run: Run, report: Report): Promise<void> {
  const [submission, earlier] = await workflowArgumentsOf(context, run);
  // A run that was stopped before its first step has an empty report, so the resumption it was given is passed on.
  const resumption = report.revision === 0 && isResumption(earlier) ? earlier : resumptionOf(report);
  await startRun(
    context,
    { workflowId: run.workflowId, clientStore: clientStoreIn(run.memo) },
    'ALLOW_DUPLICATE',
    readSubmission(submission),
    resumption,
  );
}
