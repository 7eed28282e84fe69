import { describe, expect, test } from 'vitest';
import { blockAt, problemsOf } from '../support/cases';
import { form, PERSON, useStack } from '../support/stack';

const update = (id, onSubmit, fields = []) => form(id, { mode: 'UPDATE', ...onSubmit }, ['key', ...fields]);
const set = (field, value) => ({ fieldProcessor: [{ field, value }] });
const TYPED = [
  { key: 'SUM', type: 'numberF2', max: 10 },
  { key: 'DAY', type: 'isoDate' },
  { key: 'OWNER', type: 'user' },
  { key: 'RATE', type: 'number' },
  { key: 'STATE', default: 'open' },
  { key: 'FIXED', access: { clerk: 'R' } },
];

const stack = useStack({
  seed: {
    masks: [
      { name: 'TYPED', fields: TYPED },
      { name: 'PLAIN', fields: ['SUM', 'DAY', 'OWNER'] },
      { name: 'GUARDED', fields: ['NOTE', { key: 'SECRET', access: { clerk: 'W' } }] },
    ],
  },
  forms: [
    form('create', { path: '¶Typed', folderName: 'New', mask: 'TYPED' }, ['SUM', 'OWNER', 'FIXED']),
    update('count', set('SUM', '{{add ORIGIN_SUM 1}}')),
    update('copy', { fieldProcessor: TYPED.map(({ key }) => ({ field: key, value: `{{ORIGIN_${key}}}` })) }),
    update('retype', { mask: 'TYPED' }, ['SUM', 'STATE']),
    update('tally', set('NOTE', '{{add ORIGIN_NOTE 1}}'), ['SECRET']),
    update('retypeAndCount', { mask: 'TYPED', ...set('SUM', '{{add ORIGIN_SUM 1}}{{#if ORIGIN_DAY}}{{/if}}') }),
    update('rename', { folderName: 'Renamed' }, ['NOTE']),
    update('mapped', { maps: [{ domain: 'objekte', ...set('SEEN', 'yes') }] }, ['NOTE']),
    update('note', {}, ['NOTE', 'SECRET']),
    update('guarded', { mode: 'DELETE', conditions: [{ expression: '{{not ORIGIN_SECRET}}' }] }),
  ],
  // An administrator may read and write every line.
  env: { ELO_USER: PERSON.name, ELO_PASSWORD: PERSON.password },
});

let count = 0;
const add = (mask, attributes) => stack.sandbox.addObjects([{ path: `¶Lines ${++count}`, mask, attributes }])[0];
const valuesOf = (key) => stack.object(key).attributes;
const outcomeOf = (report) => [report.status, ...problemsOf(report)];

describe('a value', () => {
  test('that does not fit rejects before anything is written, and a line that may not be written blocks', async () => {
    const wrong = await stack.file('create', { SUM: '12.3456', OWNER: 'nobody' });
    expect(outcomeOf(wrong)).toEqual(['rejected', 'number-too-precise SUM', 'user-not-found OWNER']);
    expect(outcomeOf(await stack.file('create', { FIXED: 'x' }))).toEqual(['blocked', 'line-not-writable']);
    expect(stack.at('¶Typed')).toEqual([]);

    const { sord } = await stack.file('create', { SUM: '12,5', OWNER: 'CLERK', FIXED: '' });
    expect(valuesOf(sord.id)).toEqual({ SUM: ['12.50'], OWNER: ['clerk'], STATE: ['open'] });
  });

  test('that no longer fits a changed mask blocks, and can be skipped', async () => {
    stack.sandbox.addMask({ name: 'SHRINKING', fields: ['NOTE'] });
    const key = add('SHRINKING', { NOTE: 'old' });
    const { id } = await blockAt(stack, 'checkinSord', 'rename', { key, NOTE: 'too long' }, 1);
    stack.sandbox.addMask({ name: 'SHRINKING', fields: [{ key: 'NOTE', max: 3 }] });
    expect(outcomeOf(await stack.client.retry(id))).toEqual(['blocked', 'attribute-too-long']);
    expect((await stack.client.skip(id)).status).toBe('filed-with-warnings');
    expect(stack.object(key)).toMatchObject({ name: 'Renamed', attributes: { NOTE: ['old'] } });
  });

  test('that is written does not stop a retry when the mask has changed', async () => {
    stack.sandbox.addMask({ name: 'RETYPED', fields: ['NOTE'] });
    const { id } = await blockAt(stack, 'checkinMap', 'mapped', { key: add('RETYPED'), NOTE: 'too long' });
    stack.sandbox.addMask({ name: 'RETYPED', fields: [{ key: 'NOTE', max: 3 }] });
    expect(outcomeOf(await stack.client.retry(id))).toEqual(['filed']);
  });

  test('that comes back padded is recognised after a lost reply', async () => {
    const key = add('TYPED', { SUM: '1.5' });
    stack.sandbox.faults.add({ kind: 'drop-reply', method: 'checkinSord' });
    expect([outcomeOf(await stack.file('count', { key })), valuesOf(key).SUM]).toEqual([['filed'], ['2.50']]);
  });

  test('can be copied back from ORIGIN_ unchanged', async () => {
    const key = add('TYPED', { SUM: '1.5', DAY: '20260309', OWNER: 'Gone', RATE: '1.234', FIXED: 'x' });
    const before = valuesOf(key);
    expect([outcomeOf(await stack.file('copy', { key })), valuesOf(key)]).toEqual([['filed'], before]);
  });
});

describe("what a submission's own change of mask converts, drops or defaults", () => {
  test("is no person's edit after a block", async () => {
    const key = add('PLAIN', { SUM: '1.5' });
    const { id } = await blockAt(stack, 'checkinSord', 'retype', { key, SUM: '2', STATE: 'done' }, 1);
    expect([outcomeOf(await stack.client.retry(id)), valuesOf(key)]).toEqual([
      ['filed'],
      { SUM: ['2.00'], STATE: ['done'] },
    ]);
  });

  test('is no change of its ORIGIN_ values, and a loss is reported', async () => {
    const key = add('PLAIN', { SUM: '1.5', DAY: 'soon' });
    const report = await stack.file('retypeAndCount', { key });
    expect([outcomeOf(report), valuesOf(key).SUM]).toEqual([['filed-with-warnings', 'value-dropped DAY'], ['2.50']]);
    expect(report.steps.find(({ step }) => step === 'setMask').dropped).toEqual(['DAY']);
  });
});

describe('a line that may not be read', () => {
  test('is neither erased nor taken for empty, and its folder is left unlocked', async () => {
    const key = add('GUARDED', { SECRET: 's' });
    expect(outcomeOf(await stack.file('note', { key, NOTE: 'n' }))).toEqual(['blocked', 'line-not-readable']);
    expect(outcomeOf(await stack.file('guarded', { key }))).toEqual(['blocked', 'line-not-readable']);
    expect(stack.object(key)).toMatchObject({ attributes: { SECRET: ['s'] }, deleted: false });
    expect(stack.object(key).lockedBy).toBeFalsy();
  });

  test('does not hide that a counter beside it has been written', async () => {
    const key = add('GUARDED', { NOTE: '0' });
    stack.sandbox.faults.add({ kind: 'drop-reply', method: 'checkinSord' });
    await stack.file('tally', { key, SECRET: 's' });
    expect(valuesOf(key)).toEqual({ NOTE: ['1'], SECRET: ['s'] });
  });

  test("does not take Pilcrow's own write for a person's edit after a block", async () => {
    const key = add('GUARDED');
    const earlier = await blockAt(stack, 'checkinSord', 'note', { key, SECRET: 'first' });
    const later = await blockAt(stack, 'checkinSord', 'note', { key, SECRET: 'second' });
    await stack.client.retry(earlier.id);
    expect([outcomeOf(await stack.client.retry(later.id)), valuesOf(key)]).toEqual([['filed'], { SECRET: ['second'] }]);
  });

  test.each(['bad-gateway', 'drop-reply'])('is written although the check-in meets %s', async (kind) => {
    const key = add('GUARDED', { SECRET: 's' });
    stack.sandbox.faults.add({ kind, method: 'checkinSord' });
    expect([outcomeOf(await stack.file('note', { key, SECRET: 'new' })), valuesOf(key)]).toEqual([
      ['filed'],
      { SECRET: ['new'] },
    ]);
  });
});
