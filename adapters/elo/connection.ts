import type { Connection } from '../../config/types';
import type { FileContent } from './bodies';
import { type Constants, type RawConstants, readConstants } from './constants';
import { required } from './errors';
import { RequestQueue } from './request-queue';
import { type Caller, type Credential, Session } from './session';
import { type RequestObserver, Transport } from './transport';
import { callWithFile } from './uploads';

/** A client of ELO's Indexserver (IX), bound to one caller. The adapter's functions take it as their first argument. */
export interface Ix {
  readonly signal?: AbortSignal;
  /** The ELO user in whose name the calls are made. */
  readonly account: string;
  /** That of the server's own locale, which no call reveals. */
  readonly decimalSeparator: Connection['decimalSeparator'];
  readonly keepsUnreadableLines: boolean;
  /** Resolves to the call's `result`, which methods without one leave out. */
  call<T>(method: string, parameters: object, file?: FileContent): Promise<T | undefined>;
  /** `contentType` is what ELO has said that the blob is. */
  download(url: string, contentType?: string): Promise<Buffer>;
  constants(): Promise<Constants>;
  /** Caches the result of `load` for a short while. A failure is not cached, and an operator's retry loads it again. */
  cached<T>(key: string, load: () => Promise<T>): Promise<T>;
}

export interface EloConnection {
  for(caller: Caller): Ix;
  /** Lets requests that are under way finish. */
  close(): Promise<void>;
}

const CACHE_TTL_MS = 30_000;
let cacheGeneration = 0;

/** For a host that knows that ELO's masks or limits have just changed. It applies to every connection of the process. */
export function forgetCachedValues(): void {
  cacheGeneration++;
}

export function openEloConnection(connection: Connection, observe?: RequestObserver): EloConnection {
  const transport = new Transport(connection, observe);
  const session = new Session(connection, transport);
  const queue = new RequestQueue(connection, () => transport.silenceMs);
  const cache = new Map<string, { value: unknown; loadedAt: number; expiresAt: number }>();
  let constants: Constants | undefined;
  let generation = cacheGeneration;

  function forCaller(caller: Caller): Ix {
    if (generation !== cacheGeneration) {
      generation = cacheGeneration;
      constants = undefined;
      cache.clear();
    }
    const { signal, retriedAt = 0, now = Date.now, traffic = { open: 0 } } = caller;
    const send = <T>(request: (credential: Credential) => Promise<T>): Promise<T> =>
      queue.run(traffic, (onProgress) => {
        signal?.throwIfAborted();
        return session.authorize(caller, (credential) => request({ ...credential, signal, onProgress }));
      });

    const ix: Ix = {
      signal,
      account: connection.runAs || connection.username,
      decimalSeparator: connection.decimalSeparator,
      keepsUnreadableLines: connection.keepsUnreadableLines,
      call: <T>(method: string, own: object, file?: FileContent) =>
        send((credential) => {
          const parameters = { ci: credential.clientInfo, ...own };
          return file
            ? callWithFile(transport, connection.upload, { method, parameters, file }, credential)
            : transport.call(method, JSON.stringify(parameters), credential);
        }) as Promise<T | undefined>,
      download: (url, contentType) => send((credential) => transport.download(url, contentType, credential)),
      async constants() {
        constants ??= readConstants(required(await ix.call<RawConstants>('getConstants', {}), 'getConstants'));
        return constants;
      },
      async cached<T>(key: string, load: () => Promise<T>) {
        const known = cache.get(key);
        if (known && known.loadedAt > retriedAt && known.expiresAt > performance.now()) return known.value as T;
        const times = { loadedAt: Math.floor(now()), expiresAt: performance.now() + CACHE_TTL_MS };
        const value = await load();
        cache.set(key, { value, ...times });
        return value;
      },
    };
    return ix;
  }

  return {
    for: forCaller,
    async close() {
      await session.close();
      await transport.close();
    },
  };
}
