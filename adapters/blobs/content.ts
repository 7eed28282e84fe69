import { createHash } from 'node:crypto';
import { Readable } from 'node:stream';
import type { BlobRef } from '../../contract/submission';
import { BlobError, type BlobStore, BlobStoreError } from './types';

const RELEASE_UNREAD_AFTER_MS = 5_000;

/** Hands `content` to `write`, and computes its size and checksum on the way. */
export async function writeWithChecksum(
  key: string,
  content: Uint8Array | AsyncIterable<Uint8Array>,
  write: (chunks: AsyncIterable<Uint8Array>) => Promise<unknown>,
): Promise<BlobRef> {
  const hash = createHash('sha256');
  let size = 0;
  async function* chunks(): AsyncGenerator<Uint8Array> {
    for await (const chunk of content instanceof Uint8Array ? [content] : content) {
      hash.update(chunk);
      size += chunk.byteLength;
      yield chunk;
    }
  }
  await write(chunks());
  return { key, size, sha256: hash.digest('hex') };
}

/**
 * A stream that fails before anybody reads it, such as that of a missing file, would crash the process. With a
 * listener it keeps its error for the reader.
 */
export function deferErrors(content: unknown): void {
  if (content instanceof Readable) content.on('error', () => {});
}

/**
 * Rejects at once when the blob is missing. Reading fails before the last chunk when the size or checksum is wrong, so
 * a consumer never has the whole of a corrupt file.
 */
export async function readVerified(store: BlobStore, ref: BlobRef): Promise<AsyncIterable<Uint8Array>> {
  let unread: Readable | undefined = await store.open(ref.key);
  deferErrors(unread);
  const release = (): void => {
    unread?.destroy();
    unread = undefined;
  };
  // A consumer that fails before it reads never closes the stream, so a timer does. A late consumer gets a new one.
  setTimeout(release, RELEASE_UNREAD_AFTER_MS).unref();

  async function* read(): AsyncGenerator<Uint8Array> {
    const stream = unread ?? (await store.open(ref.key));
    unread = undefined;
    try {
      yield* verify(stream, ref, store.location);
    } catch (error) {
      throw error instanceof BlobError ? error : new BlobStoreError(store.location, 'read from', error);
    }
  }

  return {
    [Symbol.asyncIterator]() {
      const chunks = read();
      return {
        next: () => chunks.next(),
        return() {
          release();
          return chunks.return(undefined);
        },
      };
    },
  };
}

/** Reads the whole blob to compare it with its reference. */
export async function conditionOf(store: BlobStore, ref: BlobRef): Promise<'intact' | BlobError['code']> {
  try {
    for await (const _chunk of await readVerified(store, ref));
    return 'intact';
  } catch (error) {
    if (error instanceof BlobError) return error.code;
    throw error;
  }
}

async function* verify(stream: AsyncIterable<Uint8Array>, ref: BlobRef, location: string): AsyncGenerator<Uint8Array> {
  const corrupt = (reason: string): BlobError =>
    new BlobError('blob-corrupt', `The blob "${ref.key}" in ${location} ${reason}.`);
  const hash = createHash('sha256');
  let size = 0;
  let held: Uint8Array | undefined;
  for await (const chunk of stream) {
    if (chunk.byteLength === 0) continue;
    size += chunk.byteLength;
    if (size > ref.size) throw corrupt(`has more than the ${ref.size} bytes that were announced`);
    hash.update(chunk);
    if (held) yield held;
    held = chunk;
  }
  if (size !== ref.size) throw corrupt(`has ${size} bytes, but ${ref.size} were announced`);
  const sha256 = hash.digest('hex');
  if (sha256 !== ref.sha256.toLowerCase()) throw corrupt(`has the SHA-256 ${sha256}, but ${ref.sha256} was announced`);
  if (held) yield held;
}
