import type { Readable } from 'node:stream';
import type { BlobRef } from '../../contract/submission';

export interface StoredBlob {
  key: string;
  size: number;
  storedAt: Date;
}

/** Holds attachments between the client and the worker. Keys are `/`-separated and never leave the store. */
export interface BlobStore {
  /** Where the blobs are, for messages. Holds no secret. */
  readonly location: string;
  /** Streams `content` in. The blob appears whole or not at all. */
  put(key: string, content: Uint8Array | AsyncIterable<Uint8Array>): Promise<BlobRef>;
  /** Rejects with a `BlobError` when there is no such blob. */
  open(key: string): Promise<Readable>;
  /** Nothing when there is no such blob. */
  stat(key: string): Promise<StoredBlob | undefined>;
  /** Removing a blob that is not there is no error. */
  remove(key: string): Promise<void>;
  /** Every blob below `prefix`, which ends in `/`. */
  list(prefix: string): AsyncIterable<StoredBlob>;
  close(): void;
}

/** The reference is at fault, not the store, so trying again will not help. */
export class BlobError extends Error {
  override readonly name = 'BlobError';

  constructor(
    readonly code: 'blob-key-invalid' | 'blob-missing' | 'blob-corrupt',
    message: string,
  ) {
    super(message);
  }
}

/** The store is at fault, so the same request may succeed later. The message names the store and the cause. */
export class BlobStoreError extends Error {
  override readonly name = 'BlobStoreError';

  constructor(location: string, action: 'open' | 'write to' | 'read from' | 'list' | 'delete from', cause: unknown) {
    super(`Cannot ${action} the blob store ${location}: ${describe(cause).replace(/\.$/, '')}.`, { cause });
  }
}

/** S3 gives its code as the error's name, and a refused connection may have a code but no message. */
function describe(cause: unknown): string {
  if (!(cause instanceof Error)) return String(cause);
  const { name, message, code } = cause as NodeJS.ErrnoException;
  const text = message || code || 'no reason was given';
  return name.endsWith('Error') || text.includes(name) ? text : `${name}: ${text}`;
}
