import { expect, test } from 'vitest';
import { releaseAfterNextAttempt } from '../support/gates';
import { spawnWorker } from '../support/pilcrow-process';
import { EXPENSE, textFile, useStack } from '../support/stack';

const stack = useStack({
  withWorker: false,
  // This has to outlast a heartbeat's timeout and the start of another process.
  edit: (config) => Object.assign(config.submissions, { settleTime: '5m' }),
});

async function submitUntilUploading() {
  stack.sandbox.clearCalls();
  const gate = stack.sandbox.faults.hold({ method: 'checkinDocEnd' });
  const id = await stack.submit('newExpense', EXPENSE, { attachments: [textFile('a.txt')] });
  await gate.arrived();
  return { id, gate };
}

async function expectFiledOnce(id) {
  const { status, sord } = await stack.client.wait(id);
  expect([status, stack.children(sord.id).length]).toEqual(['filed', 1]);
  expect(stack.sandbox.calls.filter(({ method }) => method === 'checkinDocEnd')).toHaveLength(1);
  const { events } = await stack.handle(id).fetchHistory();
  return Math.max(...events.map((event) => event.activityTaskStartedEventAttributes?.attempt ?? 0));
}

test('SIGTERM lets a running activity finish, and the next worker goes on', async () => {
  const worker = await spawnWorker(stack);
  const { id, gate } = await submitUntilUploading();
  const ended = worker.stop('SIGTERM');
  await worker.untilPrinted(/DRAINING|STOPPING/);
  await gate.release();
  expect((await ended).code).toBe(0);
  await spawnWorker(stack);
  expect(await expectFiledOnce(id)).toBe(1);
});

test('after SIGKILL in the middle of a write, the next worker finds it and does not repeat it', async () => {
  const worker = await spawnWorker(stack);
  const { id, gate } = await submitUntilUploading();
  await worker.stop('SIGKILL');
  await spawnWorker(stack);
  expect(await releaseAfterNextAttempt(stack, gate)).toBe('waited');
  expect(await expectFiledOnce(id)).toBe(2);
});
