import { expect, test, vi } from 'vitest';
import { CODES, FAULT_KINDS, SandboxError } from '../../../sandbox/elo';
import { ALL, start } from './helpers';

const folder = (name) => ({ sord: { id: -1, parentId: 1, name }, sordZ: { bset: 32 } });

test.each([
  ['refuse', 'fetch failed', false],
  ['fail-before', '[ELOIX:2003]', false],
  ['drop-reply', 'fetch failed', true],
  ['bad-gateway', 'HTTP 502', false],
  ['bad-gateway-after', 'HTTP 502', true],
  ['expire-session', '[ELOIX:2001]', false],
  ['locked', '[ELOIX:5022]', false],
  ['timeout-after', `[ELOIX:${CODES.TIMEOUT}]`, true],
])('%s fails one call with "%s"; written: %s', async (kind, message, written) => {
  const { sandbox, call, paths } = await start();
  const fault = sandbox.faults.add({ kind, method: 'checkinSord' });
  await call('alive');
  await expect(call('checkinSord', folder('A'))).rejects.toThrow(message);
  await call('checkinSord', folder('B'));
  expect([fault.fired, paths().slice(4)]).toEqual([1, written ? ['¶A', '¶B'] : ['¶B']]);
});

test('late-write stores an upload after its caller has gone', async () => {
  const { sandbox, post, newDocument, at } = await start();
  const document = { docs: [{ ext: 'txt', fileData: { data: 'bGF0ZQ==' } }] };
  const body = { sord: await newDocument('Late'), sordZ: ALL, document };
  const fault = sandbox.faults.add({ kind: 'late-write', delayMs: 300 });
  const caller = new AbortController();
  let whenGone = 'not yet';
  sandbox.faults.add({
    kind: 'refuse',
    when: () => {
      caller.abort();
      setImmediate(() => {
        whenGone = at('¶Late');
      });
      return false;
    },
  });
  await expect(post('checkinDocEnd', body, { signal: caller.signal })).rejects.toThrow('aborted');
  await sandbox.faults.settled();
  expect([fault.fired, whenGone, at('¶Late').versions[0].size]).toEqual([1, undefined, 4]);
});

test('late-write never answers, and close does not wait for it', async () => {
  const { sandbox, call, paths } = await start();
  sandbox.faults.add({ kind: 'late-write', delayMs: 0 });
  const pending = sandbox.faults.add({ kind: 'late-write', delayMs: 3_600_000 });
  const calls = Promise.allSettled([call('checkinSord', folder('A')), call('checkinSord', folder('A'))]);
  await vi.waitFor(() => expect([pending.fired, paths().slice(4)]).toEqual([1, ['¶A']]), 10_000);
  await sandbox.close();
  expect((await calls).map(({ status }) => status)).toEqual(['rejected', 'rejected']);
  expect(paths().slice(4)).toEqual(['¶A']);
});

test('delay holds a call back while others pass', async () => {
  const { sandbox, call, paths } = await start();
  const gate = sandbox.faults.hold({});
  const quick = call('checkinSord', folder('Quick'));
  await gate.arrived();
  // Quick goes on just after Slow has arrived, and before any timer can fire.
  const fault = sandbox.faults.add({ kind: 'delay', delayMs: 100, when: () => Boolean(setImmediate(gate.release)) });
  await Promise.all([quick, call('checkinSord', folder('Slow'))]);
  expect([fault.fired, paths().slice(4)]).toEqual([1, ['¶Quick', '¶Slow']]);
  expect(sandbox.stats).toMatchObject({ requests: { checkinSord: 2 }, peakConcurrentRequests: 2, connections: 2 });
  sandbox.resetStats();
  sandbox.clearCalls();
  expect([sandbox.stats.requests, sandbox.stats.connections, sandbox.calls]).toEqual([{}, 0, []]);
});

test('when, skip, times and code choose the calls', async () => {
  const { sandbox, call, paths } = await start();
  sandbox.faults.add({ kind: 'fail-before', code: 6000, when: ({ body }) => body.sord.name < 'X', skip: 1, times: 2 });
  const errors = [];
  for (const name of 'AXBYCD') await call('checkinSord', folder(name)).catch((error) => errors.push(error.message));
  expect(paths().slice(4).join('')).toBe('¶A¶X¶Y¶D');
  expect(errors).toEqual(Array(2).fill(expect.stringContaining('6000')));
});

test('random faults repeat with their seed, and clear ends them', async () => {
  const { sandbox, post } = await start();
  const run = async (seed) => {
    const handle = sandbox.faults.random({ seed, rate: 0.3, kinds: ['bad-gateway', 'half-copy'] });
    const statuses = [];
    for (let n = 0; n < 60; n++) statuses.push((await post('alive')).status);
    sandbox.faults.clear();
    expect(handle.firedByKind).toEqual({ 'bad-gateway': statuses.filter((status) => status === 502).length });
    expect(Math.abs(handle.fired - 18)).toBeLessThan(10);
    return statuses;
  };
  const first = await run(1);
  expect(await run(1)).toEqual(first);
  expect(await run(2)).not.toEqual(first);
});

test('a misspelt fault is refused instead of never firing', async () => {
  const { sandbox } = await start();
  expect(() => sandbox.faults.add({ kind: 'refuse', method: 'startWorkflow' })).toThrow(SandboxError);
  expect(() => sandbox.faults.add({ kind: 'explode' })).toThrow(FAULT_KINDS[0]);
  expect(() => sandbox.faults.random({ seed: 1, rate: 10 })).toThrow('rate');
});

test('an outage refuses connections, and the archive is there afterwards', async () => {
  const { sandbox, read } = await start();
  await sandbox.goDown();
  await expect(read(2)).rejects.toMatchObject({ cause: { code: 'ECONNREFUSED' } });
  await sandbox.comeBack();
  expect((await read(2)).name).toBe('Template');
});
