import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { findSord, openEloConnection } from '../../../adapters/elo';
import { RequestQueue } from '../../../adapters/elo/request-queue';
import { startSandbox } from '../../../sandbox/elo';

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

test('a connection knows when ELO hangs, long before its timeout', async () => {
  vi.useRealTimers();
  const account = { name: 'svc', password: 'secret' };
  const sandbox = await startSandbox({ seed: { users: [account] } });
  const settings = { username: account.name, password: account.password, authentication: 'auto' };
  const elo = openEloConnection({ ...settings, url: sandbox.url, timeoutMs: 600_000, maxConcurrentRequests: 1 });
  onTestFinished(() => elo.close().then(() => sandbox.close()));
  const traffic = { open: 0 };
  const ix = elo.for({ traffic });
  await findSord(ix, 1);
  expect(traffic).toEqual({ open: 0, heardAt: expect.any(Number) });

  const gate = sandbox.faults.hold({ method: 'checkoutSord' });
  const hanging = findSord(ix, 1);
  await gate.arrived();
  const clock = vi.spyOn(performance, 'now').mockReturnValue(performance.now() + 30_000);
  const failure = await findSord(elo.for({}), 1).catch((error) => error);
  clock.mockRestore();
  const { open } = traffic;
  await gate.release();
  expect([failure.code, open, await hanging]).toEqual(['elo-timeout', 1, expect.anything()]);
});
