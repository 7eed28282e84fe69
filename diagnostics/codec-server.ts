import { createHash, timingSafeEqual } from 'node:crypto';
import { createServer, type IncomingMessage } from 'node:http';
import type { Payload, PayloadCodec } from '@temporalio/common';
import { type Listening, listen } from '../adapters/listen';
import { createEncryptionCodec, type EncryptionKey } from '../adapters/temporal/encryption';
import { UsageError } from '../contract/errors';

export interface CodecServerOptions {
  address: string | number;
  keys: EncryptionKey[];
  token: string;
  /** The Temporal UIs whose pages may call it. */
  origins: string[];
}

interface JsonPayload {
  metadata?: Record<string, string>;
  data?: string;
}

const SHORTEST_TOKEN = 16;
const MAX_BODY_BYTES = 32 * 2 ** 20;

/** Temporal's remote codec protocol, through which its UI and CLI show encrypted payloads to whoever has the token. */
export function serveCodec({ address, keys, token, origins }: CodecServerOptions): Promise<Listening> {
  if (token.length < SHORTEST_TOKEN) {
    throw new UsageError(`PILCROW_CODEC_TOKEN must be set to a secret of at least ${SHORTEST_TOKEN} characters.`);
  }
  if (keys.length === 0) throw new UsageError('PILCROW_ENCRYPTION_KEYS is not set.');
  const codec = createEncryptionCodec(keys);

  const server = createServer(async (request, response) => {
    const { origin = '' } = request.headers;
    response.setHeader('vary', 'origin').setHeader('cache-control', 'no-store');
    if (origins.includes(origin)) {
      response
        .setHeader('access-control-allow-origin', origin)
        .setHeader('access-control-allow-credentials', 'true')
        .setHeader('access-control-allow-methods', 'POST')
        .setHeader('access-control-allow-headers', 'authorization, authorization-extras, content-type, x-namespace');
    }
    const [status, body] = await answer(request, codec, token).catch(
      (error: Error) => [400, { error: error.message }] as const,
    );
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
  });
  return listen(server, address, 'The codec endpoint');
}

async function answer(request: IncomingMessage, codec: PayloadCodec, token: string): Promise<[number, object]> {
  if (request.method === 'OPTIONS') return [200, {}];
  const [, prefix = '', operation] = /^(?:\/(.*))?\/(encode|decode)$/.exec(request.url?.split('?')[0] ?? '') ?? [];
  if (request.method !== 'POST' || !operation) return [404, { error: 'Only POST /encode and POST /decode exist.' }];
  // A UI without single sign-on cannot send a header, so the token may be part of the endpoint's URL instead.
  const offered = [request.headers.authorization?.replace(/^Bearer /i, '') ?? '', decodeURIComponent(prefix)];
  if (!offered.some((candidate) => isSame(candidate, token))) return [401, { error: 'The token is missing or wrong.' }];

  const { payloads = [] } = JSON.parse(await readBody(request)) as { payloads?: JsonPayload[] };
  const converted = await codec[operation as 'encode' | 'decode'](payloads.map(fromJson));
  return [200, { payloads: converted.map(toJson) }];
}

async function readBody(request: IncomingMessage): Promise<string> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of request) {
    length += chunk.length;
    if (length > MAX_BODY_BYTES) throw new Error('The request is too large.');
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}

function isSame(a: string, b: string): boolean {
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  return timingSafeEqual(digest(a), digest(b));
}

function fromJson({ metadata, data }: JsonPayload): Payload {
  const bytes = (text = ''): Buffer => Buffer.from(text, 'base64');
  return { metadata: mapValues(metadata, bytes), data: bytes(data) };
}

function toJson({ metadata, data }: Payload): JsonPayload {
  const base64 = (bytes?: Uint8Array | null): string => Buffer.from(bytes ?? []).toString('base64');
  return { metadata: mapValues(metadata, base64), data: base64(data) };
}

function mapValues<A, B>(record: Record<string, A> | null | undefined, map: (value: A) => B): Record<string, B> {
  return Object.fromEntries(Object.entries(record ?? {}).map(([key, value]) => [key, map(value)]));
}
