import { randomUUID } from 'node:crypto';
import { Readable } from 'node:stream';
import { Pool } from 'undici';
import type { Connection } from '../../config/types';
import {
  EloError,
  errorFromException,
  errorFromNetwork,
  errorFromStatus,
  foreignReplyError,
  noAnswerError,
} from './errors';
import { isPageInPlaceOf, readReply } from './replies';

export interface FileContent {
  size: number;
  contentType: string;
  /** Called once for each request, since a stream cannot be sent twice. */
  open(): Promise<AsyncIterable<Uint8Array>>;
}

interface Body {
  contentType: string;
  length: number;
  chunks(): AsyncIterable<Uint8Array>;
}

export interface RequestOptions {
  authorization?: string;
  /** These are redacted from error messages. */
  secrets: readonly string[];
  signal?: AbortSignal;
}

export type RequestObserver = (method: string, milliseconds: number) => void;

/** How a call's parameters refer to the file that travels with them. */
export const FILE_STREAM_ID = 'files[0]';
/** After an upload's last byte ELO still has to store the file. The timeout allows for storing it at this rate. */
const STORED_BYTES_PER_MS = 5_000;
/** Sockets and proxies may buffer this much, and nothing tells when ELO has it. The timeout assumes a slow link. */
const BUFFERED = { bytes: 8_000_000, bytesPerMs: 50 };

/** Sends HTTP requests to the Indexserver, one at a time on each pooled connection. It never retries. */
export class Transport {
  private readonly pool: Pool;
  private readonly restPath: string;

  constructor(
    private readonly connection: Connection,
    private readonly observe?: RequestObserver,
  ) {
    const url = new URL(connection.url);
    this.restPath = `${url.pathname.replace(/\/$/, '')}/rest/`;
    this.pool = new Pool(url.origin, {
      connections: connection.maxConcurrentRequests,
      connect: { timeout: connection.timeoutMs },
      // `send` has its own idle timeout, which each chunk of an upload restarts.
      headersTimeout: 0,
      bodyTimeout: 0,
    });
  }

  async call(method: string, body: string | Body, options: RequestOptions): Promise<unknown> {
    const { bytes } = await this.send(method, `${this.restPath}IXServicePortIF/${method}`, body, options);
    const reply = readReply(method, bytes);
    if ('mismatch' in reply) throw foreignReplyError(method, this.connection.url, reply.mismatch);
    if ('exception' in reply) throw errorFromException(method, reply.exception, options.secrets);
    return reply.result;
  }

  /** ELO's URLs often name an internal host, so only their path and query are used. */
  async download(url: string, blobType: string | undefined, options: RequestOptions): Promise<Buffer> {
    const { pathname, search } = new URL(url, new URL(this.restPath, this.connection.url));
    const { bytes, contentType } = await this.send('getstream', pathname + search, undefined, options);
    if (!isPageInPlaceOf(blobType, contentType)) return bytes;
    throw foreignReplyError('getstream', this.connection.url, "it does not have the blob's content type");
  }

  close(): Promise<void> {
    return this.pool.close();
  }

  private async send(
    method: string,
    path: string,
    body: string | Body | undefined,
    options: RequestOptions,
  ): Promise<{ bytes: Buffer; contentType: unknown }> {
    const { timeoutMs, url } = this.connection;
    const idleTimeout = new AbortController();
    let timer: NodeJS.Timeout | undefined;
    let isOver = false;
    const restartTimeout = (milliseconds: number): void => {
      clearTimeout(timer);
      if (!isOver) timer = setTimeout(() => idleTimeout.abort(), milliseconds);
    };

    let sourceFailure: { error: unknown } | undefined;
    async function* uploadChunks(upload: Body): AsyncIterable<Uint8Array> {
      let sent = 0;
      for await (const chunk of onSourceError(upload.chunks(), (error) => {
        sourceFailure = { error };
      })) {
        sent += chunk.length;
        const toArrive = Math.min(sent, BUFFERED.bytes) / BUFFERED.bytesPerMs;
        restartTimeout(timeoutMs + toArrive + (sent < upload.length ? 0 : upload.length / STORED_BYTES_PER_MS));
        yield chunk;
      }
    }

    const started = performance.now();
    restartTimeout(timeoutMs);
    try {
      const response = await this.pool.request({
        path,
        method: body === undefined ? 'GET' : 'POST',
        headers: { authorization: options.authorization, ...headersFor(body) },
        body: typeof body === 'object' ? Readable.from(uploadChunks(body), { objectMode: false }) : body,
        signal: options.signal ? AbortSignal.any([idleTimeout.signal, options.signal]) : idleTimeout.signal,
      });
      const chunks: Buffer[] = [];
      for await (const chunk of response.body) {
        restartTimeout(timeoutMs);
        chunks.push(chunk);
      }
      if (response.statusCode !== 200) throw errorFromStatus(method, response.statusCode, url);
      return { bytes: Buffer.concat(chunks), contentType: response.headers['content-type'] };
    } catch (error) {
      if (sourceFailure) throw sourceFailure.error;
      if (error instanceof EloError) throw error;
      if (!idleTimeout.signal.aborted) throw errorFromNetwork(method, error, url);
      const message = `ELO at ${url} did not answer ${method} within ${timeoutMs / 1000} s.`;
      throw noAnswerError(method, 'elo-timeout', message);
    } finally {
      isOver = true;
      clearTimeout(timer);
      this.observe?.(method, performance.now() - started);
    }
  }
}

/** Calls `onFailure` if reading `source` fails, but not if the connection that it is written to does. */
async function* onSourceError<T>(source: AsyncIterable<T>, onFailure: (error: unknown) => void): AsyncIterable<T> {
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

function headersFor(body: string | Body | undefined): Record<string, string> {
  if (body === undefined) return {};
  if (typeof body === 'string') return { 'content-type': 'application/json' };
  return { 'content-type': body.contentType, 'content-length': String(body.length) };
}

/**
 * Streams a call and one file. `FormData` is not used because it sends no length for a stream, and only a declared
 * length lets every server and proxy tell an aborted upload from a short file.
 */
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
