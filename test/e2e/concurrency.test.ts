import { beforeAll, describe, expect, test } from 'vitest';
import { callsAfter, eventsOf, isPolling, LONG_SETTLING, until } from '../support/gates';
import { EXPENSE, form, useStack } from '../support/stack';

const KEYS = Array.from({ length: 30 }, (_, index) => `F${index}`);

function useTwoWorkers(connection, settleTime) {
  const stack = useStack({
    seed: { masks: [{ name: 'WIDE', fields: KEYS }] },
    forms: [
      form('wide', { mode: 'UPDATE' }, ['key', ...KEYS]),
      form('wideElsewhere', { mode: 'UPDATE', connection: 'second' }, ['key', ...KEYS]),
      form('approve', { mode: 'UPDATE', workflow: 'ExpenseApproval' }, ['key']),
    ],
    edit(config) {
      Object.assign(config.connections.connection[0], connection);
      config.connections.connection.push({ ...config.connections.connection[0], id: 'second' });
      config.submissions.settleTime = settleTime;
    },
  });
  beforeAll(() => stack.addWorker());
  return stack;
}
const stack = useTwoWorkers({ maxConcurrentRequests: 3 }, '2s');

let folders = 0;
const newFolder = ({ sandbox, object } = stack) =>
  object(sandbox.addObjects([{ path: `¶Wide ${++folders}`, mask: 'WIDE' }])[0]);
const isQueued = async (id, { handle } = stack) => (await eventsOf(handle(id), 'timerStarted')).length > 0;
const writesOf =
  (field) =>
  ({ body }) =>
    body.sord.objKeys?.some(({ name, data }) => name === field && data.length > 0);

test('20 submissions at once to one new path give one chain of parents and 20 folders', async () => {
  const gate = stack.sandbox.faults.hold({ method: 'checkinSordPath', times: Infinity });
  const ids = await Promise.all(Array.from({ length: 20 }, () => stack.submit('newExpense', EXPENSE)));
  // The gate fills the connections, and every other submission is in an activity that wants one.
  await gate.arrived(3);
  for (const id of ids) {
    await until(async () => (await stack.handle(id).describe()).raw.pendingActivities[0]?.lastStartedTime);
  }
  await gate.release();
  const reports = await Promise.all(ids.map((id) => stack.client.wait(id)));
  expect(new Set(reports.map(({ status }) => status))).toEqual(new Set(['filed']));
  const paths = [
    '¶Finance',
    '¶Finance¶Expenses',
    '¶Finance¶Expenses¶2026',
    '¶Finance¶Expenses¶2026¶03',
    reports[0].sord.path,
  ];
  expect(paths.map((path) => stack.at(path).length)).toEqual([1, 1, 1, 1, 20]);
  // Two workers, each within its limit, on connections that they keep.
  expect(stack.sandbox.stats.peakConcurrentRequests).toBeLessThanOrEqual(6);
  expect(stack.sandbox.stats.connections).toBeLessThan(20);
});

test('30 concurrent UPDATEs of different fields, by id and by GUID, on two workers and two connections, keep all 30', async () => {
  const { id, guid } = newFolder();
  const gate = stack.sandbox.faults.hold({ method: 'checkinSord' });
  const submit = (key) => {
    const index = KEYS.indexOf(key);
    return stack.submit(index % 3 ? 'wide' : 'wideElsewhere', { key: index % 2 ? id : guid, [key]: key });
  };
  // The first four cover both connections and both kinds of key. The first write among them stays open until the other
  // three have been made to wait, or one has overtaken it.
  const ids = await Promise.all(KEYS.slice(0, 4).map(submit));
  const held = await gate.arrived();
  const isOvertaken = () => Object.keys(stack.object(id).attributes).length > 0;
  for (const other of ids.filter((_, index) => !writesOf(KEYS[index])(held))) {
    await until(async () => isOvertaken() || isQueued(other));
  }
  ids.push(...(await Promise.all(KEYS.slice(4).map(submit))));
  await gate.release();
  const reports = await Promise.all(ids.map((submission) => stack.client.wait(submission)));
  expect(new Set(reports.map(({ status }) => status))).toEqual(new Set(['filed']));
  expect(stack.object(id).attributes).toEqual(Object.fromEntries(KEYS.map((key) => [key, [key]])));
});

describe('a write that lands late undoes no later UPDATE', () => {
  const stack = useTwoWorkers({ timeoutInSeconds: 2 }, LONG_SETTLING);

  async function holdFirstUpdate() {
    const { id: key, guid } = newFolder(stack);
    const gate = stack.sandbox.faults.hold({ method: 'checkinSord', reply: 'withhold' });
    const first = stack.handle(await stack.submit('wide', { key, F0: 'late' }));
    return { key, gate, first, held: await gate.arrived(), queue: stack.temporal.workflow.getHandle(`sord/${guid}`) };
  }

  /** Releases the late write once the next UPDATE has overtaken it, or has queued while an attempt waits for it. */
  async function fileNextAndRelease({ key, gate, held }) {
    const next = await stack.submit('wide', { key, F1: 'next' });
    const isOvertaken = () => 'F1' in stack.object(key).attributes;
    await until(async () => isOvertaken() || isQueued(next, stack));
    const checksBefore = callsAfter(stack.sandbox, held).length;
    await until(() => isOvertaken() || isPolling(callsAfter(stack.sandbox, held).slice(checksBefore)));
    await gate.release();
    await stack.client.wait(next);
  }

  test('when its submission runs on', async () => {
    const late = await holdFirstUpdate();
    await fileNextAndRelease(late);
    expect(stack.object(late.key).attributes).toEqual({ F0: ['late'], F1: ['next'] });
  });

  test('when its submission is terminated', async () => {
    const late = await holdFirstUpdate();
    await late.first.terminate();
    await fileNextAndRelease(late);
    expect(stack.object(late.key).attributes).toEqual({ F0: ['late'], F1: ['next'] });
    // A writer of 0.1.0 could not tell that the write has landed, so the queue keeps its id for the settling time.
    const summaries = async () =>
      (await eventsOf(late.queue, 'timerStarted')).map((event) => String(event.userMetadata?.summary?.data));
    await expect.poll(summaries).toContainEqual(expect.stringContaining('late write'));
    await late.queue.terminate();
  });
});

test('a blocked submission holds up no other', async () => {
  const { id: key } = newFolder();
  stack.sandbox.faults.add({
    kind: 'fail-before',
    code: 5024,
    method: 'checkinSord',
    when: writesOf('F0'),
    times: Infinity,
  });
  expect((await stack.file('wide', { key, F0: 'denied' })).status).toBe('blocked');
  expect((await stack.file('wide', { key, F1: 'free' })).status).toBe('filed');
});

test('a submission that is terminated while it retries holds up no other, and writes no more', async () => {
  const { id: key } = newFolder();
  const locked = stack.sandbox.faults.add({
    kind: 'locked',
    method: 'checkinSord',
    when: writesOf('F0'),
    times: Infinity,
  });
  const stuck = await stack.submit('wide', { key, F0: 'stuck' });
  await expect
    .poll(async () => (await stack.client.report(stuck)).retrying)
    .toMatchObject([{ step: 'setAttributes', code: 'elo-locked' }]);
  await stack.handle(stuck).terminate();
  expect((await stack.file('wide', { key, F1: 'free' })).status).toBe('filed');
  locked.remove();
  expect(stack.object(key).attributes).toEqual({ F1: ['free'] });
});

test.each(['fail-before', 'drop-reply'])(
  'concurrent UPDATEs each start their own ELO workflow, although starts meet %s',
  async (kind) => {
    const { id: key } = newFolder();
    stack.sandbox.faults.add({ kind, method: 'startWorkFlow', times: 3 });
    await Promise.all(Array.from({ length: 6 }, () => stack.file('approve', { key })));
    expect(stack.object(key).workflows).toHaveLength(6);
  },
);
