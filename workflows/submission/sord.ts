// How 0.1.0 kept two submissions from writing one object. Its open runs finish with this; new ones use the object's queue.

import { WorkflowExecutionAlreadyStartedError } from '@temporalio/common';
import { ApplicationFailure, CancellationScope, executeChild, sleep } from '@temporalio/workflow';
import { objectWorkflowIdOf } from '../../contract/object-queue';
import type { StepCall, StepResult } from '../../contract/plan';
import { runStep } from '../activity-options';
import { applicationFailureIn } from '../failures';
import { refuseUnless } from '../input-checks';
import { escapeMarkdown, summaryOf } from '../markdown';
import { isStepCall } from './step-call';
import { OBJECT_BUSY, type ShowCause } from './waiting';

const PAUSE_MS = { shortest: 250, longest: 300_000 };
const SHOW_AFTER_MS = 45_000;

/**
 * A mutex around one read-merge-write of an object. The workflow id names the object, and Temporal runs only one workflow
 * for each id. ELO's locks cannot serve for this, because they do not separate callers that share an account.
 */
export async function sord(call: StepCall): Promise<StepResult> {
  refuseUnless(isStepCall(call), 'a step of a submission, which starts this workflow itself');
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
export async function runStepExclusively(call: StepCall, guid: string, showCause: ShowCause): Promise<StepResult> {
  const since = Date.now();
  for (;;) {
    try {
      return await executeChild(sord, {
        workflowId: objectWorkflowIdOf(guid),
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
    if (waited >= SHOW_AFTER_MS) showCause(OBJECT_BUSY);
    // The pause grows, which bounds the history. The jitter keeps waiters from colliding again.
    const pause = Math.min(Math.max(waited / 4, PAUSE_MS.shortest), PAUSE_MS.longest) * (0.5 + Math.random());
    await sleep(Math.round(pause), { summary: 'Another submission is writing this object' });
  }
}
