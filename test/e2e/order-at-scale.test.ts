import { beforeAll, expect, test } from 'vitest';
import { CASES, newCase } from '../support/cases';
import { useStack } from '../support/stack';

const stack = useStack({
  ...CASES,
  edit: (config) => Object.assign(config.connections.connection[0], { timeoutInSeconds: 300 }),
});
beforeAll(() => stack.addWorker());

/** The histories of a workflow's runs, from the last to the first. */
async function historiesOf(workflowId, runId) {
  const { events } = await stack.temporal.workflow.getHandle(workflowId, runId).fetchHistory();
  const earlier = events[0].workflowExecutionStartedEventAttributes.continuedExecutionRunId;
  return [events, ...(earlier ? await historiesOf(workflowId, earlier) : [])];
}

test("200 UPDATEs of one object at once are written in the order of their acceptance, within Temporal's limits", async () => {
  const key = newCase(stack);
  const queueId = `sord/${stack.object(key).guid}`;
  const gate = stack.sandbox.faults.hold({ method: 'checkinSord' });
  const first = await stack.submit('edit', { key, AMOUNT: 'first' });
  await gate.arrived();
  const others = Array.from({ length: 199 }, (_, index) => `value ${index}`);
  await Promise.all(others.map((AMOUNT) => stack.submit('edit', { key, AMOUNT }, { id: AMOUNT })));
  const queued = async () => {
    const signals = (await historiesOf(queueId))
      .flat()
      .flatMap((event) => event.workflowExecutionSignaledEventAttributes ?? []);
    return new Set(signals.map(({ input }) => String(input.payloads[0].data))).size;
  };
  await expect.poll(queued, { timeout: 200_000, interval: 1_000 }).toBe(199);
  await gate.release();

  const reports = await Promise.all([first, ...others].map((id) => stack.handle(id).result()));
  const acceptedAt = new Map(reports.map(({ id, submittedAt }) => [id === first ? 'first' : id, submittedAt]));
  const written = stack.sandbox.calls
    .filter(({ method }) => method === 'checkinSord')
    .map(({ body }) => body.sord.objKeys.find(({ name }) => name === 'AMOUNT').data[0]);
  const times = [...new Set(written)].map((value) => acceptedAt.get(value));
  expect(times).toEqual([...acceptedAt.values()].sort());
  expect(new Set(reports.map(({ status }) => status))).toEqual(new Set(['filed']));
  expect(stack.object(key).attributes.AMOUNT).toEqual([written.at(-1)]);

  const histories = await historiesOf(queueId);
  expect(histories.length).toBeGreaterThan(1);
  // Temporal warns at 10,240 events, and ends a run at 51,200.
  expect(Math.max(...histories.map((events) => events.length))).toBeLessThan(2_000);
  const last = reports.find(({ id }) => id === written.at(-1));
  expect((await stack.handle(last.id).describe()).historyLength).toBeLessThan(100);
}, 400_000);
