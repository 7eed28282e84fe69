import type { Readable } from 'node:stream';
import type { BlobRef } from '../../contract/submission';

/** Holds attachments between the client and the worker. Keys are `/`-separated and never leave the store. */
export interface BlobStore {
  /** Where the blobs are, for messages. Holds no secret. */
  readonly location: string;
  /** Streams `content` in. The blob appears whole or not at all. */
  put(key: string, content: Uint8Array | AsyncIterable<Uint8Array>): Promise<BlobRef>;
  /** Rejects with a `BlobError` when there is no such blob. */
  open(key: string): Promise<Readable>;
  /** Removing a blob that is not there is no error. */
  remove(key: string): Promise<void>;
  /** Every blob below `prefix`, which ends in `/`. */
  list(prefix: string): AsyncIterable<{ key: string; storedAt: Date }>;
  close(): void;
}

/** The reference is at reason, not the store, so trying again will not help. */
export class BlobError extends Error {
  override readonly name = 'BlobError';

  constructor(
    readonly code: 'blob-key-invalid' | 'blob-missing' | 'blob-corrupt',
    message: string,
  ) {
    super(message);
  }
}
