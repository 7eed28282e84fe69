import { randomUUID } from 'node:crypto';
import { WorkflowExecutionAlreadyStartedError, type WorkflowIdReusePolicy } from '@temporalio/client';
import { blobFolderOf } from '../contract/blob-keys';
import { fingerprintOf } from '../contract/identity';
import { SEARCH_ATTRIBUTES, SUBMISSION_WORKFLOW, workflowIdOf } from '../contract/names';
import { checkSubmissionId, readSubmission } from '../contract/read-submission';
import type { Resumption } from '../contract/resumption';
import type { Submission } from '../contract/submission';
import { describeAttachments, discardAttachments, type NewAttachment, storeAttachments } from './attachments';
import { SubmissionConflictError } from './errors';
import { type ClientContext, callTemporal, latestRun, workflowArgumentsOf } from './runs';

export interface NewSubmission extends Omit<Submission, 'attachments'> {
  /** Choose it before the first try, and a repeated call files nothing twice. Default: a random UUID. */
  id?: string;
  attachments?: NewAttachment[];
}

export interface Submitted {
  id: string;
  /** False when this very submission had been accepted before. */
  isNew: boolean;
}

export async function submit(
  context: ClientContext,
  { id = randomUUID(), attachments: files = [], ...rest }: NewSubmission,
): Promise<Submitted> {
  checkSubmissionId(id);
  const workflowId = workflowIdOf(id);
  const described = await describeAttachments(blobFolderOf(context.temporal.options.namespace, workflowId), files);
  readSubmission({ ...rest, attachments: described });
  const attachments = await storeAttachments(context, files, described);
  // The JSON round trip gives what the workflow will see, so a Date or an undefined member has the same fingerprint.
  const submission = readSubmission(JSON.parse(JSON.stringify({ ...rest, attachments })));

  if (await startRun(context, workflowId, 'REJECT_DUPLICATE', submission)) return { id, isNew: true };
  let run = await latestRun(context, id);
  if (run.typedSearchAttributes.get(SEARCH_ATTRIBUTES.status) === 'rejected') {
    if (await startRun(context, workflowId, 'ALLOW_DUPLICATE_FAILED_ONLY', submission)) return { id, isNew: true };
    run = await latestRun(context, id);
  }
  await discardAttachments(context, files, described);
  const [first] = await workflowArgumentsOf(context, run);
  if (fingerprintOf(readSubmission(first)) !== fingerprintOf(submission)) throw new SubmissionConflictError(id);
  return { id, isNew: false };
}

/** Resolves to false when Temporal has a run under this id that the policy does not let it replace. */
export async function startRun(
  context: ClientContext,
  workflowId: string,
  workflowIdReusePolicy: WorkflowIdReusePolicy,
  ...args: [submission: Submission, resumption?: Resumption]
): Promise<boolean> {
  const { temporal, taskQueue } = context;
  // The memo names the form in a list before any worker has set the search attributes.
  const options = { workflowId, taskQueue, workflowIdReusePolicy, args, memo: { form: args[0].form } };
  try {
    await callTemporal(context, () => temporal.workflow.start(SUBMISSION_WORKFLOW, options));
    return true;
  } catch (error) {
    if (error instanceof WorkflowExecutionAlreadyStartedError) return false;
    throw error;
  }
}
