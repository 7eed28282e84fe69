import { expect, test } from 'vitest';
import { withStore } from '../../adapters/store';
import { bodiesOf, topic, usePushStack, withTopics } from '../support/push';

const counting = { push: { bodySection: '{{totalCount}}', bodySingleItem: '{{totalCount}}' } };
const stack = usePushStack(withTopics([topic('many', counting), topic('crowd'), topic('idle')]));

async function runsOf(query) {
  const runs = [];
  for await (const run of stack.temporal.workflow.list({
    query: `TaskQueue = "${stack.client.taskQueue}" AND ${query}`,
  }))
    runs.push(run);
  return runs;
}

test('200 changes across forced continue-as-new are each counted once', async () => {
  const device = await stack.subscribe('many');
  await stack.temporal.workflow.start('notification', {
    workflowId: stack.notification('many').workflowId,
    taskQueue: stack.client.taskQueue,
    args: [{ section: 'many', historyLimit: 25 }],
  });
  await Promise.all(
    Array.from({ length: 20 }, async (_, lane) => {
      for (let n = 0; n < 10; n++) await stack.file('many', { NAME: `${lane}.${n}` });
    }),
  );
  const counted = () => bodiesOf(device).reduce((sum, body) => sum + Number(body), 0);
  await expect.poll(counted).toBeGreaterThanOrEqual(200);
  await expect.poll(() => runsOf('WorkflowType = "delivery" AND ExecutionStatus = "Running"')).toEqual([]);
  expect(counted()).toBe(200);
  await expect.poll(async () => (await runsOf('ExecutionStatus = "ContinuedAsNew"')).length).toBeGreaterThan(3);
}, 400_000);

test('a change after the workflow has ended starts it again', async () => {
  const device = await stack.subscribe('idle');
  await stack.file('idle', { NAME: 'Before' });
  await device.waitForMessages(1, 80_000);
  await stack.notification('idle').terminate();
  await stack.file('idle', { NAME: 'After' });
  await device.waitForMessages(2, 80_000);
  expect(bodiesOf(device)).toEqual(['Work - Tasks - Before created', 'Work - Tasks - After created']);
});

test('5,000 subscribers each get one message, from a small history', async () => {
  const devices = Array.from({ length: 5000 }, () => stack.push.addDevice());
  await withStore(`${stack.folder}/pilcrow.db`, async (store) => {
    for (const [index, { subscription }] of devices.entries()) {
      await store.subscriptions.add(
        { id: `device ${index}`, subscription, userId: 'someone', viewer: {} },
        { section: 'crowd' },
      );
    }
  });
  const before = stack.push.messages.length;
  const since = new Date().toISOString();
  await stack.file('crowd', { NAME: 'News' });
  await stack.push.waitForMessages(before + 5000, 300_000);

  const deliveries = () => runsOf(`WorkflowType = "delivery" AND StartTime >= "${since}"`);
  await expect.poll(deliveries).not.toEqual([]);
  const [{ workflowId }] = (await deliveries()).sort((a, b) => b.startTime - a.startTime);
  const handle = stack.temporal.workflow.getHandle(workflowId);
  await handle.result();
  await expect.poll(() => runsOf('WorkflowType = "redelivery" AND ExecutionStatus = "Running"')).toEqual([]);
  expect(devices.filter(({ messages }) => messages.length !== 1)).toEqual([]);
  const { historyLength, historySize } = await handle.describe();
  expect(historyLength).toBeLessThan(200);
  expect(historySize).toBeLessThan(100_000);
}, 400_000);
