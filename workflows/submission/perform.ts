import { CancellationScope, CancelledFailure, workflowInfo } from '@temporalio/workflow';
import type { Settings } from '../../activities/submission/read-settings';
import type { Plan, StepResult, Task, WriteStep } from '../../contract/plan';
import { findingOf, isInconclusive } from '../failures';
import { showProgress, showWarnings } from './display';
import { Halt } from './halt';
import { STEP_POLICY, severityOf } from './policy';
import { problemsOf, type StepRecord } from './progress';
import { runStep, runStepExclusively, type StepCall } from './sord';
import { failedRecords, type State } from './state';

interface Context {
  state: State;
  plan: Plan;
  settings: Settings;
  retriedAt?: number;
}

/** Runs a step's pending tasks and records how each ended. It halts, if at all, only when none is under way. */
export async function performStep(step: WriteStep, context: Context): Promise<void> {
  const { state, settings } = context;
  const waiting = state.records.filter((record) => record.step === step && record.status === 'pending');
  const isCancelled = (): boolean => CancellationScope.current().consideredCancelled;

  async function lane(): Promise<void> {
    while (failedRecords(state).length === 0 && !isCancelled()) {
      const record = waiting.shift();
      if (!record?.task) return;
      try {
        recordResult(record, record.task, await call(step, record, record.task, context), state);
      } catch (error) {
        if (isCancelled() && isInconclusive(error)) return;
        recordFailure(record, error);
      }
      showWarnings(record.warnings);
      showProgress(state);
    }
  }

  // No idle lanes: the SDK records a stack trace for every promise, which is most of what a workflow costs.
  const lanes = Math.min(waiting.length, STEP_POLICY[step].isParallel ? settings.parallelUploads : 1);
  if (lanes > 0) await (lanes === 1 ? lane() : Promise.all(Array.from({ length: lanes }, lane)));
  const isUnfinished = state.records.some(({ status }) => status === 'pending');
  if (isUnfinished && isCancelled()) throw new CancelledFailure('cancelled');
  if (failedRecords(state).length > 0) throw new Halt('blocked');
}

function call(
  step: WriteStep,
  { written }: StepRecord,
  { summary, input }: Task,
  context: Context,
): Promise<StepResult> {
  const { state, plan, retriedAt } = context;
  const { retryForMs, maxRetryIntervalMs, settleTimeMs } = context.settings;
  const { namespace, workflowId } = workflowInfo();
  const stepCall: StepCall = {
    step,
    summary,
    input,
    scope: {
      history: { namespace, workflowId },
      key: plan.key,
      connection: plan.route.connection,
      retriedAt,
      sord: state.sord,
      createdWithMask: state.createdWithMask,
      written,
    },
    patience: { retryForMs, maxRetryIntervalMs, settleTimeMs },
  };
  // Nobody else knows of a folder that was made a moment ago, which is when the plan has none.
  return STEP_POLICY[step].isExclusive && plan.sord ? runStepExclusively(stepCall, plan.sord.guid) : runStep(stepCall);
}

function recordResult(record: StepRecord, { keys }: Task, result: StepResult, state: State): void {
  record.warnings = problemsOf(record, result.warnings ?? []);
  record.status = record.warnings.length > 0 ? 'warning' : 'done';
  const written = keys?.filter((key) => !result.unwritten?.includes(key));
  record.written = written && [...new Set([...(record.written ?? []), ...written])];
  record.outcome = result.outcome;
  record.dropped = result.dropped && Object.keys(result.dropped);
  state.sord = result.sord ?? state.sord;
  // Only the very next step may rely on it.
  state.createdWithMask = result.createdWithMask;
}

function recordFailure(record: StepRecord, error: unknown): void {
  const finding = findingOf(error);
  record.status = severityOf(record.step, finding.code);
  record[record.status === 'error' ? 'errors' : 'warnings'] = problemsOf(record, [finding]);
}
