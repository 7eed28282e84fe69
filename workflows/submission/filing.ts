import {
  ApplicationFailure,
  continueAsNew,
  defineQuery,
  isCancellation,
  proxyActivities,
  proxyLocalActivities,
  setHandler,
  workflowInfo,
} from '@temporalio/workflow';
import type { Activities } from '../../activities';
import type { Settings } from '../../activities/submission/read-settings';
import { FAILURE_TYPES, REJECTION, REPORT_QUERY } from '../../contract/names';
import type { Plan, WriteStep } from '../../contract/plan';
import { isOutstanding, type Problem, type Report } from '../../contract/report';
import { resumptionOf, SKIPPED_BY_OPERATOR } from '../../contract/resumption';
import type { Mode, Submission } from '../../contract/submission';
import { stepOptions } from '../activity-options';
import { applicationFailureIn, findingOf } from '../failures';
import { showProgress, showStatus, showWarnings } from './display';
import { Halt } from './halt';
import { type Intake, takeIn } from './intake';
import { type AwaitCommand, listenToOperator } from './operator';
import { performStep } from './perform';
import { pendingRecord, problemsOf, replan } from './progress';
import { releaseFiledBlobs } from './release';
import { allRecords, failedRecords, initialState, reportOf, type State } from './state';

type Ending = 'filed' | 'rejected' | 'failed';

// Local, since it is no step that an operator should have to read past.
const { readSettings } = proxyLocalActivities<Activities>({
  startToCloseTimeout: '10 seconds',
  summary: 'Read the settings',
});

/** One run of a submission: its state, and what happens between and around its steps. */
export class Filing {
  private readonly intake: Intake;
  private readonly state: State;
  private readonly awaitCommand: AwaitCommand;
  private settings?: Settings;
  private plan?: Plan;
  private retriedAt?: number;

  constructor(input: unknown, earlier: unknown) {
    this.intake = takeIn(input, earlier);
    const resumption = 'resumption' in this.intake ? this.intake.resumption : undefined;
    this.state = initialState(this.intake.form, resumption);
    this.retriedAt = resumption && Date.now();
    this.awaitCommand = listenToOperator(this.state);
    setHandler(defineQuery<Report>(REPORT_QUERY), () => reportOf(this.state), {
      description: 'Steps, warnings and errors',
    });
  }

  /** Walks the steps until all are finished, or the submission is rejected or given up. */
  async untilSettled(steps: () => Promise<void>): Promise<Report> {
    let ending: Ending | undefined;
    try {
      while (!ending)
        ending = await steps().then(
          () => 'filed' as const,
          (error) => this.recoverFrom(error),
        );
    } catch (error) {
      if (!isCancellation(error)) throw error;
      ending = this.giveUp('cancelled', 'The run was cancelled. A step that was under way may have taken effect.');
    }
    return this.end(ending);
  }

  async validate(): Promise<Mode> {
    const { intake, state } = this;
    if ('malformed' in intake) throw this.haltValidation('rejected', [intake.malformed]);
    if (this.plan && state.validation.status !== 'pending') return this.plan.route.mode;

    this.settings = await readSettings(intake.form, this.retriedAt !== undefined);
    state.route ??= this.settings.route;
    showStatus(state);
    this.plan = await this.requestPlan(intake.submission, this.settings);

    const warnings = problemsOf(state.validation, this.plan.warnings);
    state.validation = { ...state.validation, status: warnings.length > 0 ? 'warning' : 'done', warnings };
    // Progress counts only if the object that it was made on exists.
    state.records = replan(this.plan.sord ? state.records : [], this.plan);
    state.sord = this.plan.sord;
    state.route ??= this.plan.route;
    showWarnings(warnings);
    showProgress(state);
    return this.plan.route.mode;
  }

  step(step: WriteStep): Promise<void> {
    const { state, plan, settings, retriedAt } = this;
    if (!plan || !settings) throw new TypeError('A step ran before validate.');
    return performStep(step, { state, plan, settings, retriedAt });
  }

  private async requestPlan(submission: Submission, settings: Settings): Promise<Plan> {
    const { submittedAt, route } = this.state;
    const { validate } = proxyActivities<Activities>(stepOptions(settings, `Validate ${submission.form}`));
    try {
      return await validate({ submission, submittedAt, route, retriedAt: this.retriedAt });
    } catch (error) {
      if (isCancellation(error)) throw error;
      const failure = applicationFailureIn(error);
      if (failure?.type === REJECTION) throw this.haltValidation('rejected', failure.details?.[0] as Problem[]);
      throw this.haltValidation('blocked', [findingOf(error)]);
    }
  }

  private haltValidation(why: Halt['why'], findings: Omit<Problem, 'step'>[]): Halt {
    const { state } = this;
    state.validation = { ...state.validation, status: 'error', errors: problemsOf(state.validation, findings) };
    return new Halt(why);
  }

  /** Resolves to nothing when the steps are to be walked again. */
  private async recoverFrom(error: unknown): Promise<Ending | undefined> {
    if (!(error instanceof Halt)) throw error;
    if (error.why === 'rejected') return 'rejected';
    const { state, settings } = this;
    if (!settings?.holdForMs) return 'failed';

    state.status = 'blocked';
    state.message = settings.errorMessage;
    showStatus(state);
    const command = await this.awaitCommand(settings.holdForMs);
    state.message = undefined;
    if (command === undefined) return this.giveUp('hold-expired', 'Nobody retried within submissions.holdFor.');
    if (command === 'abandon') return this.giveUp('abandoned', 'An operator abandoned the submission.');
    await (command === 'skip' ? this.skip() : this.retry());
    return undefined;
  }

  private async retry(): Promise<void> {
    const { state, intake } = this;
    // Each retry adds the submission to the history once more.
    if (workflowInfo().continueAsNewSuggested && 'submission' in intake) {
      await continueAsNew(intake.submission, resumptionOf(reportOf(state)));
    }
    this.retriedAt = Date.now();
    state.validation = pendingRecord(state.validation);
    state.records = state.records.map((record) => (record.status === 'error' ? pendingRecord(record) : record));
  }

  private skip(): void {
    for (const record of failedRecords(this.state)) {
      const message = `An operator skipped the step after this error: ${record.errors[0]?.message}`;
      const warnings = problemsOf(record, [{ code: SKIPPED_BY_OPERATOR, message }]);
      Object.assign(record, { status: 'skipped', warnings, errors: [] });
      showWarnings(warnings);
    }
    showStatus(this.state);
  }

  private giveUp(code: string, message: string): Ending {
    const unfinished = allRecords(this.state).find(isOutstanding);
    this.state.ending = { step: unfinished?.step ?? 'validate', code, message };
    return 'failed';
  }

  private async end(ending: Ending): Promise<Report> {
    const { state, settings, plan, intake } = this;
    // No command is accepted from here on.
    state.status = 'running';
    if (plan && 'submission' in intake) await releaseFiledBlobs(intake.submission, plan, state.records);

    const hasWarnings = allRecords(state).some(({ warnings }) => warnings.length > 0);
    state.status = ending === 'filed' && hasWarnings ? 'filed-with-warnings' : ending;
    state.message = ending === 'filed' ? settings?.successMessage : settings?.errorMessage;
    showStatus(state);
    const report = reportOf(state);
    if (ending === 'filed') return report;
    const message = report.errors
      .slice(0, 5)
      .map((error) => error.message)
      .join(' ');
    throw ApplicationFailure.nonRetryable(message, FAILURE_TYPES[ending], report);
  }
}
