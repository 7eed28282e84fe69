// The two ways in which a file travels. Both are streamed, with a declared length: only that lets every server and
// proxy tell an aborted upload from a short file.
import { randomUUID } from 'node:crypto';

export interface FileContent {
  size: number;
  contentType: string;
  /** Called once for each request, since a stream cannot be sent twice. It may fail after its last byte. */
  open(): Promise<AsyncIterable<Uint8Array>>;
}

export interface Body {
  contentType: string;
  length: number;
  chunks(): AsyncIterable<Uint8Array>;
}

/** How a call's parameters refer to the file that travels with them. */
export const FILE_STREAM_ID = 'files[0]';

/** A call and one file. `FormData` is not used because it sends no length for a stream. */
export function multipartBody(json: string, file: FileContent): Body {
  const boundary = `pilcrow-${randomUUID()}`;
  // The real file name travels in the JSON, so that no user's text lands in a header.
  const head = Buffer.from(
    `--${boundary}\r\nContent-Disposition: form-data; name="data"\r\nContent-Type: application/json; charset=UTF-8\r\n\r\n` +
      `${json}\r\n` +
      `--${boundary}\r\nContent-Disposition: form-data; name="files"; filename="file"\r\nContent-Type: ${file.contentType}\r\n\r\n`,
  );
  const tail = Buffer.from(`\r\n--${boundary}--\r\n`);
  return {
    contentType: `multipart/form-data; boundary=${boundary}`,
    length: head.length + file.size + tail.length,
    async *chunks(): AsyncIterable<Uint8Array> {
      yield head;
      yield* await file.open();
      yield tail;
    },
  };
}

/** A file alone. Its last chunk waits for the source's end, so a file with a wrong checksum never arrives whole. */
export async function rawBody(file: FileContent): Promise<Body> {
  async function* chunks(): AsyncIterable<Uint8Array> {
    let last: Uint8Array | undefined;
    for await (const chunk of await file.open()) {
      if (chunk.length === 0) continue;
      if (last) yield last;
      last = chunk;
    }
    if (last) yield last;
  }
  // An empty file has no chunk to hold back, so its source is checked beforehand.
  if (file.size === 0) await chunks()[Symbol.asyncIterator]().next();
  return { contentType: 'application/octet-stream', length: file.size, chunks };
}

/** Calls `onFailure` if reading `source` fails, but not if the connection that it is written to does. */
export async function* onSourceError<T>(
  source: AsyncIterable<T>,
  onFailure: (error: unknown) => void,
): AsyncIterable<T> {
  let isReading = true;
  try {
    for await (const item of source) {
      isReading = false;
      yield item;
      isReading = true;
    }
  } catch (error) {
    if (isReading) onFailure(error);
    throw error;
  }
}

export function headersFor(body: string | Body | undefined): Record<string, string> {
  if (body === undefined) return {};
  if (typeof body === 'string') return { 'content-type': 'application/json' };
  return { 'content-type': body.contentType, 'content-length': String(body.length) };
}
