import { describe, expect, test } from 'vitest';
import { connectToDatabase } from '../../adapters/store/database';
import { isUnlock } from '../support/calls';
import { problemsOf } from '../support/cases';
import { CUSTOMERS, customer, newOrder } from '../support/customers';
import { personAt } from '../support/person';
import { form, useStack } from '../support/stack';

const stack = useStack(CUSTOMERS);
const user = customer('0007');
const valuesOf = (id) => stack.object(id).attributes;

async function blockAt(method, formId, fields, skip = 0) {
  const when = (call) => !isUnlock(call);
  const fault = stack.sandbox.faults.add({ kind: 'fail-before', code: 5024, method, when, skip, times: Infinity });
  const { id, status } = await stack.file(formId, fields, { user }).finally(() => fault.remove());
  expect(status).toBe('blocked');
  return id;
}

/** Files the form, and has a person act after it has read the object with this id. */
async function fileAround(formId, key, act) {
  const when = (call) => JSON.stringify(call).includes(`"objId":"${key}"`);
  const gate = stack.sandbox.faults.hold({ method: 'checkoutSord', at: 'after', when });
  const id = await stack.submit(formId, { key, NOTE: 'late' }, { user });
  await gate.arrived();
  await act(personAt(stack.sandbox));
  await gate.release();
  return stack.client.wait(id);
}

describe('a STRICT submission', () => {
  test('is not rejected in a retry because it has itself moved and changed its object', async () => {
    const { id: key } = newOrder(stack.sandbox);
    const id = await blockAt('startWorkFlow', 'close', { key, STATE: 'closed' });
    expect((await stack.client.retry(id)).status).toBe('filed');
    expect(stack.object(key)).toMatchObject({ attributes: { STATE: ['closed'] }, workflows: [expect.anything()] });
  });

  test('deletes its entry once, although the reply is lost', async () => {
    const { id: key } = newOrder(stack.sandbox);
    stack.sandbox.faults.add({ kind: 'drop-reply', method: 'deleteSord' });
    expect([(await stack.file('remove', { key }, { user })).status, stack.object(key).deleted]).toEqual([
      'filed',
      true,
    ]);
  });

  test.each(['strict', 'remove'])(
    'of %s is rejected if the object goes to another customer before it writes',
    async (formId) => {
      const { id: key } = newOrder(stack.sandbox);
      const report = await fileAround(formId, key, (person) => person.set(key, { CLIENT: '0008' }));
      expect([report.status, report.errors[0].code]).toEqual(['rejected', 'key-not-found']);
      expect([valuesOf(key).NOTE ?? [], stack.object(key).deleted]).toEqual([[], false]);
    },
  );

  test("takes a corrected key only if that is the user's too", async () => {
    const [first, theirs, mine] = [{}, { CLIENT: '0008' }, {}].map((values) => newOrder(stack.sandbox, values).id);
    const id = await blockAt('checkinSord', 'strict', { key: first, NOTE: 'here' });
    await expect(stack.client.retry(id, { fields: { key: theirs } })).rejects.toThrow(
      /names no entry that you may see/,
    );
    expect((await stack.client.retry(id, { fields: { key: mine } })).status).toBe('filed');
    expect([first, theirs, mine].map((key) => valuesOf(key).NOTE ?? [])).toEqual([[], [], ['here']]);
  });
});

describe("a source's ORIGIN_ value", () => {
  test('is read again before the first write, so simultaneous submissions build on each other', async () => {
    const { id: key } = newOrder(stack.sandbox);
    const reports = await Promise.all([1, 2, 3].map(() => stack.file('double', { key })));
    expect([reports.map(({ status }) => status), valuesOf(key).AMOUNT]).toEqual([Array(3).fill('filed'), ['80']]);
  });

  test('from a map rejects before the first write, and blocks after it', async () => {
    const [early, late] = [newOrder(stack.sandbox).id, newOrder(stack.sandbox).id];
    const person = personAt(stack.sandbox);
    for (const key of [early, late]) await person.setMap(key, 'STAGE', 'draft');
    const beforeWrite = await blockAt('checkinSord', 'staged', { key: early, NOTE: 'x' });
    const afterRename = await blockAt('checkinSord', 'staged', { key: late, NOTE: 'x' }, 1);
    for (const key of [early, late]) await person.setMap(key, 'STAGE', 'final');
    expect(problemsOf(await stack.client.retry(beforeWrite))).toEqual(['condition-failed']);
    expect(problemsOf(await stack.client.retry(afterRename))).toEqual(['origin-changed']);
  });
});

test('an EntryField has the same value in a retry, and follows a corrected Entry field', async () => {
  const [first, second] = [newOrder(stack.sandbox), newOrder(stack.sandbox, { AMOUNT: '4' })];
  const kept = await blockAt('checkinSord', 'claim', { NOTE: 'kept', ORDER: first.guid });
  const corrected = await blockAt('checkinSord', 'claim', { NOTE: 'corrected', ORDER: first.guid });
  await personAt(stack.sandbox).set(first.id, { AMOUNT: '99', STATE: 'closed' });

  expect(valuesOf((await stack.client.retry(kept)).sord.id)).toMatchObject({ STATE: ['OPEN'], DOUBLE: ['20'] });
  await expect(stack.client.retry(corrected, { fields: { DOUBLE: '1' } })).rejects.toThrow(/comes from the entry/);
  const { sord } = await stack.client.retry(corrected, { fields: { ORDER: second.guid } });
  expect(valuesOf(sord.id).DOUBLE).toEqual(['8']);
});

describe('a submission that 0.1.0 accepted', () => {
  /** Blocks it under a form without the rules that 0.1.0 skipped, and leaves the acceptance that 0.1.0 would have kept. */
  async function blockAsFirstRelease(method, lenient, todaysFormId, fields) {
    await stack.editConfig(({ forms }) => forms.form.push(lenient));
    const id = await blockAt(method, lenient.id, fields);
    await stack.editConfig((_, formOf) =>
      Object.assign(lenient, structuredClone(formOf(todaysFormId)), { id: lenient.id }),
    );

    const db = await connectToDatabase(`${stack.folder}/pilcrow.db`);
    const isOwn = (row) => row.and({ name: 'accepted', workflow_id: `submission/${id}` });
    const { value } = await db.selectFrom('receipts').select('value').where(isOwn).executeTakeFirstOrThrow();
    const { mode, connection, submittedAt, sharedStore, target } = JSON.parse(value);
    const old = JSON.stringify({ mode, connection, submittedAt, sharedStore, target });
    await db.updateTable('receipts').set({ value: old }).where(isOwn).execute();
    await db.destroy();
    return id;
  }

  test('keeps what was sent in its Entry field and EntryFields', async () => {
    const fields = { NOTE: 'old', ORDER: 'no entry', STATE: 'as sent' };
    const lenient = form('oldClaim', { path: '¶Claims', folderName: '{{NOTE}}', mask: 'CLAIM' }, Object.keys(fields));
    const id = await blockAsFirstRelease('checkinSord', lenient, 'claim', fields);
    const { status, sord } = await stack.client.retry(id);
    expect([status, valuesOf(sord.id)]).toMatchObject(['filed', { ORDER: ['no entry'], STATE: ['as sent'] }]);
    expect(problemsOf(await stack.file('oldClaim', fields, { user }))).toEqual(['entry-not-found ORDER']);
  });

  test('deletes under scope STRICT only what its user may see', async () => {
    const { id: key } = newOrder(stack.sandbox, { CLIENT: '0008' });
    const id = await blockAsFirstRelease('deleteSord', form('oldRemove', { mode: 'DELETE' }, ['key']), 'remove', {
      key,
    });
    expect([problemsOf(await stack.client.retry(id)), stack.object(key).deleted]).toEqual([['no-longer-valid'], false]);
    await personAt(stack.sandbox).set(key, { CLIENT: '0007' });
    expect([(await stack.client.retry(id)).status, stack.object(key).deleted]).toEqual(['filed', true]);
  });
});
