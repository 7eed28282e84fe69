import { LRUCache } from 'lru-cache';
import pLimit from 'p-limit';
import { Agent, request } from 'undici';
import { encrypt, getVapidHeaders } from 'web-push';
import type { PushSettings } from '../../config/types';
import { parseRetryAfter } from '../retry-after';
import { MAX_PAYLOAD_BYTES } from './payload';
import { readReason } from './reason';
import { checkSubscription, type PushSubscription, SubscriptionError } from './subscription';
import type { VapidKeys } from './vapid-keys';

const ENCODING = 'aes128gcm';
/** How long a service keeps the message for a device that is offline: four weeks, the most that Google's allows. */
const TTL_SECONDS = 28 * 86_400;
/** A token is valid for twelve hours. Signing one per message would cost more than the encryption. */
const TOKEN_REUSE_MS = 3_600_000;
/** The limit for each push service. A request that hangs holds one slot until its timeout. */
const MAX_OPEN_REQUESTS = 128;

/** A message names the push service, but never the endpoint's path or a key. */
export type PushOutcome =
  | { outcome: 'delivered' }
  /** The subscription has ended for good: remove it. */
  | { outcome: 'gone' }
  | { outcome: 'retry'; message: string; retryAfterMs?: number }
  /** Trying again will not help, but the subscription may be sound: report it and keep it. */
  | { outcome: 'refused'; message: string };

export interface PushSender {
  /** Makes one attempt. `payload` comes from `fitPayload`. Rejects only when `signal` aborts, with its reason. */
  send(subscription: PushSubscription, payload: string, signal?: AbortSignal): Promise<PushOutcome>;
  close(): Promise<void>;
}

export function createPushSender(settings: PushSettings, keys: VapidKeys, { timeoutMs = 30_000 } = {}): PushSender {
  const { subject, urgency, allowedOrigins } = settings;
  if (!subject) throw new Error('Push notifications need application.push.push_service_subject.');
  const tokens = new LRUCache<string, string>({
    max: 100,
    ttl: TOKEN_REUSE_MS,
    memoMethod: (origin) => getVapidHeaders(origin, subject, keys.publicKey, keys.privateKey, ENCODING).Authorization,
  });
  // Signing a token now makes a bad subject or key fail at the start, not at the first notification.
  tokens.memo('https://fcm.googleapis.com');
  // web-push's own sender supports only https. This agent follows no redirect, and a slow device delays no other.
  const dispatcher = new Agent({ connectTimeout: timeoutMs });

  const limitByOrigin = new LRUCache<string, pLimit.Limit>({ max: 100, memoMethod: () => pLimit(MAX_OPEN_REQUESTS) });

  async function post(subscription: PushSubscription, payload: string, signal?: AbortSignal): Promise<PushOutcome> {
    const { endpoint, keys } = subscription;
    const { origin } = new URL(endpoint);
    const body = encrypt(keys.p256dh, keys.auth, payload, ENCODING).cipherText;
    const headers = {
      authorization: tokens.memo(origin),
      'content-encoding': ENCODING,
      'content-type': 'application/octet-stream',
      ttl: String(TTL_SECONDS),
      urgency,
    };
    const timeout = AbortSignal.timeout(timeoutMs);
    const either = signal ? AbortSignal.any([signal, timeout]) : timeout;
    try {
      const answer = await request(endpoint, { dispatcher, method: 'POST', headers, body, signal: either });
      const reason = await readReason(answer, subscription);
      return outcomeOf(origin, answer.statusCode, reason, answer.headers['retry-after']);
    } catch (error) {
      signal?.throwIfAborted();
      const { code, name } = error as NodeJS.ErrnoException;
      const fault = timeout.aborted ? `did not answer within ${timeoutMs} ms` : `cannot be reached (${code ?? name})`;
      return { outcome: 'retry', message: `The push service at ${origin} ${fault}.` };
    }
  }

  return {
    async send(subscription, payload, signal) {
      signal?.throwIfAborted();
      if (Buffer.byteLength(payload) > MAX_PAYLOAD_BYTES) {
        return { outcome: 'refused', message: `The payload is larger than ${MAX_PAYLOAD_BYTES} bytes.` };
      }
      try {
        // An origin may have left `allowedOrigins` since the device subscribed.
        const checked = checkSubscription(subscription, allowedOrigins);
        return await limitByOrigin.memo(new URL(checked.endpoint).origin)(post, checked, payload, signal);
      } catch (error) {
        if (error instanceof SubscriptionError) return { outcome: 'refused', message: error.message };
        throw error;
      }
    },
    close: () => dispatcher.destroy(),
  };
}

function outcomeOf(origin: string, status: number, reason: string, retryAfter: unknown): PushOutcome {
  if (status >= 200 && status < 300) return { outcome: 'delivered' };
  if (status === 404 || status === 410) return { outcome: 'gone' };
  const answered = `The push service at ${origin} answered HTTP ${status}${reason && ` ("${reason}")`}`;
  // Microsoft's service throttles with 406.
  if (status === 429 || status === 406 || status >= 500) {
    return { outcome: 'retry', message: `${answered}.`, retryAfterMs: parseRetryAfter(retryAfter) };
  }
  return { outcome: 'refused', message: `${answered}${explain(status)}.` };
}

function explain(status: number): string {
  if (status < 400) return ', a redirect, which is not followed';
  if (status === 401 || status === 403) {
    return ': the device subscribed with another VAPID key, or the service does not accept push_service_subject';
  }
  return '';
}
