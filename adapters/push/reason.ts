// Why a push service did not take a message. Each service says it in its own way, and some quote the request.
import type { Dispatcher } from 'undici';
import { toWellFormed } from '../../contract/well-formed';
import type { PushSubscription } from './subscription';

const MAX_BODY_BYTES = 8_192;
const MAX_REASON_LENGTH = 200;
/** A shorter part of an endpoint is a word such as `send`, and no token. */
const SHORTEST_SECRET = 8;
/** A long word with a digit in it. This also catches a token that the service has cut or encoded. */
const TOKEN = /[\w%+=-]{20,}/g;

/** Never holds the endpoint's path, a key or the VAPID token. Empty if the service gives no reason. */
export async function readReason(
  { headers, body }: Dispatcher.ResponseData,
  { endpoint, keys }: PushSubscription,
): Promise<string> {
  const text = await readBeginning(body);
  // Microsoft's service gives its reason in a header.
  const reason = String(headers['x-wns-error-description'] ?? reasonIn(text));
  const { pathname, search } = new URL(endpoint);
  const secrets = [pathname + search, ...(pathname + search).split(/[/?&=]/), keys.p256dh, keys.auth];
  const cleaned = secrets
    .filter(({ length }) => length >= SHORTEST_SECRET)
    .reduce((rest, secret) => rest.replaceAll(secret, '***'), reason)
    .replace(TOKEN, (word) => (/\d/.test(word) ? '***' : word))
    .replace(/\s+/g, ' ')
    .trim();
  return toWellFormed(cleaned.length > MAX_REASON_LENGTH ? `${cleaned.slice(0, MAX_REASON_LENGTH)}…` : cleaned);
}

/** The status decides the outcome, so a body that breaks off is no error. */
async function readBeginning(body: AsyncIterable<Buffer>): Promise<string> {
  let bytes = Buffer.alloc(0);
  try {
    for await (const chunk of body) {
      bytes = Buffer.concat([bytes, chunk]);
      if (bytes.length >= MAX_BODY_BYTES) break;
    }
  } catch {
    // What has arrived may say enough.
  }
  return bytes.toString('utf8', 0, MAX_BODY_BYTES);
}

/** A member of a JSON object, the title of a gateway's page, or else the text itself. */
function reasonIn(text: string): string {
  try {
    const { reason, message, error } = JSON.parse(text);
    return [reason, message, error?.message, error].find((member) => typeof member === 'string') ?? text;
  } catch {
    return /^\s*</.test(text) ? (/<title>([^<]*)/i.exec(text)?.[1] ?? text.replace(/<[^<>]*>/g, ' ')) : text;
  }
}
