import { CancellationScope, CancelledFailure, workflowInfo } from '@temporalio/workflow';
import type { Plan, RunSettings, StepCall, StepInputs, StepResult, Task, WriteStep } from '../../contract/plan';
import { runStep } from '../activity-options';
import { findingOf, isInconclusive } from '../failures';
import { showProgress, showWarnings } from './display';
import { recordFailure, recordResult } from './records';
import { runStepExclusively } from './sord';
import { failedRecords, type State } from './state';
import { STEP_POLICY } from './steps';

/** Runs a step's pending tasks and records how each ended. After an error it starts no more, but awaits the others. */
export async function performStep<Name extends WriteStep>(
  step: Name,
  state: State,
  plan: Plan,
  { retryForMs, maxRetryIntervalMs, settleTimeMs, parallelUploads }: RunSettings,
  retriedAt: number | undefined,
): Promise<void> {
  const { isExclusive, isParallel } = STEP_POLICY[step];
  const queue = state.records.filter((record) => record.step === step && record.status === 'pending');
  const isCancelled = (): boolean => CancellationScope.current().consideredCancelled;

  function call({ summary, input }: Task<StepInputs[Name]>, written: string[] | undefined): Promise<StepResult> {
    const { namespace, workflowId } = workflowInfo();
    const { sord, createdWithMask } = state;
    const {
      key,
      route: { connection },
    } = plan;
    const scope = { history: { namespace, workflowId }, key, connection, retriedAt, sord, createdWithMask, written };
    const stepCall: StepCall<Name> = {
      step,
      summary,
      input,
      scope,
      patience: { retryForMs, maxRetryIntervalMs, settleTimeMs },
    };
    // A plan without an object has just created its folder, so no other submission can know of it yet.
    return isExclusive && plan.sord ? runStepExclusively(stepCall, plan.sord.guid) : runStep(stepCall);
  }

  async function drainQueue(): Promise<void> {
    while (failedRecords(state).length === 0 && !isCancelled()) {
      const record = queue.shift();
      const task = plan.tasks[step]?.find(({ subject }) => subject === record?.subject);
      if (!record || !task) return;
      try {
        const result = await call(task, record.written);
        recordResult(record, result);
        state.sord = result.sord ?? state.sord;
        state.createdWithMask = result.createdWithMask;
      } catch (error) {
        if (isCancelled() && isInconclusive(error)) return;
        recordFailure(record, [findingOf(error)]);
      }
      showWarnings(record.warnings);
      showProgress(state);
    }
  }

  // No more consumers than tasks: the SDK records a stack trace for every promise, which is most of a workflow's cost.
  const consumers = Math.min(queue.length, isParallel ? parallelUploads : 1);
  await (consumers === 1 ? drainQueue() : Promise.all(Array.from({ length: consumers }, drainQueue)));
  const isUnfinished = state.records.some(({ status }) => status === 'pending');
  if (isUnfinished && isCancelled()) throw new CancelledFailure('cancelled');
}
