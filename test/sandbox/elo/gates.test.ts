import { expect, test } from 'vitest';
import { SandboxError } from '../../../sandbox/elo';
import { start } from './helpers';

const folder = (name) => ({ sord: { id: -1, parentId: 1, name }, sordZ: { bset: 32 } });

test.each([
  ['before', 'send', ['¶Free'], 'fulfilled'],
  ['before', 'withhold', ['¶Free'], 'rejected'],
  ['after', 'send', ['¶Held', '¶Free'], 'fulfilled'],
  ['after', 'withhold', ['¶Held', '¶Free'], 'rejected'],
])('a gate %s the work, set to %s the reply, holds one call while others pass', async (at, reply, whileHeld, end) => {
  const { sandbox, call, paths } = await start();
  const gate = sandbox.faults.hold({ method: 'checkinSord', at, reply });
  let isAnswered = false;
  const held = Promise.allSettled([call('checkinSord', folder('Held')).then(() => (isAnswered = true))]);
  expect((await gate.arrived()).body.sord.name).toBe('Held');
  await call('checkinSord', folder('Free'));
  expect([gate.fired, isAnswered, paths().slice(4)]).toEqual([1, false, whileHeld]);

  await gate.release();
  expect(paths()).toContain('¶Held');
  await (reply === 'send' ? held : call('alive'));
  await sandbox.close();
  expect(await held).toMatchObject([{ status: end }]);
});

test('a held call is carried out although its caller has gone', async () => {
  const { sandbox, post, paths } = await start();
  const gate = sandbox.faults.hold({});
  const caller = new AbortController();
  const held = post('checkinSord', folder('Late'), { signal: caller.signal });
  await gate.arrived();
  caller.abort();
  await expect(held).rejects.toThrow('aborted');
  await gate.release();
  expect(paths().slice(4)).toEqual(['¶Late']);
});

test('when, skip and times choose the calls, and clear opens the gate for good', async () => {
  const { sandbox, call, paths } = await start();
  const gate = sandbox.faults.hold({ when: ({ body }) => body.sord.name < 'X', skip: 1, times: Infinity });
  for (const name of 'AX') await call('checkinSord', folder(name));
  const held = [...'BC'].map((name) => call('checkinSord', folder(name)));
  await gate.arrived(2);
  expect(paths().slice(4)).toEqual(['¶A', '¶X']);
  sandbox.faults.clear();
  await Promise.all([...held, call('checkinSord', folder('D'))]);
  expect([gate.fired, paths().slice(4).length]).toEqual([2, 5]);
});

test('a copy is held after its first object, with its job running', async () => {
  const { sandbox, call, copy, paths } = await start();
  const gate = sandbox.faults.hold({ at: 'mid-copy' });
  await copy();
  await gate.arrived();
  expect(await call('collectJobStates', { activeJobs: true })).toMatchObject([{ countProcessed: '1' }]);
  await gate.release();
  await sandbox.faults.settled();
  expect(paths().slice(4)).toEqual(['¶Copy', '¶Copy¶Photos', '¶Copy¶Photos¶Note']);
});

test('close drops a held call, and ends the wait for another', async () => {
  const { sandbox, call, paths } = await start();
  const gate = sandbox.faults.hold({ times: 2 });
  const waits = Promise.allSettled([call('checkinSord', folder('Held')), gate.arrived(2)]);
  await gate.arrived();
  await sandbox.close();
  expect((await waits).map(({ status }) => status)).toEqual(['rejected', 'rejected']);
  expect(paths().slice(4)).toEqual([]);
});

test('a misspelt gate is refused instead of never holding', async () => {
  const { sandbox } = await start();
  expect(() => sandbox.faults.hold({ method: 'startWorkflow' })).toThrow(SandboxError);
  expect(() => sandbox.faults.hold({ at: 'during' })).toThrow('before');
});
