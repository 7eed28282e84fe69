// Keeps a record of each submitted file from `validate` until its blob is removed.
import { log } from '@temporalio/activity';
import { BlobError, type BlobStore } from '../../adapters/blobs';
import { invalidKeyReason } from '../../adapters/blobs/keys';
import type { FileState, SubmittedFile } from '../../adapters/store';
import { BLOB_ROOT, blobFolderOf, blobFolderOfNamespace } from '../../contract/blob-keys';
import type { FilesAtEnd } from '../../contract/files';
import { submissionKeyOf } from '../../contract/identity';
import type { StepInputs, StepResult, WorkflowRef } from '../../contract/plan';
import type { Attachment, Submission } from '../../contract/submission';
import type { Dependencies } from '../dependencies';
import type { StepContext } from './step-context';

/** Records that the submission needs its files. After an abandon, this takes them back from the sweep. */
export async function retainBlobs(
  { store }: Dependencies,
  history: WorkflowRef,
  submission: Submission,
): Promise<void> {
  const files = filesOf(history, submission, () => 'waiting');
  await store.submittedFiles.record(files, ['waiting', 'given-up']);
  // A worker of 0.1.0 knows only these holds, and would otherwise remove a blob that two submissions share.
  await store.retention.retainBlobs(history, [...new Set(files.map(({ key }) => key).filter(isCallersKey))]);
}

/** Leaves out the keys that no store could hold, and those that are another namespace's or the store's own. */
export function filesOf(
  history: WorkflowRef,
  submission: Submission,
  stateOf: (attachment: Attachment, position: number) => FileState,
): SubmittedFile[] {
  if (!submission.attachments?.length) return [];
  const common = { submissionKey: submissionKeyOf(history, submission), history, recordedAt: Date.now() };
  return submission.attachments.flatMap((attachment, position) => {
    const { key, name, size, sha256 } = attachment;
    if (invalidKeyReason(key) || !(isCallersKey(key) || key.startsWith(blobFolderOfNamespace(history.namespace))))
      return [];
    const details = { form: submission.form, name, size, sha256 };
    return { ...common, position, key, details, state: stateOf(attachment, position) };
  });
}

export function isCallersKey(key: string): boolean {
  return !key.startsWith(BLOB_ROOT);
}

type Upload = (step: StepContext, file: StepInputs['uploadAttachment']) => Promise<StepResult>;

/** Records each upload at once, because a terminated run does not get to say which of its files are in ELO. */
export function withFileRecord(upload: Upload): Upload {
  return async (step, file) => {
    const result = await upload(step, file);
    await step.store.submittedFiles
      .markFiled(step.scope.key, file.position)
      .catch((error) => log.warn('The upload could not be recorded', { error }));
    return result;
  };
}

/** Records how the run has left each file, then removes the filed blobs that no other submission needs. */
export async function releaseBlobs(
  dependencies: Dependencies,
  history: WorkflowRef,
  { submission, filed, isGivenUp }: FilesAtEnd,
): Promise<void> {
  const { store, blobs } = dependencies;
  const unfiled = isGivenUp ? 'given-up' : 'waiting';
  const files = filesOf(history, submission, ({ key }) => (filed.includes(key) ? 'filed' : unfiled));
  // Record first and check afterwards, so that one of two submissions that end together removes a shared blob.
  await store.submittedFiles.record(files, ['waiting', 'given-up', 'filed']);

  // An earlier run with the same content may have left copies.
  const recorded = files[0] ? await store.submittedFiles.ofSubmission(files[0].submissionKey) : [];
  const copies = recorded.filter(({ key }) => isInFolderOf(history, key));
  const keys = new Set([
    ...[...files, ...copies].filter(({ state }) => state === 'filed').map(({ key }) => key),
    ...filed.filter((key) => isInFolderOf(history, key) && !invalidKeyReason(key)),
  ]);
  for (const key of keys) {
    if (isCallersKey(key)) await store.retention.releaseBlob(history, key);
    const records = await store.submittedFiles.ofBlob(key);
    const isHeld = isCallersKey(key) && (await store.retention.holdersOf(key)).length > 0;
    if (isHeld || !isReleased(history, key, records)) continue;
    await removeBlob(blobs, key);
    await store.submittedFiles.forget(records);
  }
}

/** Another submission that was given up may still be retried. A blob in another's folder needs that one's word too. */
function isReleased(history: WorkflowRef, key: string, records: SubmittedFile[]): boolean {
  const isSpent = ({ state, history: { workflowId } }: SubmittedFile): boolean =>
    state === 'filed' || (state === 'given-up' && workflowId === history.workflowId);
  const hasOwnersWord =
    isCallersKey(key) || [history, ...records.map((file) => file.history)].some((owner) => isInFolderOf(owner, key));
  return hasOwnersWord && records.every(isSpent);
}

function isInFolderOf({ namespace, workflowId }: WorkflowRef, key: string): boolean {
  return key.startsWith(blobFolderOf(namespace, workflowId));
}

/** A key that leads to a folder or a link names no blob, so there is nothing to remove. */
export async function removeBlob(blobs: BlobStore, key: string): Promise<void> {
  await blobs.remove(key).catch(ignoreBadKey);
}

export function ignoreBadKey(error: unknown): undefined {
  if (!(error instanceof BlobError)) throw error;
}
