import { expect, test } from 'vitest';
import { FolderModel } from '../../scripts/chaos/model';

const edit = (id, field = 'A') => ({ id, sets: { [field]: id } });
const counter = (id) => ({
  id,
  sets: {},
  origin: { reads: ['COUNT'], computes: ({ COUNT }) => ({ COUNT: String(Number(COUNT) + 1), name: `No. ${COUNT}` }) },
});
const start = () => new FolderModel({ COUNT: '0', STATE: 'open' });

/** What the rules leave to a submission that is about to write the field. */
function choices(model, submission, field = 'A') {
  return [!model.orderObjection(submission, field) && 'write', model.mayYieldTo(submission, field) && 'yield'].filter(
    Boolean,
  );
}

test.each([
  ['earlier than', 1, ['yield']],
  ['later than', 3, ['write']],
  ['in the same millisecond as', 2, ['write', 'yield']],
])('a submission accepted %s the last writer', (_, acceptedAt, expected) => {
  const model = start();
  const submission = model.accept(edit('mine'), acceptedAt);
  model.write({ A: 'other' }, model.accept(edit('other'), 2));
  expect(choices(model, submission)).toEqual(expected);
});

test('a later submission has no say until it has written that very field', () => {
  const model = start();
  const first = model.accept(edit('first'), 1);
  model.write({ 'objekte/A': 'x' }, model.accept({ id: 'second', sets: { A: 'x', 'objekte/A': 'x' } }, 2));
  expect(choices(model, first)).toEqual(['write']);
});

test('a CREATE ranks before an UPDATE, whatever the times', () => {
  const model = start();
  const create = model.accept({ ...edit('create'), isCreate: true }, 9);
  model.write({ A: 'update' }, model.accept(edit('update'), 1));
  expect(choices(model, create)).toEqual(['yield']);
});

test.each([
  ['A', 'accept block edit', ['yield']],
  ['name', 'accept block edit', ['yield']],
  ['place', 'accept block edit', ['yield']],
  ['mask', 'accept block edit', ['write']],
  ['objekte/A', 'accept block edit', ['write']],
  ['A', 'accept edit block', ['write', 'yield']],
  ['A', 'edit accept block', ['write']],
  ['A', 'accept edit', ['write']],
])("a person's edit of %s, in the order: %s", (field, order, expected) => {
  const model = start();
  let submission;
  for (const act of order.split(' ')) {
    if (act === 'accept') submission = model.accept(edit('mine', field), 1);
    if (act === 'block') model.interrupt(submission);
    if (act === 'edit') model.write({ [field]: 'by hand' });
  }
  expect(choices(model, submission, field)).toEqual(expected);
});

test("an earlier submission's write during a block is no person's edit", () => {
  const model = start();
  const [first, second] = [model.accept(edit('first'), 1), model.accept(edit('second'), 2)];
  model.interrupt(second);
  model.write({ A: 'first' }, first);
  expect(choices(model, second)).toEqual(['write']);
});

test('a computed value is always written, and ranks like any other from then on', () => {
  const model = start();
  const [before, count, between, after] = [
    edit('before', 'COUNT'),
    counter('count'),
    edit('between', 'COUNT'),
    edit('after', 'COUNT'),
  ].map((intent, acceptedAt) => model.accept(intent, acceptedAt));
  model.write({ COUNT: '70' }, after);
  expect([choices(model, count, 'COUNT'), model.planOf(count).COUNT]).toEqual([['write'], '71']);
  model.write({ COUNT: '71' }, count);
  expect(choices(model, before, 'COUNT')).toEqual(['yield']);
  expect(choices(model, between, 'COUNT')).toEqual(['write', 'yield']);
});

test('a form keeps what it read at its first write, and may not write its attributes once that has changed', () => {
  const model = start();
  const count = model.accept(counter('count'), 1);
  model.write({ COUNT: '5' });
  expect(model.hasOriginChanged(count)).toBe(false);
  model.write({ name: 'No. 5' }, count);
  expect(model.originObjection(count, ['COUNT'])).toBeUndefined();
  model.write({ COUNT: '9' });
  expect([model.planOf(count).COUNT, model.hasOriginChanged(count)]).toEqual(['6', true]);
  expect(model.originObjection(count, ['COUNT'])).toMatch(/had changed/);
});

test('a change after its attributes are written does not concern a form', () => {
  const model = start();
  const count = model.accept(counter('count'), 1);
  model.write({ COUNT: '1' }, count);
  model.write({ COUNT: '9' });
  expect(model.hasOriginChanged(count)).toBe(false);
});

test('a condition counts at the first write, and allows a rejection if it has failed at any time', () => {
  const model = start();
  const origin = { reads: ['STATE'], condition: ({ STATE }) => STATE === 'open' };
  const approval = model.accept({ ...edit('approval'), origin }, 1);
  expect(approval.hasFailedCondition).toBe(false);
  model.write({ STATE: 'closed' });
  expect(model.originObjection(approval, ['name'])).toMatch(/condition/);
  model.write({ STATE: 'open' });
  expect([model.originObjection(approval, ['name']), approval.hasFailedCondition]).toEqual([undefined, true]);
});
