import { createECDH, randomBytes } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import type { IncomingHttpHeaders } from 'node:http';
import { decrypt } from './decrypt';
import { type VerifiedVapid, verifyVapid } from './vapid';

const MAX_BODY_BYTES = 4_096;
const URGENCIES = ['very-low', 'low', 'normal', 'high'];

/** `hang` never answers, and `drop` closes the connection. Only a 2xx status delivers the message. */
export type Answer =
  | { status: number; retryAfter?: number | string; location?: string; headers?: Record<string, string>; body?: string }
  | 'hang'
  | 'drop';

export interface Attempt {
  at: Date;
  answer: Answer;
  /** Why a request was turned down before any scripted answer applied. */
  problem?: string;
}

export interface DeviceOptions {
  /** Binds the subscription to this VAPID public key, as a browser does. Any other gets 403. */
  applicationServerKey?: string;
}

export interface Device extends Inbox {
  readonly subscription: { endpoint: string; expirationTime: null; keys: { p256dh: string; auth: string } };
  /** Every request for this device, accepted or not. */
  readonly attempts: readonly Attempt[];
  /** Scripts the answers to the next well-formed requests, one each. */
  answerNext(...answers: Answer[]): void;
  /** Sets the answer that is given when none is scripted. The default is 201. */
  answerAlways(answer: Answer): void;
}

export type RequestHandler = (headers: IncomingHttpHeaders, body: Buffer) => Attempt;

export function createDevice(
  endpoint: string,
  { applicationServerKey }: DeviceOptions,
  onMessage: (message: PushMessage) => void,
): { device: Device; receive: RequestHandler } {
  const pair = createECDH('prime256v1');
  const authSecret = randomBytes(16);
  const keys = { p256dh: pair.generateKeys('base64url'), auth: authSecret.toString('base64url') };
  const { inbox, deliver } = createInbox();
  const attempts: Attempt[] = [];
  const script: Answer[] = [];
  let usualAnswer: Answer = { status: 201 };

  function read(headers: IncomingHttpHeaders, body: Buffer): PushMessage | { status: number; problem: string } {
    const { authorization, ttl } = headers;
    const urgency = headers.urgency?.toString();
    if (!authorization) return { status: 401, problem: 'The Authorization header is missing.' };
    if (body.length > MAX_BODY_BYTES) return { status: 413, problem: `The body is over ${MAX_BODY_BYTES} bytes.` };
    let status = 403;
    try {
      const vapid = verifyVapid(authorization, new URL(endpoint).origin);
      if (applicationServerKey && vapid.publicKey !== applicationServerKey) {
        throw new Error('The device subscribed with another key.');
      }
      status = 400;
      if (!/^\d+$/.test(String(ttl))) throw new Error('TTL must be a number of seconds.');
      if (urgency !== undefined && !URGENCIES.includes(urgency)) throw new Error('The Urgency is unknown.');
      if (headers['content-encoding'] !== 'aes128gcm') throw new Error('Content-Encoding must be aes128gcm.');
      const text = decrypt(body, pair, authSecret);
      return { endpoint, text, payload: parsePayload(text), urgency, ttl: Number(ttl), bodySize: body.length, vapid };
    } catch (error) {
      return { status, problem: (error as Error).message };
    }
  }

  function decide(headers: IncomingHttpHeaders, body: Buffer): Omit<Attempt, 'at'> {
    const message = read(headers, body);
    if ('problem' in message) return { answer: { status: message.status }, problem: message.problem };
    const answer = script.shift() ?? usualAnswer;
    if (typeof answer === 'object' && answer.status < 300) {
      deliver(message);
      onMessage(message);
    }
    return { answer };
  }

  return {
    device: {
      ...inbox,
      subscription: { endpoint, expirationTime: null, keys },
      attempts,
      answerNext: (...answers) => void script.push(...answers),
      answerAlways(answer) {
        usualAnswer = answer;
      },
    },
    receive(headers, body) {
      const attempt = { at: new Date(), ...decide(headers, body) };
      attempts.push(attempt);
      return attempt;
    },
  };
}

function parsePayload(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export interface PushMessage {
  endpoint: string;
  /** The decrypted body. */
  text: string;
  /** `text` parsed, if it is JSON. */
  payload: unknown;
  urgency: string | undefined;
  ttl: number;
  /** The size of the encrypted body, in bytes. */
  bodySize: number;
  vapid: VerifiedVapid;
}

export interface Inbox {
  /** The messages that were accepted, oldest first. */
  readonly messages: readonly PushMessage[];
  /** Resolves with all messages once there are `count` (default 1). Rejects after `timeoutMs` (default 30 s). */
  waitForMessages(count?: number, timeoutMs?: number): Promise<PushMessage[]>;
}

export function createInbox(): { inbox: Inbox; deliver(message: PushMessage): void } {
  const messages: PushMessage[] = [];
  const events = new EventEmitter().setMaxListeners(0);

  async function waitForMessages(count = 1, timeoutMs = 30_000): Promise<PushMessage[]> {
    const signal = AbortSignal.timeout(timeoutMs);
    while (messages.length < count) {
      await once(events, 'message', { signal }).catch(() => {
        throw new Error(`${messages.length} of ${count} push messages arrived within ${timeoutMs} ms.`);
      });
    }
    return [...messages];
  }

  return {
    inbox: { messages, waitForMessages },
    deliver(message) {
      messages.push(message);
      events.emit('message');
    },
  };
}
