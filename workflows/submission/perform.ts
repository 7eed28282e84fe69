import { CancellationScope, CancelledFailure, isCancellation, patched, workflowInfo } from '@temporalio/workflow';
import { PLAN_OUTDATED } from '../../contract/names';
import type { Plan, RunSettings, StepCall, StepInputs, StepResult, Task, WriteStep } from '../../contract/plan';
import { runStep } from '../activity-options';
import { findingOf, isInconclusive } from '../failures';
import { showProgress, showWarnings } from './display';
import { recordFailure, recordResult, type StepRecord } from './records';
import type { Reservation } from './reservation';
import { runStepExclusively } from './sord';
import { isDue, recordOutdatedPlan, type State } from './state';
import { legacySeverityOf, STEP_POLICY, severityOf } from './steps';
import { type ShowCause, showingWaits } from './waiting';

/** What a step needs of its run. */
export interface PlannedRun {
  state: State;
  plan: Plan;
  settings: RunSettings;
  reservation: Reservation;
  retriedAt?: number;
}

/** Runs a step's pending tasks and records how each ended. After an error it starts no more, but awaits the others. */
export async function performStep<Name extends WriteStep>(step: Name, run: PlannedRun): Promise<void> {
  const { state, plan, settings, reservation } = run;
  const { isExclusive, isParallel } = STEP_POLICY[step];
  const queue = state.records.filter((record) => record.step === step && record.status === 'pending');
  const isCancelled = (): boolean => CancellationScope.current().consideredCancelled;

  // A plan without an object has just created its folder, so nobody can be waiting for it.
  const sord = isExclusive || step === plan.origin?.commitStep ? plan.sord : undefined;
  if (!sord && reservation.isHeld) await reservation.release();
  if (sord && !reservation.isHeld && !isCancelled() && patched('object-queue')) {
    const acquire = (showCause: ShowCause): Promise<void> =>
      reservation.acquire(sord.guid, state.submittedAt, settings, showCause);
    await showingWaits(state, { step, activity: 'reserveObject' }, acquire).catch((error) => {
      if (isCancellation(error) || isCancelled()) return;
      for (const record of queue.slice(0, 1)) recordFailure(record, [findingOf(error)]);
    });
  }
  const usesLegacyLock = sord && !reservation.isHeld && (step === 'setMask' || step === 'setAttributes');

  function call(task: Task<StepInputs[Name]>, written: string[] | undefined): Promise<StepResult> {
    const stepCall = stepCallOf(step, task, written, run);
    return showingWaits(state, { step, subject: task.subject }, (showCause) =>
      usesLegacyLock ? runStepExclusively(stepCall, sord.guid, showCause) : runStep(stepCall),
    );
  }

  async function drainQueue(): Promise<void> {
    while (isDue(state, step) && !isCancelled()) {
      const record = queue.shift();
      const task = plan.tasks[step]?.find(({ subject }) => subject === record?.subject);
      if (!record || !task) return;
      try {
        const result = await call(task, record.written);
        recordResult(record, result);
        state.sord = result.sord ?? state.sord;
        state.createdWithMask = result.createdWithMask;
      } catch (error) {
        if (reservation.isHeld && isInconclusive(error)) reservation.isUnsettled = true;
        if (isCancelled() && isInconclusive(error)) return;
        recordStepFailure(record, error, run);
      }
      showWarnings(record.warnings);
      showProgress(state);
    }
  }

  // No more consumers than tasks: the SDK records a stack trace for every promise, which is most of a workflow's cost.
  const consumers = Math.min(queue.length, isParallel ? settings.parallelUploads : 1);
  await (consumers === 1 ? drainQueue() : Promise.all(Array.from({ length: consumers }, drainQueue)));
  const isUnfinished = state.records.some(({ status }) => status === 'pending');
  if (isUnfinished && isCancelled()) throw new CancelledFailure('cancelled');
}

function stepCallOf<Name extends WriteStep>(
  step: Name,
  { subject, summary, input, corrected }: Task<StepInputs[Name]>,
  written: string[] | undefined,
  { state, plan, settings, retriedAt }: PlannedRun,
): StepCall<Name> {
  const { namespace, workflowId } = workflowInfo();
  const { sord, createdWithMask, wasBlocked } = state;
  const { key, route, origin } = plan;
  const { retryForMs, maxRetryIntervalMs, settleTimeMs } = settings;
  return {
    step,
    summary,
    input: step === 'createFolder' ? { ...input, attributes: plan.tasks.setAttributes?.[0]?.input.attributes } : input,
    scope: {
      history: { namespace, workflowId },
      key,
      connection: route.connection,
      subject,
      retriedAt,
      sord,
      createdWithMask,
      written,
      wasBlocked,
      origin,
      corrections: plan.corrections?.length,
      corrected: corrected?.map(({ key }) => key).filter((key) => !written?.includes(key)),
    },
    patience: { retryForMs, maxRetryIntervalMs, settleTimeMs },
  };
}

function recordStepFailure(record: StepRecord, error: unknown, { state, plan }: PlannedRun): void {
  const finding = findingOf(error);
  if (finding.code === PLAN_OUTDATED) {
    recordOutdatedPlan(state, record, finding);
    return;
  }
  const severity = severityOf(record.step, { code: finding.code, isFinal: !isInconclusive(error) }, plan.raised);
  const legacy = legacySeverityOf(record.step, finding.code);
  recordFailure(record, [finding], severity === legacy || patched('own-trouble-blocks') ? severity : legacy);
}
