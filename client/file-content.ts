// The forms in which an application may hold a file's bytes.
import { Readable } from 'node:stream';
import { types } from 'node:util';
import { deferErrors } from '../adapters/blobs/content';
import { HARD_LIMITS } from '../contract/limits';
import { MalformedSubmission } from '../contract/read-submission';
import { malformed } from './errors';

/** A `Blob` or `File`. Node's, the DOM's and those of form libraries are different classes, so only the shape counts. */
export interface BlobLike {
  readonly size: number;
  readonly name?: string;
  stream(): unknown;
}

/** A web `ReadableStream`, which the DOM's types do not declare as iterable. */
interface WebStream {
  readonly locked: boolean;
  getReader(): unknown;
}

export type FileContent =
  Uint8Array | ArrayBufferLike | ArrayBufferView | BlobLike | AsyncIterable<Uint8Array> | WebStream;

export interface OpenedContent {
  /** Unknown for a stream. */
  size?: number;
  chunks: AsyncIterable<Uint8Array>;
}

type Chunks = AsyncIterable<unknown> | Iterable<unknown>;

export function isBlob(value: unknown): value is BlobLike {
  const blob = value as Partial<BlobLike> | null | undefined;
  return typeof blob?.stream === 'function' && typeof blob.size === 'number';
}

export function isBinary(value: unknown): boolean {
  return isBytes(value) || isBlob(value);
}

/** Nothing is read until `chunks` is. `member` names the content in a `MalformedSubmission`. */
export function openContent(content: unknown, member: string): OpenedContent {
  if (isBytes(content)) return { size: content.byteLength, chunks: readChunks(() => [content], member) };
  if (isBlob(content)) return { size: content.size, chunks: readChunks(() => content.stream() as Chunks, member) };
  if (content === '') return openContent(new Uint8Array(), member);
  if (typeof content === 'string') throw malformed(member, 'must be bytes, not text. Encode it, as with Buffer.from');
  if (!(Symbol.asyncIterator in Object(content) || Symbol.iterator in Object(content)))
    throw malformed(member, 'must be bytes, a Blob, a File or a stream');
  deferErrors(content);
  return { chunks: readChunks(() => content as Chunks, member) };
}

async function* readChunks(open: () => Chunks, member: string): AsyncGenerator<Uint8Array> {
  let size = 0;
  try {
    const source = open();
    const wasRead = Readable.isDisturbed(source as Readable);
    for await (const chunk of source) {
      if (!isBytes(chunk)) throw malformed(member, `must be bytes, but it gives values of the type ${typeof chunk}`);
      size += chunk.byteLength;
      if (size > HARD_LIMITS.attachmentBytes) {
        const message = `"${member}" has too many bytes; the limit is ${HARD_LIMITS.attachmentBytes}.`;
        throw new MalformedSubmission('submission-too-large', message);
      }
      yield ArrayBuffer.isView(chunk)
        ? new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength)
        : new Uint8Array(chunk);
    }
    // A spent stream ends at once, and would pass for an empty file.
    if (wasRead && size === 0) throw malformed(member, 'is a stream that has been read already. Open it again');
  } catch (error) {
    // A locked stream and a detached buffer throw a TypeError. Any other error is the stream's own, and stays as it is.
    if ((error as Error | undefined)?.name !== 'TypeError') throw error;
    throw Object.assign(malformed(member, `cannot be read (${(error as Error).message})`), { cause: error });
  }
}

function isBytes(value: unknown): value is ArrayBufferLike | ArrayBufferView {
  return ArrayBuffer.isView(value) || types.isAnyArrayBuffer(value);
}
