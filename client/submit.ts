import { randomUUID } from 'node:crypto';
import { blobFolderOf } from '../contract/blob-keys';
import { fingerprintOf } from '../contract/identity';
import { SEARCH_ATTRIBUTES, workflowIdOf } from '../contract/names';
import { checkSubmissionId, readSubmission } from '../contract/read-submission';
import type { Submission } from '../contract/submission';
import {
  describeAttachments,
  describeStore,
  discardAttachments,
  isStoredByCaller,
  type NewAttachment,
  storeAttachments,
} from './attachments';
import { ForeignSubmissionError, SubmissionConflictError } from './errors';
import { restoreFiles } from './restore';
import { type ClientContext, latestRunOnAnyQueue, workflowArgumentsOf } from './runs';
import { startRun } from './start-run';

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

  const clientStore = files.every(isStoredByCaller) ? undefined : describeStore(await context.blobs());
  const target = { workflowId, clientStore };

  if (await startRun(context, target, 'REJECT_DUPLICATE', submission)) return { id, isNew: true };
  let run = await latestRunOnAnyQueue(context, id);
  if (run.typedSearchAttributes.get(SEARCH_ATTRIBUTES.status) === 'rejected') {
    if (await startRun(context, target, 'ALLOW_DUPLICATE_FAILED_ONLY', submission)) return { id, isNew: true };
    run = await latestRunOnAnyQueue(context, id);
  }
  try {
    if (run.taskQueue !== context.taskQueue) throw new ForeignSubmissionError(id, run.taskQueue, context.taskQueue);
    const first = readSubmission((await workflowArgumentsOf(context, run))[0]);
    if (fingerprintOf(first) !== fingerprintOf(submission)) throw new SubmissionConflictError(id);
    const resent = (first.attachments ?? []).map((original, position) => ({
      position,
      original,
      copy: attachments[position] ?? original,
      isOurCopy: !isStoredByCaller(files[position] ?? original),
    }));
    await restoreFiles(context, run, resent);
  } finally {
    await discardAttachments(context, files, described);
  }
  return { id, isNew: false };
}
