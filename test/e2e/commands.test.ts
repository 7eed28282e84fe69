import { expect, test } from 'vitest';
import { blockAt, CASES, newCase } from '../support/cases';
import { eventsOf, until } from '../support/gates';
import { useStack } from '../support/stack';

const stack = useStack(CASES);
const blocked = async () => {
  const key = newCase(stack);
  return { key, ...(await blockAt(stack, 'checkinSord', 'edit', { key, NOTE: 'first' })) };
};
const answerTo = (promise) =>
  promise.then(
    () => 'accepted',
    (error) => (error.name === 'CommandRefusedError' ? 'refused' : Promise.reject(error)),
  );
const failureOf = (promise) => promise.then(expect.unreachable, ({ cause }) => cause);

test('of two retries at once, one is accepted and the other refused', async () => {
  const { id } = await blocked();
  const answers = await Promise.all([1, 2].map(() => answerTo(stack.client.retry(id, { wait: false }))));
  expect([answers.sort(), (await stack.client.wait(id)).status]).toEqual([['accepted', 'refused'], 'filed']);
});

test('of two retries of an ended run at once, one is accepted and the other refused', async () => {
  const { id } = await blocked();
  await stack.client.abandon(id);
  const answers = await Promise.all([1, 2].map(() => answerTo(stack.client.retry(id, { wait: false }))));
  expect([answers.sort(), (await stack.client.wait(id)).status]).toEqual([['accepted', 'refused'], 'filed']);
});

test.each([
  ['retry', 'abandon'],
  ['abandon', 'retry'],
])('of %s and %s at once, the one that is accepted takes effect', async (...commands) => {
  const { id } = await blocked();
  const results = await Promise.allSettled(commands.map((command) => stack.handle(id).executeUpdate(command)));
  const accepted = commands.filter((_, index) => results[index].status === 'fulfilled');
  const { status } = await stack.client.wait(id);
  expect(accepted).toEqual([status === 'filed' ? 'retry' : 'abandon']);
});

/** Holds a correction in its check, sends `abandon`, and lets the check go on. */
async function abandonDuringCheck(id, fields) {
  const gate = stack.sandbox.faults.hold({ method: 'checkoutSord' });
  const correction = answerTo(stack.client.retry(id, { fields, wait: false }));
  await gate.arrived();
  const abandon = answerTo(stack.client.abandon(id, { wait: false }));
  await until(async () => (await eventsOf(stack.handle(id), 'workflowExecutionUpdateAccepted')).length === 2);
  await gate.release();
  return [await correction, await abandon, (await stack.client.wait(id)).status];
}

test('a command that arrives while a correction is checked gets its answer afterwards', async () => {
  expect(await abandonDuringCheck((await blocked()).id, { NOTE: 'b' })).toEqual(['accepted', 'refused', 'filed']);
  expect(await abandonDuringCheck((await blocked()).id, { NOPE: 'b' })).toEqual(['refused', 'accepted', 'failed']);
});

test('a correction is refused if the run is cancelled during its check', async () => {
  const { id, key } = await blocked();
  const gate = stack.sandbox.faults.hold({ method: 'checkoutSord' });
  const correction = answerTo(stack.client.retry(id, { fields: { NOTE: 'never' }, wait: false }));
  await gate.arrived();
  await stack.handle(id).cancel();
  await until(async () => (await eventsOf(stack.handle(id), 'timerCanceled')).length > 0);
  await gate.release();

  expect([await correction, (await stack.client.wait(id)).status]).toEqual(['refused', 'failed']);
  await stack.client.retry(id);
  expect(stack.object(key).attributes.NOTE).toEqual(['first']);
});

test.each([
  ['retry', { NOTE: 'without "fields"' }, 'in the form {"fields"'],
  ['retry', { fields: 'NOTE=a' }, 'must be a JSON object'],
  ['retry', { fields: { NOTE: 'x'.repeat(200_000) } }, 'at most 20 corrections'],
  ['abandon', { fields: { NOTE: 'a' } }, 'Only a retry'],
])('the validator of %s refuses bad input, which leaves no event (%#)', async (command, input, reason) => {
  const { id } = await blocked();
  const { historyLength } = await stack.handle(id).describe();
  const failure = await failureOf(stack.handle(id).executeUpdate(command, { args: [input] }));
  expect(failure).toMatchObject({ type: 'CommandRefused', message: expect.stringContaining(reason) });
  expect((await stack.handle(id).describe()).historyLength).toBe(historyLength);
});

test('a signal with corrected values is refused, where it would file the old ones', async () => {
  const { id } = await blocked();
  await stack.handle(id).signal('retry', { fields: { NOTE: 'second' } });
  expect(await stack.client.report(id)).toMatchObject({
    status: 'blocked',
    lastCommand: { accepted: false, reason: expect.stringContaining('Send the Update') },
  });
  await stack.handle(id).signal('retry');
  expect((await stack.handle(id).result()).status).toBe('filed');
});
