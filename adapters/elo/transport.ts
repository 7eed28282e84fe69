import { Readable } from 'node:stream';
import { Pool } from 'undici';
import type { Connection } from '../../config/types';
import { type Body, headersFor, onSourceError } from './bodies';
import type { CookieJar } from './cookies';
import { EloError, errorFromNetwork, errorFromStatus, foreignReplyError, noAnswerError, TIMEOUT } from './errors';
import { errorFromException, isUnknownException, type NamedExceptions } from './exceptions';
import { proxyAuthorization } from './login-options';
import { isPageInPlaceOf, readReply } from './replies';

export interface RequestOptions {
  authorization?: string;
  /** These are redacted from error messages. */
  secrets: readonly string[];
  cookies?: CookieJar;
  signal?: AbortSignal;
  /** The size of a file that was uploaded before, and that ELO stores during this call. */
  bytesToStore?: number;
  /** Called whenever a chunk has been sent or received. */
  onProgress?(): void;
}

export type RequestObserver = (method: string, milliseconds: number) => void;

/** After an upload's last byte ELO still has to store the file. The timeout allows for storing it at this rate. */
const STORED_BYTES_PER_MS = 5_000;
/** Sockets and proxies may buffer this much, and nothing tells when ELO has it. The timeout assumes a slow link. */
const BUFFERED = { bytes: 8_000_000, bytesPerMs: 50 };

/** Sends HTTP requests to the Indexserver, one at a time on each pooled connection. It never retries. */
export class Transport {
  private readonly pool: Pool;
  private readonly restPath: string;
  private named?: NamedExceptions;
  private underWay = 0;
  private silentSince = 0;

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

  /** For how long there have been requests under way, of which none has made progress or failed but by its timeout. */
  get silenceMs(): number {
    return this.underWay > 0 ? performance.now() - this.silentSince : 0;
  }

  async call(method: string, body: string | Body, options: RequestOptions): Promise<unknown> {
    const service = method === 'upload' ? 'BUtility' : 'IXServicePortIF';
    const { bytes } = await this.send(method, `${this.restPath}${service}/${method}`, body, options);
    const reply = readReply(method, bytes);
    if ('mismatch' in reply) throw foreignReplyError(method, this.connection.url, reply.mismatch);
    if ('exception' in reply) {
      if (!this.named && method !== 'getConstants' && isUnknownException(reply.exception))
        await this.askForNames(options);
      const secrets = [...options.secrets, ...(options.cookies?.secrets() ?? [])];
      throw errorFromException(method, reply.exception, secrets, this.named);
    }
    if (method === 'getConstants') this.named = (reply.result as { IXEXCEPTION?: NamedExceptions }).IXEXCEPTION ?? {};
    return reply.result;
  }

  /** A login can fail before the constants are known. They need no login, so refused credentials are not sent again. */
  private async askForNames({ secrets, signal }: RequestOptions): Promise<void> {
    const options = { authorization: proxyAuthorization(this.connection), secrets, signal };
    await this.call('getConstants', '{}', options).catch(() => undefined);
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

    const onProgress = (): void => {
      this.silentSince = performance.now();
      options.onProgress?.();
    };

    let sourceFailure: { error: unknown } | undefined;
    async function* uploadChunks(upload: Body): AsyncIterable<Uint8Array> {
      let sent = 0;
      for await (const chunk of onSourceError(upload.chunks(), (error) => {
        sourceFailure = { error };
      })) {
        sent += chunk.length;
        onProgress();
        const toArrive = Math.min(sent, BUFFERED.bytes) / BUFFERED.bytesPerMs;
        restartTimeout(timeoutMs + toArrive + (sent < upload.length ? 0 : upload.length / STORED_BYTES_PER_MS));
        yield chunk;
      }
    }

    const started = performance.now();
    const cookies = options.cookies?.exchange();
    if (this.underWay++ === 0) this.silentSince = started;
    restartTimeout(timeoutMs + (options.bytesToStore ?? 0) / STORED_BYTES_PER_MS);
    try {
      const response = await this.pool.request({
        path,
        method: body === undefined ? 'GET' : 'POST',
        headers: { authorization: options.authorization, ...cookies?.headers, ...headersFor(body) },
        body: typeof body === 'object' ? Readable.from(uploadChunks(body), { objectMode: false }) : body,
        signal: options.signal ? AbortSignal.any([idleTimeout.signal, options.signal]) : idleTimeout.signal,
      });
      cookies?.receive(response.headers);
      const chunks: Buffer[] = [];
      for await (const chunk of response.body) {
        restartTimeout(timeoutMs);
        onProgress();
        chunks.push(chunk);
      }
      if (response.statusCode !== 200) throw errorFromStatus(method, response.statusCode, url);
      return { bytes: Buffer.concat(chunks), contentType: response.headers['content-type'] };
    } catch (error) {
      if (sourceFailure) throw sourceFailure.error;
      if (error instanceof EloError) throw error;
      if (!idleTimeout.signal.aborted) throw errorFromNetwork(method, error, url);
      const message = `ELO at ${url} did not answer ${method} within ${timeoutMs / 1000} s.`;
      throw noAnswerError(method, TIMEOUT, message);
    } finally {
      isOver = true;
      this.underWay--;
      if (!idleTimeout.signal.aborted && !options.signal?.aborted) this.silentSince = performance.now();
      clearTimeout(timer);
      this.observe?.(method, performance.now() - started);
    }
  }
}
