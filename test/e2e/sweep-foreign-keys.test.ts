import { randomBytes, randomUUID } from 'node:crypto';
import { expect, onTestFinished, test } from 'vitest';
import { connect } from '../../client';
import { sweep } from '../support/files';
import { useStack } from '../support/stack';

const stack = useStack();

test("the sweep gets past another installation's run whose key it lacks", async () => {
  const taskQueue = `test-${randomUUID()}`;
  const key = `foreign:${randomBytes(32).toString('base64')}`;
  const other = await connect({ env: { ...stack.env, PILCROW_TASK_QUEUE: taskQueue, PILCROW_ENCRYPTION_KEYS: key } });
  onTestFinished(() => other.close());
  await other.submit({ form: 'newExpense', fields: {} });
  await expect.poll(async () => (await stack.temporal.workflow.count(`TaskQueue = "${taskQueue}"`)).count).toBe(1);

  await expect(sweep(stack, 0)).resolves.toBeDefined();
});
