import { once } from 'node:events';
import { createServer } from 'node:net';
import { inspect } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { postToWebhook, WebhookError } from '../../adapters/webhook';
import { startWebhook, WEBHOOK_SECRET } from '../support/webhook';

const GROUP = { status: 'blocked', step: 'validate', code: 'mask-not-found', count: 1, ids: ['ä"😀'] };
const MESSAGE = { text: 'One is blocked.\n\nList: `pilcrow list`', groups: [GROUP] };

async function useWebhook(path) {
  const webhook = await startWebhook(path);
  onTestFinished(() => webhook.close());
  return webhook;
}

async function failureAt(url, options) {
  const error = await postToWebhook(url, MESSAGE, options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(WebhookError);
  for (const part of [WEBHOOK_SECRET, new URL(url).hostname]) expect(inspect(error)).not.toContain(part);
  return error;
}

test.each([200, 202, 204])('HTTP %i means delivered, and the body is the message', async (status) => {
  const webhook = await useWebhook();
  webhook.answerWith({ status });
  await postToWebhook(webhook.url, MESSAGE);
  expect(webhook.messages).toEqual([MESSAGE]);
});

test.each(['', '/powerautomate/automations/direct'])('a Teams workflow below "%s" also gets a card', async (base) => {
  const webhook = await useWebhook(`${base}/workflows/0a1b/triggers/manual/paths/invoke?api-version=1&sp=%2Frun&sig=x`);
  await postToWebhook(webhook.url, MESSAGE);
  const body = ['One is blocked.', 'List: pilcrow list'].map((text) => ({ type: 'TextBlock', text, wrap: true }));
  const card = { contentType: 'application/vnd.microsoft.card.adaptive', content: { type: 'AdaptiveCard', body } };
  expect(webhook.messages).toMatchObject([{ ...MESSAGE, type: 'message', attachments: [card] }]);
});

test.each([
  [{ status: 404, body: 'no_service' }, 'The webhook answered HTTP 404 (no_service). Check alerts.webhook.'],
  [{ status: 400, body: `No hook ${WEBHOOK_SECRET}` }, 'The webhook answered HTTP 400. Check alerts.webhook.'],
  [{ status: 503, body: 'x'.repeat(5_000_000) }, 'The webhook answered HTTP 503.'],
  [
    {
      status: 200,
      body: 'Webhook message delivery failed with error: Microsoft Teams endpoint returned HTTP error 429',
    },
    'The webhook answered that Teams refused the message with HTTP 429.',
  ],
])('refusal %# is a failure with its reason', async (answer, message) => {
  const webhook = await useWebhook();
  webhook.answerWith(answer);
  expect((await failureAt(webhook.url)).message).toBe(message);
});

test('Retry-After is passed on', async () => {
  const webhook = await useWebhook();
  webhook.answerWith({ status: 429, headers: { 'retry-after': '30' } });
  expect(await failureAt(webhook.url)).toMatchObject({
    message: 'The webhook answered HTTP 429.',
    retryAfterMs: 30_000,
  });
});

test('a redirect is not followed', async () => {
  const [webhook, other] = [await useWebhook(), await useWebhook()];
  webhook.answerWith({ status: 307, headers: { location: other.url } });
  expect((await failureAt(webhook.url)).message).toMatch(/HTTP 307\. A redirect is not followed/);
  expect([...other.messages, ...other.refused]).toEqual([]);
});

test.each([
  ['hangs', (socket) => socket.resume(), 50, /^The webhook did not answer within 0.05 s\.$/],
  [
    'hangs up',
    (socket) => socket.once('data', () => socket.destroy()),
    60_000,
    /^The webhook cannot be reached \(\w+\)\.$/,
  ],
])('a webhook that %s is a failure', async (_, onSocket, timeoutMs, message) => {
  const server = createServer(onSocket).listen(0, '127.0.0.1');
  onTestFinished(() => server.close());
  await once(server, 'listening');
  const url = `http://127.0.0.1:${server.address().port}/${WEBHOOK_SECRET}`;
  expect((await failureAt(url, { timeoutMs })).message).toMatch(message);
});
