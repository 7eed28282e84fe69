import { BlobError } from '../../adapters/blobs/types';
import { BLOB_ROOT, blobFolderOf } from '../../contract/blob-keys';
import type { WorkflowRef } from '../../contract/plan';
import type { BlobRef } from '../../contract/submission';
import type { Dependencies } from '../dependencies';

/** Records the blobs that a caller stored under keys of its own, which nothing else could trace to this history. */
export function retainBlobs({ store }: Dependencies, history: WorkflowRef, blobs: readonly BlobRef[]): Promise<void> {
  const keys = new Set(blobs.map(({ key }) => key).filter((key) => !key.startsWith(BLOB_ROOT) && !key.includes('\0')));
  return store.retention.retainBlobs(history, [...keys]);
}

/** Removes a submission's blobs, but never one that belongs to another submission or is named by one. */
export async function removeBlobs({ store, blobs }: Dependencies, history: WorkflowRef, keys: string[]): Promise<void> {
  for (const key of keys) {
    if (key.startsWith(blobFolderOf(history.namespace, history.workflowId)))
      await blobs.remove(key).catch(ignoreBadKey);
    if (key.startsWith(BLOB_ROOT)) continue;
    // Release first and check afterwards, so that one of two submissions that end together removes the blob.
    await store.retention.releaseBlob(history, key);
    if (!(await store.retention.isRetained(key))) await blobs.remove(key).catch(ignoreBadKey);
  }
}

function ignoreBadKey(error: unknown): void {
  if (!(error instanceof BlobError)) throw error;
}
