import {
  ApplicationFailure,
  allHandlersFinished,
  CancellationScope,
  condition,
  currentUpdateInfo,
  log,
  setHandler,
  workflowInfo,
} from '@temporalio/workflow';
import { COMMAND_REFUSED, commandUpdates, refusalOfCorrection } from '../../contract/commands';
import { readCorrectedFields } from '../../contract/corrections';
import { commandSignals } from '../../contract/messages';
import { MalformedSubmission } from '../../contract/read-submission';
import { COMMANDS, type Command, type CommandResult, type Finding } from '../../contract/report';
import { resumptionOf } from '../../contract/resumption';
import type { Submission } from '../../contract/submission';
import { mustRefuse, objectWith } from '../input-checks';
import { summaryOf } from '../markdown';
import { judgeCorrection, keepCorrection } from './correction';
import { showProgress } from './display';
import { failedRecords, refusalReason, reportOf, type State } from './state';

const DESCRIPTIONS: Record<Command, string> = {
  retry: 'Read the configuration again and go on from the blocked step',
  skip: 'Go on without the blocked step',
  abandon: 'Give up; what has been written stays in ELO',
};

/** Takes an operator's commands. Each is accepted or refused as it arrives, or it could hit a block that nobody has seen. */
export class Operator {
  private accepted?: Command;
  /** A correction is being checked. Other commands depend on its outcome. */
  private isChecking = false;

  constructor(
    private readonly state: State,
    private readonly submission: Submission | MalformedSubmission,
  ) {
    for (const command of COMMANDS) {
      const description = DESCRIPTIONS[command];
      const onSignal = (input?: unknown): void => this.onSignal(command, input);
      setHandler(commandSignals[command], onSignal, { description });
      // A cancellation must not cut a command short between its check and its answer.
      const onUpdate = (input?: unknown): Promise<CommandResult> =>
        CancellationScope.nonCancellable(() => this.onUpdate(command, input));
      setHandler(commandUpdates[command], onUpdate, {
        description:
          command === 'retry' ? `${description}. To correct a value: {"fields": {"NAME": "value"}}` : description,
        validator: (input?: unknown) => {
          this.requireAllowed(command);
          fieldsOf(command, input);
        },
      });
    }
  }

  async awaitCommand(holdForMs: number): Promise<Command | 'expired'> {
    // The UI's timeline shows a block as this timer, so its summary carries the reason.
    const summary = summaryOf(`Blocked: ${failedRecords(this.state)[0]?.errors[0]?.message}`);
    await condition(() => this.accepted !== undefined, holdForMs, { summary });
    await this.answerAll();
    const command = this.accepted ?? 'expired';
    this.accepted = undefined;
    return command;
  }

  /** Resolves when every caller has its answer. */
  async answerAll(): Promise<void> {
    if (!allHandlersFinished()) await CancellationScope.nonCancellable(() => condition(allHandlersFinished));
  }

  private onSignal(command: Command, input: unknown): void {
    const hasFields = objectWith({ fields: (fields) => fields !== undefined })(input);
    const reason =
      refusalReason(command, this.state) ??
      (this.isChecking ? 'A correction is being checked.' : undefined) ??
      (mustRefuse(!hasFields) ? 'A signal cannot correct a value. Send the Update "retry" instead.' : undefined);
    this.record(command, reason);
  }

  private async onUpdate(command: Command, input: unknown): Promise<CommandResult> {
    const knownCorrections = this.state.corrections?.length ?? 0;
    while (this.isChecking) await condition(() => !this.isChecking);
    this.requireAllowed(command);
    const fields = fieldsOf(command, input);
    return fields ? this.correct(fields, knownCorrections) : this.record(command);
  }

  private async correct(fields: Submission['fields'], knownCorrections: number): Promise<CommandResult> {
    const { state } = this;
    // A malformed submission is rejected at once, so it never blocks.
    const submission = this.submission as Submission;
    const request = {
      workflowId: workflowInfo().workflowId,
      submission,
      resumption: resumptionOf(reportOf(state)),
      fields,
    };
    const id = currentUpdateInfo()?.id ?? '';
    this.isChecking = true;
    const { earlier, correction, problems } = await judgeCorrection(request, id);
    this.isChecking = false;

    if (earlier.length > (state.corrections?.length ?? 0)) {
      state.corrections = earlier;
      showProgress(state);
    }
    // A Reset sends old Updates again, the refused ones too. None of them may replace a later correction.
    if (correction && earlier.length > knownCorrections) problems.push(CORRECTED_MEANWHILE);
    this.requireAllowed('retry');
    if (problems.length > 0) throw refusal(refusalOfCorrection(problems), problems);
    if (!correction) return this.record('retry');
    state.corrections = [...earlier, correction];
    const result = this.record('retry');
    await keepCorrection(submission, state.corrections);
    return result;
  }

  private requireAllowed(command: Command): void {
    const reason = refusalReason(command, this.state);
    if (reason) throw refusal(reason);
  }

  /** Without a reason, the command is accepted. */
  private record(command: Command, reason?: string): CommandResult {
    const { state } = this;
    if (!reason) {
      this.accepted = command;
      state.status = 'running';
    }
    const result = { command, accepted: !reason, reason, revision: state.revision + 1 };
    state.lastCommand = result;
    showProgress(state);
    log.info('Command received', { command, reason });
    return result;
  }
}

const CORRECTED_MEANWHILE: Finding = {
  code: 'corrected-meanwhile',
  message: 'The submission has a correction that its history did not show. Read its report, and send yours again.',
};

function fieldsOf(command: Command, input: unknown): Submission['fields'] | undefined {
  try {
    const fields = readCorrectedFields(input);
    if (fields && command !== 'retry') throw refusal('Only a retry takes corrected values.');
    return fields;
  } catch (error) {
    if (!(error instanceof MalformedSubmission)) throw error;
    throw refusal(error.message, [{ code: error.code, message: error.message }]);
  }
}

function refusal(reason: string, problems: Finding[] = []): ApplicationFailure {
  return ApplicationFailure.nonRetryable(reason, COMMAND_REFUSED, problems);
}
