import pLimit from 'p-limit';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { generateVAPIDKeys } from 'web-push';
import { createPushSender, fitPayload } from '../../../adapters/push';
import type { PushSettings } from '../../../config/types';
import { type Answer, type PushService, startPushService } from '../../../sandbox/push';

const keys = generateVAPIDKeys();
const subject = 'mailto:admin@example.com';
const payload = { title: 'Spesen', body: 'Kaffee für 3,50 € ☕', sectionId: 'expenses', key: '7' };
const json = fitPayload(payload);

let service: PushService;
beforeAll(async () => {
  service = await startPushService();
});
afterAll(() => service.close());

function sender(changes: Partial<PushSettings> = {}, timeoutMs = 50_000) {
  const settings = { enabled: true, subject, urgency: 'normal', delayMs: 0, threadPoolSize: 1 } as const;
  const created = createPushSender({ ...settings, allowedOrigins: [service.origin], ...changes }, keys, { timeoutMs });
  onTestFinished(() => created.close());
  return created;
}

async function outcomeFor(answer: Answer, timeoutMs?: number) {
  const device = service.addDevice();
  device.answerNext(answer);
  const outcome = await sender({}, timeoutMs).send(device.subscription, json);
  expect(JSON.stringify(outcome)).not.toContain(new URL(device.subscription.endpoint).pathname);
  return outcome;
}

test.each(['very-low', 'low', 'normal', 'high'] as const)('sends encrypted and signed, urgency %s', async (urgency) => {
  const device = service.addDevice({ applicationServerKey: keys.publicKey });
  expect(await sender({ urgency }).send(device.subscription, json)).toEqual({ outcome: 'delivered' });
  const vapid = { publicKey: keys.publicKey, claims: { aud: service.origin, sub: subject } };
  expect(await device.waitForMessages()).toMatchObject([{ payload, urgency, ttl: 2_419_200, vapid }]);
});

test('the longest payload makes a body of exactly 4,096 bytes, and a longer one is not sent', async () => {
  const { subscription, messages, attempts } = service.addDevice();
  const longest = JSON.stringify({ body: 'x'.repeat(3_993 - '{"body":""}'.length) });
  await sender().send(subscription, longest);
  expect(messages).toMatchObject([{ bodySize: 4_096, text: longest }]);
  expect(await sender().send(subscription, `${longest} `)).toMatchObject({ outcome: 'refused' });
  expect(attempts).toHaveLength(1);
});

test.each([
  ['delivered', [200, 201, 202]],
  ['gone', [404, 410]],
  ['retry', [406, 429, 500, 503]],
  ['refused', [400, 401, 403, 413]],
])('%s: %j', async (outcome, statuses) => {
  for (const status of statuses) expect(await outcomeFor({ status })).toMatchObject({ outcome });
});

test.each([
  [7, 7_000],
  [0, 0],
  ['Tue, 01 Jan 2030 00:01:00 GMT', 60_000],
  ['Tuesday, 01-Jan-30 00:01:00 GMT', 60_000],
  ['Tue Jan  1 00:01:00 2030', 60_000],
  ['Mon, 31 Dec 2029 00:00:00 GMT', 0],
  ['9'.repeat(30), 86_400_000],
  ['-1', undefined],
  ['soon', undefined],
  [undefined, undefined],
])('Retry-After: %s', async (retryAfter, retryAfterMs) => {
  vi.setSystemTime('2030-01-01T00:00:00Z');
  onTestFinished(() => void vi.useRealTimers());
  expect(await outcomeFor({ status: 429, retryAfter })).toEqual({
    outcome: 'retry',
    message: expect.stringContaining('HTTP 429'),
    retryAfterMs,
  });
});

test('silence and a lost connection are to be retried', async () => {
  expect(await outcomeFor('hang', 100)).toMatchObject({ outcome: 'retry', message: expect.stringMatching(/100 ms/) });
  expect(await outcomeFor('drop')).toMatchObject({ outcome: 'retry', message: expect.stringMatching(/be reached/) });
});

test('follows no redirect', async () => {
  const other = service.addDevice();
  expect(await outcomeFor({ status: 307, location: other.subscription.endpoint })).toMatchObject({
    outcome: 'refused',
  });
  expect(other.attempts).toEqual([]);
});

test('explains a subscription that is bound to another key', async () => {
  const { subscription } = service.addDevice({ applicationServerKey: generateVAPIDKeys().publicKey });
  expect(await sender().send(subscription, json)).toEqual({
    outcome: 'refused',
    message: expect.stringMatching(/403.*another VAPID key/),
  });
});

test('sends nothing to an origin that is no longer allowed', async () => {
  const { subscription, attempts } = service.addDevice();
  expect(await sender({ allowedOrigins: [] }).send(subscription, json)).toMatchObject({ outcome: 'refused' });
  expect(attempts).toEqual([]);
});

test('refuses a bad subject at once', () => {
  expect(() => sender({ subject: undefined })).toThrow('push_service_subject');
  expect(() => sender({ subject: 'admin@example.com' })).toThrow('subject');
});

test('serves 5,000 devices while one hangs, until that send is aborted', async () => {
  const { send } = sender({}, 170_000);
  const slow = service.addDevice();
  slow.answerAlways('hang');
  const abort = new AbortController();
  const hanging = send(slow.subscription, json, abort.signal);

  const devices = Array.from({ length: 5_000 }, () => service.addDevice());
  const limit = pLimit(50);
  await Promise.all(devices.map((device) => limit(() => send(device.subscription, json))));
  expect(devices.filter(({ messages }) => messages.length === 1)).toHaveLength(5_000);

  expect(slow.attempts).toHaveLength(1);
  abort.abort(new Error('cancelled'));
  await expect(hanging).rejects.toThrow('cancelled');
}, 180_000);
