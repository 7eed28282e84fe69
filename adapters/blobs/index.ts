import { UsageError } from '../../contract/errors';
import { openFolderStore } from './folder';
import { withStoreErrors } from './store-errors';
import type { BlobStore } from './types';

export { conditionOf, readVerified } from './content';
export { BlobError, type BlobStore, BlobStoreError, type StoredBlob } from './types';

/** Opens a folder, creating it if need be, or `s3://bucket/prefix` with the standard `AWS_*` variables. */
export async function openBlobStore(location: string, { mayCreate = true } = {}): Promise<BlobStore> {
  const scheme = /^([a-z][a-z0-9+.-]+):\/\//i.exec(location)?.[1]?.toLowerCase();
  // The AWS SDK is slow to load, and most installations never need it.
  if (scheme === 's3') return withStoreErrors((await import('./s3.js')).openS3Store(location));
  if (scheme || location.trim() === '') {
    throw new UsageError(
      `A blob store is a folder or an s3:// URL, not ${scheme ? `a ${scheme}:// URL` : 'empty text'}.`,
    );
  }
  return withStoreErrors(await openFolderStore(location, mayCreate));
}
