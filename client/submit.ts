import { randomUUID } from 'node:crypto';
import { blobFolderOf } from '../contract/blob-keys';
import { fingerprintOf } from '../contract/identity';
import { SEARCH_ATTRIBUTES, workflowIdOf } from '../contract/names';
import { checkSubmissionId, MalformedSubmission, readSubmission } from '../contract/read-submission';
import { type Fields, type NewUser, readId } from './arguments';
import {
  describeAttachments,
  describeStore,
  discardAttachments,
  isStoredByCaller,
  storeAttachments,
} from './attachments';
import { ForeignSubmissionError, SubmissionConflictError } from './errors';
import { type NewAttachment, openAttachments } from './open-attachments';
import { toPlainJson, toPlainUser } from './plain-json';
import { restoreFiles } from './restore';
import { type ClientContext, latestRunOnAnyQueue, workflowArgumentsOf } from './runs';
import { startRun } from './start-run';

export interface NewSubmission {
  /** Choose it before the first try, and a repeated call files nothing twice. Default: a random UUID. */
  id?: string;
  form: string;
  fields: Fields;
  user?: NewUser;
  attachments?: NewAttachment[];
}

export interface Submitted {
  id: string;
  /** False when this very submission had been accepted before. */
  isNew: boolean;
}

export async function submit(context: ClientContext, input: NewSubmission): Promise<Submitted> {
  if (typeof input !== 'object' || input === null)
    throw new MalformedSubmission('malformed-submission', 'The submission must be an object with "form" and "fields".');
  const { id: givenId, form, fields, user, attachments: givenFiles, ...unknown } = input;
  const id = readId(givenId ?? randomUUID());
  checkSubmissionId(id);
  // Copied before the first await, so that the caller may change its objects while the files are stored.
  const content = { form: toPlainJson(form, 'form'), fields: toPlainJson(fields, 'fields'), user: toPlainUser(user) };
  const files = await openAttachments(givenFiles);
  const workflowId = workflowIdOf(id);
  const described = describeAttachments(blobFolderOf(context.temporal.options.namespace, workflowId), files);
  readSubmission({ ...unknown, ...content, attachments: described });
  const attachments = await storeAttachments(context, files, described);
  const submission = readSubmission({ ...content, attachments });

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
