import { describe, expect, test } from 'vitest';
import { blockAt, CASES, newCase, problemsOf } from '../support/cases';
import { expire, sweep } from '../support/files';
import { eventsOf, until } from '../support/gates';
import { personAt } from '../support/person';
import { reset, resetPointsOf } from '../support/reset';
import { useStack } from '../support/stack';

const stack = useStack(CASES);
const valuesOf = (key) => stack.object(key).attributes;
const waitForAll = (ids) => Promise.all(ids.map((id) => stack.client.wait(id)));
const queueOf = (key) => stack.temporal.workflow.getHandle(`sord/${stack.object(key).guid}`);
const isWaiting = async (id) => (await eventsOf(stack.handle(id), 'timerStarted')).length > 0;

describe('of two submissions that set one value, the later stands', () => {
  test('although the earlier is ready last after an outage', async () => {
    const key = newCase(stack);
    const gate = stack.sandbox.faults.hold({ method: 'checkoutSord' });
    const first = await stack.submit('edit', { key, AMOUNT: '100', NOTE: 'only mine' });
    await gate.arrived();
    const second = await stack.file('edit', { key, AMOUNT: '200' }, { id: 'second' });
    await gate.release();
    const report = await stack.client.wait(first);

    expect(valuesOf(key)).toMatchObject({ AMOUNT: ['200'], NOTE: ['only mine'] });
    expect([second.status, report.status]).toEqual(['filed', 'filed-with-warnings']);
    expect(report.warnings).toEqual([
      {
        step: 'setAttributes',
        code: 'superseded',
        subject: 'AMOUNT',
        message: 'This submission did not set AMOUNT, because the later submission "second" has set it.',
      },
    ]);
    expect(report.steps.find(({ step }) => step === 'setAttributes').written).toEqual(['NOTE']);
  });

  test('when both wait out an outage', async () => {
    const key = newCase(stack);
    await stack.sandbox.goDown();
    const ids = [
      await stack.submit('edit', { key, AMOUNT: '100' }),
      await stack.submit('edit', { key, AMOUNT: '200' }),
    ];
    for (const id of ids) await until(async () => (await stack.client.report(id)).retrying);
    await stack.sandbox.comeBack();
    expect((await waitForAll(ids))[1].status).toBe('filed');
    expect(valuesOf(key).AMOUNT).toEqual(['200']);
  });

  test('when three wait for a locked object, which they then write in the order of their arrival', async () => {
    const key = newCase(stack);
    const locked = stack.sandbox.faults.add({ kind: 'locked', method: 'checkinSord', times: Infinity });
    const ids = [await stack.submit('edit', { key, AMOUNT: '100' })];
    await until(() => locked.fired > 0);
    // The second is held up on its way, so it joins the queue after the third.
    const gate = stack.sandbox.faults.hold({ method: 'checkoutSord', when: ({ body }) => body.objId === String(key) });
    ids.push(await stack.submit('edit', { key, AMOUNT: '200' }));
    await gate.arrived();
    ids.push(await stack.submit('edit', { key, AMOUNT: '300' }));
    await until(() => isWaiting(ids[2]));
    await gate.release();
    await until(() => isWaiting(ids[1]));
    locked.remove();
    expect((await waitForAll(ids)).map(({ status }) => status)).toEqual(['filed', 'filed', 'filed']);
    expect(valuesOf(key).AMOUNT).toEqual(['300']);
  });

  test('when the earlier is retried after a block, again and again', async () => {
    const key = newCase(stack);
    const { id } = await blockAt(stack, 'checkinSord', 'edit', { key, AMOUNT: '100' });
    await stack.file('edit', { key, AMOUNT: '200' });
    for (const _ of [1, 2, 3]) expect(problemsOf(await stack.client.retry(id))).toEqual(['superseded AMOUNT']);
    expect(valuesOf(key).AMOUNT).toEqual(['200']);
  });

  test('for the place, the name, the mask and a map key', async () => {
    const key = newCase(stack);
    const { id } = await blockAt(stack, 'copySord', 'OTHER', { key, NOTE: 'Early' });
    await stack.file('THIRD', { key, NOTE: 'Late' });
    const report = await stack.client.retry(id);
    expect(problemsOf(report)).toEqual(['place', 'name', 'mask', 'NOTE', 'M'].map((what) => `superseded ${what}`));
    expect(stack.object(key)).toMatchObject({
      path: '¶Late¶Late',
      mask: 'THIRD',
      maps: { objekte: { strings: { M: 'Late' } } },
    });
    expect(report.sord.path).toBe('¶Late¶Late');
  });

  test('also if it found its value in ELO already', async () => {
    const key = newCase(stack);
    const { id } = await blockAt(stack, 'checkinSord', 'edit', { key, AMOUNT: '100' });
    await stack.file('edit', { key, AMOUNT: '1' });
    await stack.client.retry(id);
    expect(valuesOf(key).AMOUNT).toEqual(['1']);
  });

  test('also if it was terminated before it heard that its write had landed', async () => {
    const key = newCase(stack);
    const { id } = await blockAt(stack, 'checkinSord', 'edit', { key, AMOUNT: '100' });
    const gate = stack.sandbox.faults.hold({ method: 'checkinSord', at: 'after', reply: 'withhold' });
    const later = await stack.submit('edit', { key, AMOUNT: '200' });
    await gate.arrived();
    await stack.handle(later).terminate();
    expect(problemsOf(await stack.client.retry(id))).toEqual(['superseded AMOUNT']);
    expect(valuesOf(key).AMOUNT).toEqual(['200']);
  });

  test('but not while ELO refuses it, and both are written when they are retried in order', async () => {
    const key = newCase(stack);
    const first = await blockAt(stack, 'checkinSord', 'edit', { key, AMOUNT: '100' });
    const second = await blockAt(stack, 'checkinSord', 'edit', { key, AMOUNT: '200' });
    expect([(await stack.client.retry(first.id)).status, valuesOf(key).AMOUNT]).toEqual(['filed', ['100']]);
    expect([(await stack.client.retry(second.id)).status, valuesOf(key).AMOUNT]).toEqual(['filed', ['200']]);
  });

  test('and a CREATE is earlier than every UPDATE of its folder', async () => {
    const { id, sord } = await blockAt(stack, 'checkinSord', 'openCopy', { AMOUNT: '100', NOTE: 'new' }, 1);
    await stack.file('edit', { key: sord.id, AMOUNT: '200' });
    expect(problemsOf(await stack.client.retry(id))).toEqual(['superseded AMOUNT']);
    expect(valuesOf(sord.id)).toEqual({ AMOUNT: ['200'], NOTE: ['new'] });
  });
});

describe("after a block, a person's edit stays", () => {
  test('in an attribute, while the other attributes are written', async () => {
    const key = newCase(stack);
    const { id } = await blockAt(stack, 'checkinSord', 'edit', { key, AMOUNT: '100', NOTE: 'mine' });
    await personAt(stack.sandbox).set(key, { AMOUNT: '' });
    const report = await stack.client.retry(id);
    expect(report.warnings).toMatchObject([
      { code: 'superseded', message: expect.stringMatching(/AMOUNT.*changed it in ELO/) },
    ]);
    expect(valuesOf(key)).toEqual({ NOTE: ['mine'], STATE: ['open'], COUNT: ['0'] });
  });

  test('in the name and the place', async () => {
    const key = newCase(stack);
    const { id } = await blockAt(stack, 'copySord', 'place', { key, NOTE: 'Form' });
    const person = personAt(stack.sandbox);
    await person.move(key, 'Desk');
    await person.rename(key, 'Urgent');
    expect(problemsOf(await stack.client.retry(id))).toEqual(['superseded place', 'superseded name']);
    expect(stack.object(key).path).toBe('¶Desk¶Urgent');
  });

  test('in a folder that the submission has created', async () => {
    const { id, sord } = await blockAt(stack, 'checkinSord', 'openCopy', { AMOUNT: '100', NOTE: 'new' }, 1);
    await personAt(stack.sandbox).set(sord.id, { AMOUNT: '7' });
    expect(problemsOf(await stack.client.retry(id))).toEqual(['superseded AMOUNT']);
    expect(valuesOf(sord.id)).toEqual({ AMOUNT: ['7'], NOTE: ['new'] });
  });

  test('if the block is left by a skip or a Reset', async () => {
    const [skipped, wasReset] = [newCase(stack), newCase(stack)];
    const first = await blockAt(stack, 'copySord', 'place', { key: skipped, NOTE: 'Form' });
    const second = await blockAt(stack, 'checkinSord', 'edit', { key: wasReset, NOTE: 'Form' });
    for (const key of [skipped, wasReset]) await personAt(stack.sandbox).set(key, { NOTE: 'Person' });
    await stack.client.skip(first.id);
    await reset(stack, second.id, (await resetPointsOf(stack, second.id))[0]);
    await stack.client.wait(second.id);
    expect([valuesOf(skipped).NOTE, valuesOf(wasReset).NOTE]).toEqual([['Person'], ['Person']]);
  });

  test('if validate itself blocked', async () => {
    const key = newCase(stack);
    await stack.editConfig((_, formOf) => Object.assign(formOf('place').onSubmit, { fileMask: 'NOWHERE' }));
    await stack.file('not configured, which makes the worker read its configuration', {});
    const { id, errors } = await stack.file('place', { key, NOTE: 'Form' });
    expect(errors).toMatchObject([{ step: 'validate' }]);
    await personAt(stack.sandbox).set(key, { NOTE: 'Person' });
    await stack.editConfig((_, formOf) => delete formOf('place').onSubmit.fileMask);
    expect(problemsOf(await stack.client.retry(id))).toEqual(['superseded NOTE']);
  });

  test('if the submission blocked before it could read a value that Pilcrow had written', async () => {
    const key = newCase(stack);
    await stack.file('edit', { key, AMOUNT: '50', NOTE: 'old' });
    const { id } = await blockAt(stack, 'checkoutSord', 'edit', { key, AMOUNT: '100', NOTE: 'new' });
    await personAt(stack.sandbox).set(key, { AMOUNT: '7' });
    expect(problemsOf(await stack.client.retry(id))).toEqual(['superseded AMOUNT']);
    expect(valuesOf(key)).toMatchObject({ AMOUNT: ['7'], NOTE: ['new'] });
  });

  test('if the form falls back on the ORIGIN_ value, but its result does not build on it', async () => {
    const key = newCase(stack);
    const { id } = await blockAt(stack, 'checkinSord', 'prefer', { key, NEW: '100' });
    await personAt(stack.sandbox).set(key, { AMOUNT: '7' });
    expect([problemsOf(await stack.client.retry(id)), valuesOf(key).AMOUNT]).toEqual([['superseded AMOUNT'], ['7']]);
  });

  test("if a change of mask would erase it, or a later submission's value", async () => {
    const key = newCase(stack);
    const { id } = await blockAt(stack, 'copySord', 'OTHER', { key, NOTE: 'Remasked' });
    await stack.file('edit', { key, STATE: 'paid' });
    await personAt(stack.sandbox).set(key, { COUNT: '9' });
    expect((await stack.client.retry(id)).warnings).toMatchObject([
      { code: 'superseded', subject: 'mask', message: expect.stringContaining('erase STATE, COUNT') },
    ]);
    expect(stack.object(key)).toMatchObject({
      mask: 'CASE',
      attributes: { STATE: ['paid'], COUNT: ['9'], NOTE: ['Remasked'] },
    });
  });

  test('if it has moved the object of a DELETE out of `within`', async () => {
    const key = newCase(stack);
    const { id } = await blockAt(stack, 'deleteSord', 'fenced', { key });
    await personAt(stack.sandbox).move(key, 'Legal hold');
    expect(await stack.client.retry(id)).toMatchObject({
      status: 'blocked',
      errors: [{ message: expect.stringContaining('does not lie in ¶Cases') }],
    });
    expect(stack.object(key).deleted).toBe(false);
  });

  test('but not one from before the submission', async () => {
    const key = newCase(stack);
    await stack.file('edit', { key, AMOUNT: '50' });
    await personAt(stack.sandbox).set(key, { AMOUNT: '7' });
    const { id } = await blockAt(stack, 'checkinSord', 'edit', { key, AMOUNT: '100' });
    expect([(await stack.client.retry(id)).status, valuesOf(key).AMOUNT]).toEqual(['filed', ['100']]);
  });
});

test('a person who enters one of its values does not make an unanswered write count as stored', async () => {
  const key = newCase(stack);
  const lost = stack.sandbox.faults.add({ kind: 'bad-gateway', method: 'checkinSord' });
  const gate = stack.sandbox.faults.hold({ method: 'checkoutSord', when: () => lost.fired > 0 });
  const id = await stack.submit('edit', { key, AMOUNT: '100', NOTE: 'mine' });
  await gate.arrived();
  // Only someone under Pilcrow's own account gets past its lock.
  await personAt(stack.sandbox, { name: 'pilcrow', password: 'sandbox' }).set(key, { AMOUNT: '100' });
  await gate.release();
  expect((await stack.client.wait(id)).status).toBe('filed');
  expect(valuesOf(key)).toMatchObject({ AMOUNT: ['100'], NOTE: ['mine'] });
});

test.each(['open', 'serviceCall'])(
  'the same CREATE (%s) after its history has expired writes nothing',
  async (formId) => {
    const [fields, edits] =
      formId === 'open'
        ? [
            { AMOUNT: '100', NOTE: 'new' },
            { AMOUNT: '7', NOTE: '' },
          ]
        : [{ ISSUE: 'Leak' }, { ISSUE: 'Flood', PRIORITY: '' }];
    const { id, sord } = await stack.file(formId, fields);
    const person = personAt(stack.sandbox);
    await person.set(sord.id, edits);
    await person.setMap(sord.id, 'M', 'edited');
    await expire(stack, id);
    expect((await sweep(stack, 0)).submissions).toBeGreaterThan(0);
    const archive = stack.sandbox.snapshot();
    expect(await stack.file(formId, fields, { id })).toMatchObject({ status: 'filed', sord });
    expect(stack.sandbox.snapshot()).toEqual(archive);
  },
);

describe('the queue of an object', () => {
  test('waits for a writer of 0.1.0, which has the same workflow id', async () => {
    const key = newCase(stack);
    const old = await stack.temporal.workflow.start('sord', {
      workflowId: queueOf(key).workflowId,
      taskQueue: 'nobody',
    });
    const id = await stack.submit('edit', { key, AMOUNT: '100' });
    await expect.poll(async () => (await stack.client.report(id)).retrying).toMatchObject([{ code: 'sord-busy' }]);
    expect(valuesOf(key).AMOUNT).toEqual(['1']);
    await old.terminate();
    expect((await stack.client.wait(id)).status).toBe('filed');
  });

  test('keeps a writer of 0.1.0 out, passes over those that stopped waiting, and ends when it is empty', async () => {
    const key = newCase(stack);
    const gate = stack.sandbox.faults.hold({ method: 'checkinSord' });
    const ids = [await stack.submit('edit', { key, AMOUNT: '100' })];
    await gate.arrived();
    const old = stack.temporal.workflow.start('sord', { workflowId: queueOf(key).workflowId, taskQueue: 'nobody' });
    await expect(old).rejects.toThrow(/already started/);
    for (const NOTE of ['terminated', 'cancelled', 'reset']) ids.push(await stack.submit('edit', { key, NOTE }));
    for (const id of ids.slice(1)) await until(() => isWaiting(id));
    await stack.handle(ids[1]).terminate();
    await stack.handle(ids[2]).cancel();
    await reset(stack, ids[3], (await resetPointsOf(stack, ids[3])).at(-1));
    await stack.client.wait(ids[2]);
    await gate.release();
    expect((await waitForAll(ids)).map(({ status }) => status)).toEqual(['filed', 'failed', 'failed', 'filed']);
    expect(valuesOf(key)).toMatchObject({ AMOUNT: ['100'], NOTE: ['reset'] });
    await queueOf(key).result();
  });
});

test('a condition on an ORIGIN_ value that is added later does not reject a submission that has written', async () => {
  const key = newCase(stack);
  const { id } = await blockAt(stack, 'checkinSord', 'place', { key, NOTE: 'Moved' });
  const conditions = [{ expression: '{{eq ORIGIN_STATE "never"}}' }];
  await stack.editConfig((_, formOf) => Object.assign(formOf('place').onSubmit, { conditions }));
  expect(problemsOf(await stack.client.retry(id))).toEqual(['no-longer-valid']);
});
