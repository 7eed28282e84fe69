import { WorkflowExecutionAlreadyStartedError, type WorkflowIdReusePolicy } from '@temporalio/client';
import { CLIENT_STORE_MEMO, type ClientStore } from '../contract/files';
import { SUBMISSION_WORKFLOW } from '../contract/names';
import type { Resumption } from '../contract/resumption';
import type { Submission } from '../contract/submission';
import { toWellFormed } from '../contract/well-formed';
import { type ClientContext, callTemporal } from './runs';

/** Resolves to false when Temporal has a run under this id that the policy does not let it replace. */
export async function startRun(
  context: ClientContext,
  { workflowId, clientStore }: { workflowId: string; clientStore?: ClientStore },
  workflowIdReusePolicy: WorkflowIdReusePolicy,
  ...args: [submission: Submission, resumption?: Resumption]
): Promise<boolean> {
  const { temporal, taskQueue } = context;
  // The memo names the form in a list before any worker has set the search attributes.
  const memo = { form: toWellFormed(args[0].form), ...(clientStore && { [CLIENT_STORE_MEMO]: clientStore }) };
  const options = { workflowId, taskQueue, workflowIdReusePolicy, args, memo };
  try {
    await callTemporal(context, () => temporal.workflow.start(SUBMISSION_WORKFLOW, options));
    return true;
  } catch (error) {
    if (error instanceof WorkflowExecutionAlreadyStartedError) return false;
    throw error;
  }
}
