import { WorkflowExecutionAlreadyStartedError } from '@temporalio/common';
import { ApplicationFailure, CancellationScope, executeChild, scheduleActivity, sleep } from '@temporalio/workflow';
import type { Scope, StepResult, Task, WriteStep } from '../../contract/plan';
import { type Patience, stepOptions } from '../activity-options';
import { applicationFailureIn } from '../failures';
import { escapeMarkdown, summaryOf } from '../markdown';

export interface StepCall extends Pick<Task, 'summary' | 'input'> {
  step: WriteStep;
  scope: Scope;
  patience: Patience;
}

const PAUSE_MS = { shortest: 250, longest: 300_000 };

export function runStep({ step, scope, input, summary, patience }: StepCall): Promise<StepResult> {
  return scheduleActivity(step, [scope, input], stepOptions(patience, summary));
}

/**
 * One read-merge-write of an object. Its workflow id names the object, and Temporal runs only one workflow per id, so no
 * two overlap on any worker. ELO's locks cannot do that: they do not separate callers that share an account.
 */
export async function sord(call: StepCall): Promise<StepResult> {
  try {
    return await runStep(call);
  } catch (error) {
    // Only a refusal proves that nothing is under way; a timeout or a cancellation does not.
    if (!applicationFailureIn(error)?.nonRetryable) {
      const summary = 'Keep the object until a late write can no longer land';
      await CancellationScope.nonCancellable(() => sleep(call.patience.settleTimeMs, { summary }));
    }
    throw error;
  }
}

/** Runs the step in `sord` as soon as no other submission does. */
export async function runStepExclusively(call: StepCall, guid: string): Promise<StepResult> {
  const since = Date.now();
  for (;;) {
    try {
      return await executeChild(sord, {
        // Without the connection: two of them, with different accounts, may lead to one archive.
        workflowId: `sord/${guid}`,
        args: [call],
        staticSummary: summaryOf(escapeMarkdown(call.summary)),
        // Terminating it with its parent would free the object while a write may be under way.
        parentClosePolicy: 'REQUEST_CANCEL',
      });
    } catch (error) {
      if (!(error instanceof WorkflowExecutionAlreadyStartedError)) throw error;
    }
    const waited = Date.now() - since;
    if (waited >= call.patience.retryForMs) {
      throw ApplicationFailure.nonRetryable(
        'Other submissions kept the object busy for submissions.retryFor.',
        'sord-busy',
      );
    }
    // Growing with the wait bounds the history; the jitter keeps those who wait from colliding again.
    const pause = Math.min(Math.max(waited / 4, PAUSE_MS.shortest), PAUSE_MS.longest) * (0.5 + Math.random());
    await sleep(Math.round(pause), { summary: 'Another submission is writing this object' });
  }
}
