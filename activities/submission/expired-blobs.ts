// Decides what becomes of a blob once its submission's history has expired, for the sweep and `pilcrow unfiled`.
import { type WorkflowExecutionDescription, WorkflowNotFoundError } from '@temporalio/client';
import type { StoredBlob } from '../../adapters/blobs';
import { isPartialFile } from '../../adapters/blobs/folder-files';
import type { SubmittedFile } from '../../adapters/store';
import { GRPC, hasGrpcStatus } from '../../adapters/temporal/connect';
import { readArguments } from '../../adapters/temporal/history';
import { blobFolderOf, blobFolderOfNamespace, ownerOfBlob } from '../../contract/blob-keys';
import type { WorkflowRef } from '../../contract/plan';
import { MalformedSubmission, readSubmission } from '../../contract/read-submission';
import type { Submission } from '../../contract/submission';
import type { Dependencies } from '../dependencies';
import { ignoreBadKey, isCallersKey, removeBlob } from './blob-retention';

export type Stores = Pick<Dependencies, 'store' | 'blobs' | 'temporal'>;

/** A submission that names a blob. Only its id is known if no worker of this version has seen it. */
export interface Claim {
  history: WorkflowRef;
  file?: SubmittedFile;
}

export interface ExpiredBlob {
  key: string;
  /** Absent if only records are left. */
  stored?: StoredBlob;
  claims: Claim[];
  /** The claims for which it may be the only copy. Without any, the sweep removes it. */
  unfiled: Claim[];
}

/** Every blob that no retry can reach any more. It changes nothing. */
export async function* expiredBlobs(stores: Stores): AsyncGenerator<ExpiredBlob> {
  for await (const { key, stored } of knownBlobs(stores)) {
    const claims = await claimsOn(stores, key);
    if (!(await haveExpired(stores, key, claims))) continue;
    yield { key, stored, claims, unfiled: stored ? claims.filter((claim) => mayBeUnfiled(claim, stored)) : [] };
  }
}

/** Removes the blob unless a submission has claimed it since it was found. The records go last, in case of a crash. */
export async function removeExpired(stores: Stores, { key, claims }: ExpiredBlob): Promise<boolean> {
  if (JSON.stringify(await claimsOn(stores, key)) !== JSON.stringify(claims)) return false;
  await removeBlob(stores.blobs, key);
  await forgetClaims(stores, key, claims);
  return true;
}

export async function forgetClaims({ store }: Stores, key: string, claims: Claim[]): Promise<void> {
  for (const { history } of claims) await store.retention.releaseBlob(history, key);
  await store.submittedFiles.forget(claims.flatMap(({ file }) => file ?? []));
}

/** The blobs in the namespace's folder, and those that the database names. */
export async function* knownBlobs({
  store,
  blobs,
  temporal,
}: Stores): AsyncGenerator<Pick<ExpiredBlob, 'key' | 'stored'>> {
  const { namespace } = temporal.options;
  const named = new Set([
    ...(await store.submittedFiles.blobKeys(namespace)),
    ...(await store.retention.heldKeys(namespace)),
  ]);
  for await (const stored of blobs.list(blobFolderOfNamespace(namespace))) {
    named.delete(stored.key);
    yield { key: stored.key, stored };
  }
  for (const key of named) yield { key, stored: await blobs.stat(key).catch(ignoreBadKey) };
}

/** The submissions that have a record of the blob or hold it, and the one in whose folder it lies. */
export async function claimsOn({ store, temporal }: Stores, key: string): Promise<Claim[]> {
  const { namespace } = temporal.options;
  const files = await store.submittedFiles.ofBlob(key);
  const holders = isCallersKey(key)
    ? await store.retention.holdersOf(key)
    : [{ namespace, workflowId: ownerOf(namespace, key) }];
  const isRecorded = (holder: WorkflowRef): boolean =>
    files.some(({ history }) => history.namespace === holder.namespace && history.workflowId === holder.workflowId);
  return [
    ...files.map((file) => ({ history: file.history, file })),
    ...holders.filter((holder) => !isRecorded(holder)).map((history) => ({ history })),
  ];
}

/** A blob that lies in no submission's folder goes by its key. */
function ownerOf(namespace: string, key: string): string {
  const workflowId = ownerOfBlob(key);
  return key.startsWith(blobFolderOf(namespace, workflowId)) && !/\p{Cc}/u.test(workflowId) ? workflowId : key;
}

async function haveExpired(stores: Stores, key: string, claims: Claim[]): Promise<boolean> {
  for (const { history, file } of claims) {
    if (history.namespace !== stores.temporal.options.namespace) return false;
    const run = await latestRun(stores, history.workflowId);
    if (!run || (file?.state === 'filed' && run.status.name === 'COMPLETED')) continue;
    if (file?.state !== 'waiting' || file.recordedAt >= run.startTime.getTime()) return false;
    // The id has been used again. A retry reaches only the files of the latest run.
    const submission = await submissionOf(stores, run);
    if (!submission || submission.attachments?.some((attachment) => attachment.key === key)) return false;
  }
  return claims.length > 0;
}

function mayBeUnfiled({ file }: Claim, { key, storedAt }: StoredBlob): boolean {
  if (!file) return !isWorkingFile(key);
  // A caller may have stored a new file under its key, for a submission that no worker has seen.
  return file.state === 'waiting' || (isCallersKey(key) && storedAt.getTime() > file.recordedAt + 1);
}

/** A large map's values, or half a copy. Neither is a file that was submitted. */
export function isWorkingFile(key: string): boolean {
  const name = key.slice(key.lastIndexOf('/') + 1);
  return !isCallersKey(key) && (/^map-[0-9a-f]{64}$/.test(name) || isPartialFile(name));
}

export async function latestRun(
  { temporal }: Stores,
  workflowId: string,
): Promise<WorkflowExecutionDescription | undefined> {
  try {
    return await temporal.workflow.getHandle(workflowId).describe();
  } catch (error) {
    if (error instanceof WorkflowNotFoundError) return undefined;
    throw error;
  }
}

/** Nothing if the input is malformed, or the history has just expired. */
export async function submissionOf(
  { temporal }: Stores,
  run: WorkflowExecutionDescription,
): Promise<Submission | undefined> {
  try {
    return readSubmission((await readArguments(temporal, run))[0]);
  } catch (error) {
    if (error instanceof MalformedSubmission || hasGrpcStatus(error, GRPC.notFound)) return undefined;
    throw error;
  }
}
