import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { RequestQueue } from '../../../adapters/elo/request-queue';

let silenceMs;
let queue;
beforeEach(() => {
  vi.useFakeTimers();
  silenceMs = 0;
  queue = new RequestQueue({ url: 'http://elo', maxConcurrentRequests: 1 }, () => silenceMs);
});
afterEach(() => vi.useRealTimers());

function request() {
  const sent = { traffic: { open: 0 } };
  sent.outcome = queue
    .run(sent.traffic, (progress) => new Promise((answer) => Object.assign(sent, { answer, progress })))
    .catch((error) => error);
  return sent;
}

test('a request waits for as long as those ahead make progress, which counts as its own', async () => {
  const [upload, next] = [request(), request()];
  await vi.advanceTimersByTimeAsync(600_000);
  upload.progress();
  expect([next.answer, next.traffic]).toEqual([undefined, { open: 1, heardAt: performance.now() }]);

  upload.answer('first');
  await vi.advanceTimersByTimeAsync(1);
  next.answer('second');
  expect([await upload.outcome, await next.outcome, next.traffic.open]).toEqual(['first', 'second', 0]);
});

test('behind requests that all hang it fails like an outage, and is never sent', async () => {
  const [hanging, next] = [request(), request()];
  silenceMs = 30_000;
  await vi.advanceTimersByTimeAsync(1_000);
  expect(await next.outcome).toMatchObject({ kind: 'unavailable', code: 'elo-timeout', mayHaveWritten: false });

  hanging.answer('late');
  const later = request();
  await vi.advanceTimersByTimeAsync(1);
  later.answer('again');
  expect([await hanging.outcome, next.answer, await later.outcome]).toEqual(['late', undefined, 'again']);
});
