import { BlobError } from '../../adapters/blobs/types';
import { BLOB_ROOT, blobFolderOf } from '../../contract/blob-keys';
import type { HistoryRef } from '../../contract/plan';
import type { BlobRef } from '../../contract/submission';
import type { Dependencies } from '../dependencies';

/** Notes the blobs that a caller stored under keys of its own, which nothing else could trace to this history. */
export function holdBlobs({ store }: Dependencies, history: HistoryRef, blobs: readonly BlobRef[]): Promise<void> {
  const keys = new Set(blobs.map(({ key }) => key).filter((key) => !key.startsWith(BLOB_ROOT) && !key.includes('\0')));
  return store.holdings.holdBlobs(history, [...keys]);
}

/** Removes a submission's blobs, but never one that belongs to another submission or is named by one. */
export async function removeBlobs({ store, blobs }: Dependencies, history: HistoryRef, keys: string[]): Promise<void> {
  for (const key of keys) {
    if (key.startsWith(blobFolderOf(history.namespace, history.workflowId)))
      await blobs.remove(key).catch(ignoreBadKey);
    if (key.startsWith(BLOB_ROOT)) continue;
    // In this order, so that of two submissions ending together one removes it.
    await store.holdings.releaseBlob(history, key);
    if (!(await store.holdings.isHeld(key))) await blobs.remove(key).catch(ignoreBadKey);
  }
}

function ignoreBadKey(error: unknown): void {
  if (!(error instanceof BlobError)) throw error;
}
