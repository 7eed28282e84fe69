import {
  ApplicationFailure,
  continueAsNew,
  isCancellation,
  proxyActivities,
  proxyLocalActivities,
  setHandler,
  workflowInfo,
} from '@temporalio/workflow';
import type { Activities } from '../../activities';
import { reportQuery } from '../../contract/messages';
import { FAILURE_TYPES, REJECTION, submissionIdOf } from '../../contract/names';
import type { Plan, WriteStep } from '../../contract/plan';
import { checkSubmissionId, MalformedSubmission, readSubmission } from '../../contract/read-submission';
import { type Finding, isFiled, isOutstanding, type Report, type StepName } from '../../contract/report';
import { isResumption, progressOf, type Resumption } from '../../contract/resumption';
import type { Submission } from '../../contract/submission';
import { stepOptions } from '../activity-options';
import { applicationFailureIn, findingOf } from '../failures';
import { mustRefuse } from '../input-checks';
import { settleBlobs } from './blobs';
import { continueIfCorrected } from './correction';
import { showProgress, showStatus, showWarnings } from './display';
import { Operator } from './operator';
import { performStep } from './perform';
import { recordFailure } from './records';
import { applyPlan } from './replan';
import { Reservation } from './reservation';
import { isWithinLimits } from './resumption-limits';
import {
  allRecords,
  type Ending,
  failedRecords,
  finalStatus,
  initialState,
  isDue,
  reopenFailed,
  reportOf,
  rolloverOf,
  type State,
  skipFailed,
} from './state';
import { showingWaits } from './waiting';

// This is a local activity, because it is no step that an operator should have to read past.
const { readSettings } = proxyLocalActivities<Activities>({
  startToCloseTimeout: '10 seconds',
  summary: 'Read the settings',
});

const PLANNED_BY_OLD_WORKER: Finding = {
  code: 'not-on-this-worker',
  message: 'A worker of 0.1.0 has planned the submission without its corrections. Stop that worker, then retry.',
};

/** One run of a submission. It asks Temporal for what the loop in `submission.ts` needs, and keeps the state. */
export class SubmissionRun {
  private readonly submission: Submission | MalformedSubmission;
  private readonly state: State;
  private readonly operator: Operator;
  private readonly reservation = new Reservation();
  private plan?: Plan;
  private retriedAt?: number;

  constructor(input: unknown, earlier: unknown) {
    const { workflowId, startTime } = workflowInfo();
    const id = submissionIdOf(workflowId);
    const { form, submission, resumption } = parseInput(id, input, earlier);
    this.submission = submission;
    this.state = initialState({ id, form, submittedAt: startTime.toISOString() }, resumption);
    this.retriedAt = resumption && Date.now();
    this.operator = new Operator(this.state, submission);
    setHandler(reportQuery, () => reportOf(this.state), { description: 'Steps, warnings and errors' });
  }

  get hasError(): boolean {
    return failedRecords(this.state).length > 0;
  }

  /** False with `submissions.holdFor: 0`. */
  get mayBlock(): boolean {
    return Boolean(this.state.settings?.holdForMs);
  }

  isDue(step: StepName): boolean {
    return isDue(this.state, step);
  }

  async validate(): Promise<'rejected' | undefined> {
    const { submission, state } = this;
    if (submission instanceof MalformedSubmission) {
      recordFailure(state.validation, [submission]);
      return 'rejected';
    }
    state.settings = await readSettings(submission.form, this.retriedAt !== undefined);
    state.route ??= state.settings.route;
    showStatus(state);

    const { validate } = proxyActivities<Activities>(stepOptions(state.settings, `Validate ${submission.form}`));
    const { submittedAt, route, sord, records, corrections } = state;
    const progress = progressOf({ sord, steps: records });
    const request = { submission, submittedAt, route, retriedAt: this.retriedAt, corrections, progress };
    try {
      this.plan = await showingWaits(state, state.validation, () => validate(request));
    } catch (error) {
      if (isCancellation(error)) throw error;
      const failure = applicationFailureIn(error);
      const isRejected = failure?.type === REJECTION;
      recordFailure(state.validation, isRejected ? (failure.details?.[0] as Finding[]) : [findingOf(error)]);
      return isRejected ? 'rejected' : undefined;
    }
    if (corrections?.length && !this.plan.corrections) {
      recordFailure(state.validation, [PLANNED_BY_OLD_WORKER]);
      return undefined;
    }
    applyPlan(state, this.plan);
    if (this.reservation.isHeld && sord?.guid !== state.sord?.guid) await this.reservation.release();
    showWarnings(state.validation.warnings);
    showProgress(state);
  }

  perform(step: WriteStep): Promise<void> {
    const { state, plan, reservation, retriedAt } = this;
    const { settings } = state;
    if (!plan || !settings) throw new TypeError('A step ran before validate.');
    return performStep(step, { state, plan, settings, reservation, retriedAt });
  }

  async waitForOperator(): ReturnType<Operator['awaitCommand']> {
    const { state } = this;
    // A blocked submission holds up no other.
    if (this.reservation.isHeld) await this.reservation.release();
    state.status = 'blocked';
    state.wasBlocked = true;
    showStatus(state);
    return await this.operator.awaitCommand(state.settings?.holdForMs ?? 0);
  }

  async retry(): Promise<void> {
    // Each retry adds the submission to the history once more.
    if (workflowInfo().continueAsNewSuggested) await continueAsNew(this.submission, rolloverOf(this.state));
    this.retriedAt = Date.now();
    reopenFailed(this.state);
  }

  skip(): void {
    showWarnings(skipFailed(this.state));
    showStatus(this.state);
  }

  giveUp(code: string, message: string): Ending {
    const unfinished = allRecords(this.state).find(isOutstanding);
    this.state.stopReason = { step: unfinished?.step ?? 'validate', code, message };
    return 'failed';
  }

  async end(ending: Ending): Promise<Report> {
    const { state, plan, submission } = this;
    const status = finalStatus(state, ending);
    // No command is accepted from here on.
    state.status = 'running';
    await this.operator.answerAll();
    if (this.reservation.isHeld) await this.reservation.release();
    await settleBlobs(submission, plan, state, status);
    if (ending !== 'failed') await continueIfCorrected(submission, state);

    state.status = status;
    state.message = isFiled(status) ? state.settings?.successMessage : state.settings?.errorMessage;
    showStatus(state);
    const report = reportOf(state);
    if (ending === 'filed') return report;
    const messages = report.errors.slice(0, 5).map((error) => error.message);
    throw ApplicationFailure.nonRetryable(messages.join(' '), FAILURE_TYPES[ending], report);
  }
}

interface ParsedInput {
  form: string;
  submission: Submission | MalformedSubmission;
  resumption?: Resumption;
}

/** Reads the workflow's arguments without trusting them. */
function parseInput(id: string, input: unknown, resumption: unknown): ParsedInput {
  try {
    checkSubmissionId(id);
    const submission = readSubmission(input);
    if (resumption == null) return { form: submission.form, submission };
    if (isResumption(resumption) && !mustRefuse(isWithinLimits(resumption)))
      return { form: submission.form, submission, resumption };
    throw new MalformedSubmission('malformed-submission', 'The workflow takes the submission as its only argument.');
  } catch (error) {
    if (!(error instanceof MalformedSubmission)) throw error;
    const form = (input as { form?: unknown } | null | undefined)?.form;
    return { form: typeof form === 'string' ? form.slice(0, 255) : '', submission: error };
  }
}
