import { expect, test } from 'vitest';
import { stopWorkers } from '../support/files';
import { EXPENSE, useStack } from '../support/stack';

const stack = useStack();

test('an idle worker is not taken for none while Temporal holds the first task back', async () => {
  await stack.client.publicKey();
  await stack.temporal.workflow.start('submission', {
    workflowId: 'submission/held-back',
    taskQueue: stack.client.taskQueue,
    args: [{ form: 'newExpense', fields: EXPENSE }],
    startDelay: '9s',
  });
  expect((await stack.client.wait('held-back')).status).toBe('filed');
});

test('a worker that has just stopped is missed, although Temporal remembers its polls', async () => {
  await stopWorkers(stack);
  const id = await stack.submit('newExpense', EXPENSE);
  await expect(stack.client.wait(id, { signal: AbortSignal.timeout(60_000) })).rejects.toMatchObject({
    name: 'NoWorkerError',
  });
});
