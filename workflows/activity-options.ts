import type { ActivityOptions } from '@temporalio/workflow';
import { proxyActivities } from '@temporalio/workflow';
import type { RetrySettings, StepActivities, StepCall, StepResult, WriteStep } from '../contract/plan';
import { summaryOf } from './markdown';

/** For work outside a submission, which has no retry settings. It waits out a day's outage. */
export const LONG_RETRY = {
  scheduleToCloseTimeout: '1 day',
  heartbeatTimeout: '15 seconds',
  retry: { maximumInterval: '1 minute' },
} satisfies ActivityOptions;

/**
 * An attempt has no time limit of its own, since an upload may take hours: each request to ELO has one, and a worker
 * that dies stops heartbeating. An activity ends the retries early by marking its failure as non-retryable.
 */
export function stepOptions({ retryForMs, maxRetryIntervalMs }: RetrySettings, summary: string): ActivityOptions {
  return {
    summary: summaryOf(summary),
    scheduleToCloseTimeout: retryForMs,
    heartbeatTimeout: LONG_RETRY.heartbeatTimeout,
    retry: { initialInterval: Math.min(1_000, maxRetryIntervalMs), maximumInterval: maxRetryIntervalMs },
    // A cancelled run waits for the step under way, so that its report can say how that step ended.
    cancellationType: 'WAIT_CANCELLATION_COMPLETED',
  };
}

export function runStep<Name extends WriteStep>(call: StepCall<Name>): Promise<StepResult> {
  const steps: StepActivities = proxyActivities<StepActivities>(stepOptions(call.patience, call.summary));
  return steps[call.step](call.scope, call.input);
}
