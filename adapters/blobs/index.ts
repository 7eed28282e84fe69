import { openFolderStore } from './folder';
import type { BlobStore } from './types';

export { readVerified } from './content';
export { BlobError, type BlobStore } from './types';

/** Opens a folder, creating it if need be, or `s3://bucket/prefix` with the standard `AWS_*` variables. */
export async function openBlobStore(location: string): Promise<BlobStore> {
  const scheme = /^([a-z][a-z0-9+.-]+):\/\//i.exec(location)?.[1]?.toLowerCase();
  // The AWS SDK is slow to load, and most installations never need it.
  if (scheme === 's3') return (await import('./s3.js')).openS3Store(location);
  if (scheme || location.trim() === '') {
    throw new Error(`A blob store is a folder or an s3:// URL, not ${scheme ? `a ${scheme}:// URL` : 'empty text'}.`);
  }
  return openFolderStore(location);
}
