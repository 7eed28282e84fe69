import { afterAll, beforeAll, expect, test } from 'vitest';
import { generateVAPIDKeys } from 'web-push';
import { createPushSender } from '../../../adapters/push';
import { startPushService } from '../../../sandbox/push';

let service;
let sender;
beforeAll(async () => {
  service = await startPushService();
  const settings = { subject: 'mailto:admin@example.com', urgency: 'normal', allowedOrigins: [service.origin] };
  sender = createPushSender(settings, generateVAPIDKeys());
});
afterAll(() => Promise.all([sender.close(), service.close()]));

async function messageFor(answerTo) {
  const device = service.addDevice();
  device.answerNext(answerTo(device.subscription));
  const { message } = await sender.send(device.subscription, '{}');
  return message.replace(`The push service at ${service.origin} answered `, '');
}

test.each([
  [{ status: 400, body: '{"reason":"VapidPkHashMismatch"}' }, 'HTTP 400 ("VapidPkHashMismatch").'],
  [{ status: 400, body: '{"errno":111,"error":"Bad Request","message":"No TTL"}' }, 'HTTP 400 ("No TTL").'],
  [{ status: 400, body: '{"error":{"message":"Bad topic"}}' }, 'HTTP 400 ("Bad topic").'],
  [{ status: 400, body: '{"errno":7}' }, 'HTTP 400 ("{"errno":7}").'],
  [{ status: 400, body: 'the header\r\nis wrong\n' }, 'HTTP 400 ("the header is wrong").'],
  [{ status: 400, headers: { 'X-WNS-Error-Description': 'Bad type' } }, 'HTTP 400 ("Bad type").'],
  [{ status: 400, body: '<HTML><TITLE>UnauthorizedRegistration</TITLE>' }, 'HTTP 400 ("UnauthorizedRegistration").'],
  [{ status: 503, body: '<h1>Try <b>later</b></h1>' }, 'HTTP 503 ("Try later").'],
  [{ status: 400, body: 'a '.repeat(500_000) }, `HTTP 400 ("${'a '.repeat(100)}…").`],
  [{ status: 400 }, 'HTTP 400.'],
])("a push service's reason is passed on (%#)", async (answer, expected) => {
  expect(await messageFor(() => answer)).toBe(expected);
});

test('a reason loses the endpoint and the keys, also where they are encoded or cut', async () => {
  const message = await messageFor(({ endpoint, keys }) => ({
    status: 400,
    body: `No ${endpoint} or ${encodeURIComponent(endpoint)} or ${endpoint.slice(-36, -6)} for ${keys.auth}`,
  }));
  expect(message).toMatch(/^HTTP 400 \("No http:\S+\*{3} or \S+\*{3} or \*{3} for \*{3}"\)\.$/);
  expect(message).not.toMatch(/[\da-f]{8}/);
});
