import { describe, expect, test } from 'vitest';
import { isUnlock } from '../support/calls';
import { problemsOf } from '../support/cases';
import { CUSTOMERS, customer, newOrder } from '../support/customers';
import { personAt } from '../support/person';
import { useStack } from '../support/stack';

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
