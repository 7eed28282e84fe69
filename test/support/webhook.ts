import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';

/** The part of the URL that must never be shown. */
export const WEBHOOK_SECRET = 'k7Qz3secretOfTheHook';

/**
 * A chat service's incoming webhook. `messages` has the bodies that it has accepted, and `refused` the others.
 * For a stack: `edit: (config) => (config.alerts = { webhook: webhook.url, delay: 0 })`.
 */
export async function startWebhook(path = `/hooks/${WEBHOOK_SECRET}`) {
  const OK = { status: 200, body: 'ok' };
  let answer = OK;
  const webhook = {
    messages: [],
    refused: [],
    /** Every request gets `{ status, headers, body }` from now on. Without an argument, it is accepted again. */
    answerWith: (next = OK) => (answer = next),
    close: () => once(server.close(), 'close'),
  };
  const server = createServer(async (request, response) => {
    const message = await json(request).catch(() => undefined);
    const isRight = request.method === 'POST' && request.headers['content-type'] === 'application/json';
    const { status, headers, body } = request.url === path && isRight && message ? answer : { status: 404 };
    (status < 300 ? webhook.messages : webhook.refused).push(message);
    response.writeHead(status, { connection: 'close', ...headers }).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return Object.assign(webhook, { url: `http://127.0.0.1:${server.address().port}${path}` });
}
