import { beforeAll, describe, expect, test } from 'vitest';
import { isCheckIn } from '../support/calls';
import { blockAt, CASES, newCase, problemsOf } from '../support/cases';
import { personAt } from '../support/person';
import { reset, resetPointsOf } from '../support/reset';
import { useStack } from '../support/stack';

const stack = useStack(CASES);
beforeAll(() => stack.addWorker());
const valuesOf = (key) => stack.object(key).attributes;

/** Files the forms so that each has read the object before any writes. */
async function fileAtOnce(key, forms) {
  const gate = stack.sandbox.faults.hold({ method: 'checkoutSord', at: 'after', times: forms.length });
  const reports = Promise.all(forms.map((formId) => stack.file(formId, { key })));
  await gate.arrived(forms.length);
  await gate.release();
  return reports;
}

describe('a condition on an ORIGIN_ value', () => {
  test('lets one of approve and decline through', async () => {
    const key = newCase(stack);
    const [approve, decline] = await fileAtOnce(key, ['approve', 'decline']);
    expect([approve.status, decline.status].sort()).toEqual(['filed', 'rejected']);
    expect(valuesOf(key).STATE).toEqual([approve.status === 'filed' ? 'approved' : 'declined']);
    expect([...approve.errors, ...decline.errors]).toMatchObject([{ message: 'It has been decided.' }]);
  });

  test('rejects a blocked approval after a decline, and its id is then free for a new submission', async () => {
    const key = newCase(stack);
    const { id } = await blockAt(stack, 'checkinSord', 'approve', { key });
    await stack.file('decline', { key });
    expect(await stack.client.retry(id)).toMatchObject({ status: 'rejected', errors: [{ code: 'condition-failed' }] });
    expect(valuesOf(key).STATE).toEqual(['declined']);

    await stack.file('edit', { key, STATE: 'open' });
    expect((await stack.file('approve', { key }, { id })).status).toBe('filed');
    expect(valuesOf(key).STATE).toEqual(['approved']);
  });

  test('is checked again after ELO has refused to start the workflow, since nothing was written', async () => {
    const key = newCase(stack);
    const { id } = await blockAt(stack, 'startWorkFlow', 'escalate', { key });
    await stack.file('decline', { key });
    expect([(await stack.client.retry(id)).status, stack.object(key).workflows]).toEqual(['rejected', []]);
  });

  test('is not checked again once the workflow has started, although its reply was lost', async () => {
    const key = newCase(stack);
    const gate = stack.sandbox.faults.hold({ method: 'startWorkFlow', at: 'after', reply: 'withhold' });
    const id = await stack.submit('escalate', { key });
    await gate.arrived();
    await stack.handle(id).terminate();
    await personAt(stack.sandbox).set(key, { STATE: 'declined' });
    expect([(await stack.client.retry(id)).status, stack.object(key).workflows.length]).toEqual(['filed', 1]);
  });

  test.each(['escalate', 'discard'])('guards the first write of %s, which sets no attribute', async (formId) => {
    const key = newCase(stack);
    const gate = stack.sandbox.faults.hold({ method: 'checkoutSord', at: 'after' });
    const id = await stack.submit(formId, { key });
    await gate.arrived();
    await personAt(stack.sandbox).set(key, { STATE: 'declined' });
    await gate.release();
    expect((await stack.client.wait(id)).status).toBe('rejected');
    expect(stack.object(key)).toMatchObject({ deleted: false, workflows: [] });
  });
});

describe('a counter', () => {
  test.each(['count', 'countAndRename'])('in the form %s counts twelve simultaneous increments', async (formId) => {
    const key = newCase(stack);
    const reports = await fileAtOnce(key, Array(12).fill(formId));
    expect(reports.map(({ status }) => status)).toEqual(Array(12).fill('filed'));
    expect(valuesOf(key).COUNT).toEqual(['12']);
    if (formId === 'count') return;
    expect(stack.object(key)).toMatchObject({ name: 'No. 12', maps: { objekte: { strings: { M: '12' } } } });
  });

  test.each(['drop-reply', 'bad-gateway-after', 'bad-gateway'])('counts once when its write meets %s', async (kind) => {
    const key = newCase(stack);
    stack.sandbox.faults.add({ kind, method: 'checkinSord' });
    expect([(await stack.file('count', { key })).status, valuesOf(key).COUNT]).toEqual(['filed', ['1']]);
  });

  test('counts once when it is terminated before its answer, and retried after another has counted', async () => {
    const key = newCase(stack);
    const gate = stack.sandbox.faults.hold({ method: 'checkinSord', at: 'after', reply: 'withhold' });
    const id = await stack.submit('count', { key });
    await gate.arrived();
    await stack.handle(id).terminate();
    await stack.file('count', { key });
    expect([(await stack.client.retry(id)).status, valuesOf(key).COUNT]).toEqual(['filed', ['2']]);
  });

  test("that blocked before it wrote builds on a later submission's and on a person's value", async () => {
    const key = newCase(stack);
    const [first, second] = [
      await blockAt(stack, 'checkinSord', 'count', { key }),
      await blockAt(stack, 'checkinSord', 'count', { key }),
    ];
    await stack.file('edit', { key, COUNT: '10' });
    expect([(await stack.client.retry(first.id)).status, valuesOf(key).COUNT]).toEqual(['filed', ['11']]);
    await personAt(stack.sandbox).set(key, { COUNT: '20' });
    expect([(await stack.client.retry(second.id)).status, valuesOf(key).COUNT]).toEqual(['filed', ['21']]);
  });

  test("that ELO failed without a cause does not take a person's increment for its own", async () => {
    const key = newCase(stack);
    const fault = stack.sandbox.faults.add({ kind: 'fail-before', code: 1000, when: isCheckIn, times: Infinity });
    const { id } = await stack.file('count', { key });
    fault.remove();
    await personAt(stack.sandbox).set(key, { COUNT: '1' });
    expect([(await stack.client.retry(id)).status, valuesOf(key).COUNT]).toEqual(['filed', ['2']]);
  });

  test('that has written blocks when someone else has counted, and goes on once the value is back', async () => {
    const key = newCase(stack);
    const { id } = await blockAt(stack, 'checkinSord', 'countAndRename', { key }, 1);
    await stack.file('count', { key });
    const report = await stack.client.retry(id);
    expect([report.status, ...problemsOf(report), valuesOf(key).COUNT]).toEqual(['blocked', 'origin-changed', ['1']]);
    await personAt(stack.sandbox).set(key, { COUNT: '0' });
    expect([(await stack.client.retry(id)).status, valuesOf(key).COUNT]).toEqual(['filed', ['1']]);
  });

  test('that was planned twice counts no more after a Reset to any point', async () => {
    const key = newCase(stack);
    const gate = stack.sandbox.faults.hold({ method: 'checkoutSord', at: 'after' });
    const id = await stack.submit('countAndRename', { key });
    await gate.arrived();
    await stack.file('count', { key });
    await gate.release();
    await stack.client.wait(id);
    // The first plan's value is back, which must not make that plan valid again.
    await stack.file('edit', { key, COUNT: '0' });
    const archive = stack.sandbox.snapshot();
    for (const point of await resetPointsOf(stack, id)) {
      await reset(stack, id, point);
      expect((await stack.client.wait(id)).status, `event ${point.eventId}`).toBe('filed');
      expect(stack.sandbox.snapshot()).toEqual(archive);
    }
  });
});
