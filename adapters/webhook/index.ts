import { Agent, type Dispatcher, request } from 'undici';
import type { AlertMessage } from '../../contract/alerts';
import { parseRetryAfter } from '../retry-after';
import { failureInTeamsReply, isTeamsWorkflow, withAdaptiveCard } from './teams';

/** Its message has no part of the URL, not even the host, which some services make the secret. */
export class WebhookError extends Error {
  override readonly name = 'WebhookError';

  constructor(
    message: string,
    readonly retryAfterMs?: number,
  ) {
    super(message);
  }
}

const REPLY_BYTES = 1_000;
/** Slack gives its reason as one such word. Any other reply may quote the URL. */
const REASON = /^[a-z]{2,12}(_[a-z]{2,12}){1,5}$/;

/** Makes one attempt, and throws a `WebhookError` unless the webhook has taken the message. */
export async function postToWebhook(url: string, message: AlertMessage, { timeoutMs = 20_000 } = {}): Promise<void> {
  const { status, retryAfter, reply } = await post(
    url,
    isTeamsWorkflow(url) ? withAdaptiveCard(message) : message,
    timeoutMs,
  );
  if (status >= 200 && status < 300) {
    const failure = failureInTeamsReply(reply);
    if (failure) throw new WebhookError(`The webhook answered that Teams refused the message with HTTP ${failure}.`);
    return;
  }
  const reason = REASON.test(reply) && !url.includes(reply) ? ` (${reply})` : '';
  throw new WebhookError(
    `The webhook answered HTTP ${status}${reason}.${adviceFor(status)}`,
    parseRetryAfter(retryAfter),
  );
}

async function post(
  url: string,
  body: object,
  timeoutMs: number,
): Promise<{ status: number; retryAfter: unknown; reply: string }> {
  // Messages are rare, so no connection is kept. This agent follows no redirect.
  const dispatcher = new Agent({ connectTimeout: timeoutMs });
  const signal = AbortSignal.timeout(timeoutMs);
  try {
    const headers = { 'content-type': 'application/json' };
    const answer = await request(url, { dispatcher, method: 'POST', headers, body: JSON.stringify(body), signal });
    // The status decides, even if reading the reply fails.
    const reply = await beginningOf(answer.body).catch(() => '');
    return { status: answer.statusCode, retryAfter: answer.headers['retry-after'], reply };
  } catch (error) {
    if (signal.aborted) throw new WebhookError(`The webhook did not answer within ${timeoutMs / 1000} s.`);
    const { code, name } = error as NodeJS.ErrnoException;
    throw new WebhookError(`The webhook cannot be reached (${code ?? name}).`);
  } finally {
    await dispatcher.destroy();
  }
}

async function beginningOf(body: Dispatcher.ResponseData['body']): Promise<string> {
  let reply = '';
  for await (const chunk of body) {
    reply += chunk.toString('latin1');
    if (reply.length >= REPLY_BYTES) break;
  }
  return reply.trim();
}

function adviceFor(status: number): string {
  if (status < 400) return ' A redirect is not followed, so give alerts.webhook the final URL.';
  return status < 500 && status !== 408 && status !== 429 ? ' Check alerts.webhook.' : '';
}
