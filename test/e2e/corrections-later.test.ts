// Corrections on a bad day: time has passed, others have written, the form has changed, a run was reset or stopped.
import { describe, expect, onTestFinished, test } from 'vitest';
import { blockAt, CASES, newCase, problemsOf } from '../support/cases';
import { CONTRACTS } from '../support/contracts';
import { personAt } from '../support/person';
import { runSql } from '../support/receipts';
import { reset, resetPointsOf } from '../support/reset';
import { codesOf, EXPENSE, form, useStack } from '../support/stack';

const COPY = { path: '¶Copies', folderName: 'Copy', sourcePath: '¶Templates¶{{STATE}}' };
const ADD = [{ field: 'COUNT', value: '{{add ORIGIN_COUNT BY}}' }];
const stack = useStack({
  seed: {
    ...CONTRACTS.seed,
    masks: [...CASES.seed.masks, ...CONTRACTS.seed.masks],
    objects: [...CASES.seed.objects, { path: '¶Templates¶Other', mask: 'CASE' }],
  },
  forms: [
    ...CASES.forms,
    form('contract', { path: '¶Contracts', folderName: 'Contract', mask: 'ELO_CONTRACT.CONTRACT' }, [
      'PARTNER.CITY',
      'SINCE',
      'ITEMS',
    ]),
    form('copyOf', COPY, ['STATE', 'NOTE']),
    form('number', { mode: 'UPDATE', folderName: 'No. {{COUNT}}', fieldProcessor: ADD }, ['key', 'BY']),
    form('named', { mode: 'UPDATE', folderName: '{{NOTE}}' }, ['key', 'NOTE']),
    form('titled', { path: '¶Titled', folderName: '{{TITLE}}', fieldProcessor: [{ field: 'X', value: '{{TITLE}}' }] }, [
      'TITLE',
    ]),
    form(
      'mapped',
      { mode: 'UPDATE', maps: [{ domain: 'objekte', fieldProcessor: [{ field: 'M', value: '{{NOTE}}' }] }] },
      ['key', 'NOTE'],
    ),
  ],
});

const correct = (id, fields) => stack.client.retry(id, { fields });
const refusalOf = (id, fields) => correct(id, fields).then(expect.unreachable, (error) => error);
const valuesOf = (key) => stack.object(key).attributes;
const update = (id, fields, updateId) => stack.handle(id).executeUpdate('retry', { args: [{ fields }], updateId });

describe('what others have written since', () => {
  test('stays in a map', async () => {
    const key = newCase(stack);
    const { id } = await stack.file('mapped', { key, NOTE: 'a' });
    expect(problemsOf(await correct(id, { NOTE: 'b' }))).toEqual([]);
    await personAt(stack.sandbox).setMap(key, 'M', 'mine');
    expect(problemsOf(await correct(id, { NOTE: 'c' }))).toEqual(['superseded M']);
    expect(stack.object(key).maps.objekte.strings.M).toBe('mine');
  });

  test('stays in a name that is computed from a counter', async () => {
    const key = newCase(stack);
    const { id } = await stack.file('number', { key, BY: '5' });
    expect((await correct(id, { BY: '6' })).sord.name).toBe('No. 6');
    await stack.file('number', { key, BY: '1' });
    const report = await correct(id, { BY: '2' });
    expect([stack.object(key).name, valuesOf(key).COUNT]).toEqual(['No. 7', ['7']]);
    expect(problemsOf(report)).toEqual(['superseded name', 'origin-changed']);
    // Submitting it again would count twice.
    expect(report.errors[0].message).not.toContain('submit again');
  });
});

test('rows and single lines of a generation 2 mask are corrected', async () => {
  const fields = { 'PARTNER.CITY': 'Graz', SINCE: '14.3.2026', ITEMS: [{ SKU: 'A', QTY: 2 }, { SKU: 'B' }] };
  const { id, sord } = await stack.file('contract', fields);
  await personAt(stack.sandbox).set(sord.id, { 'PARTNER.SINCE': '20200101' });
  expect((await refusalOf(id, { ITEMS: [{ QTY: 'many' }] })).problems).toMatchObject([{ subject: 'ITEMS' }]);
  expect(problemsOf(await correct(id, { 'PARTNER.CITY': 'Linz', ITEMS: [{ SKU: 'A', QTY: 3 }] }))).toEqual([]);
  expect(stack.object(sord.id).aspects).toEqual({
    PARTNER: [{ CITY: 'Linz', SINCE: '20200101' }],
    ITEMS: [{ SKU: 'A', QTY: 3 }],
  });
  expect(problemsOf(await correct(id, { ITEMS: null }))).toEqual([]);
  expect(stack.object(sord.id).aspects.ITEMS ?? []).toEqual([]);
});

test('a value may be long, a list or ill-formed, and a name may be anything', async () => {
  const { id, sord } = await stack.file('newExpense', { ...EXPENSE, note: 'a'.repeat(20_000) });
  const refusal = await refusalOf(id, JSON.parse('{"__proto__": {"VENDOR": "Inn"}, "\\ud83d": 1}'));
  expect(codesOf(refusal.problems)).toEqual(['unknown-field', 'unknown-field']);
  await correct(id, { note: `${'b'.repeat(20_000)}\ud83d`, VENDOR: ['Inn'] });
  expect(stack.object(sord.id)).toMatchObject({
    attributes: { VENDOR: ['Inn'] },
    maps: { formdata: { blobs: { NOTE: `${'b'.repeat(20_000)}\ufffd` } } },
  });
  expect(await stack.blobs()).toEqual([]);
});

test('a misspelt name is refused however many unknown fields the submission has', async () => {
  const unknown = Object.fromEntries(Array.from({ length: 25 }, (_, index) => [`extra${index}`, 'a']));
  const { id } = await stack.file('edit', { key: newCase(stack), NOTE: 'a', ...unknown });
  expect((await refusalOf(id, { NOET: 'b' })).problems).toMatchObject([{ code: 'unknown-field', subject: 'NOET' }]);
});

test('a copy keeps its template although the form now refuses the old values', async () => {
  const { id } = await stack.file('copyOf', { STATE: 'Case' });
  await stack.editConfig((_, formOf) => {
    formOf('copyOf').dialog.pages[0].fields[1].options = { required: true };
  });
  expect(codesOf((await refusalOf(id, { STATE: 'Other', NOTE: 'a' })).problems)).toEqual(['source-fixed']);
  const { status, sord } = await correct(id, { NOTE: 'a' });
  expect([status, valuesOf(sord.id).NOTE]).toEqual(['filed', ['a']]);
});

test('a filed folder that ELO no longer has is not made anew', async () => {
  const { id, sord } = await stack.file('titled', { TITLE: 'Lost' });
  const when = ({ body }) => body.objId === sord.guid;
  stack.sandbox.faults.add({ kind: 'fail-before', code: 5023, method: 'checkoutSord', when, times: Infinity });
  expect(codesOf((await refusalOf(id, { TITLE: 'Found' })).problems)).toEqual(['sord-missing']);
});

test('another spelling of key is no other object', async () => {
  const key = newCase(stack);
  const { guid, name } = stack.object(key);
  const { id } = await stack.file('named', { key, NOTE: name });
  expect((await correct(id, { key: guid, NOTE: 'New' })).status).toBe('filed');
  expect(stack.object(key).name).toBe('New');
});

test('a value that the history does not know to be written cannot be withdrawn either', async () => {
  const key = newCase(stack);
  const { id } = await blockAt(stack, 'checkinSord', 'named', { key, NOTE: 'New' });
  const blocked = (await resetPointsOf(stack, id)).at(-1);
  await stack.client.retry(id);
  await reset(stack, id, blocked, { reapplies: false });
  expect((await stack.client.wait(id)).status).toBe('blocked');
  expect(codesOf((await refusalOf(id, { NOTE: '' })).problems)).toEqual(['value-withdrawn']);
});

test('a name is not reported as corrected if the database is lost before it is written', async () => {
  const { id } = await stack.file('titled', { TITLE: 'Old' });
  const fault = stack.sandbox.faults.add({ kind: 'fail-before', code: 5024, method: 'checkinSord', times: Infinity });
  expect((await correct(id, { TITLE: 'New' })).status).toBe('blocked');
  fault.remove();
  await runSql(stack, 'delete from receipts where workflow_id = ?', `submission/${id}`);
  expect(problemsOf(await stack.client.retry(id))).toContain('superseded name');
});

describe("an Update's id", () => {
  const deny = () =>
    stack.sandbox.faults.add({ kind: 'fail-before', code: 5024, method: 'checkinMap', times: Infinity });

  test('may come again in a later run, with other values', async () => {
    const key = newCase(stack);
    const fault = deny();
    const { id } = await stack.file('mapped', { key, NOTE: 'a' });
    await update(id, { NOTE: 'b' }, 'fix');
    await stack.client.wait(id);
    await stack.client.abandon(id);
    await stack.client.retry(id);
    fault.remove();
    await update(id, { NOTE: 'c' }, 'fix');
    expect([(await stack.client.wait(id)).status, valuesOf(key).NOTE]).toEqual(['filed', ['c']]);
  });

  test('keeps a Reset from applying a correction that was refused', async () => {
    const key = newCase(stack);
    const { id } = await blockAt(stack, 'checkinMap', 'mapped', { key, NOTE: 'a' });
    const untilBlock = await resetPointsOf(stack, id);
    stack.sandbox.faults.add({ kind: 'fail-before', code: 5024, method: 'checkoutSord' });
    await refusalOf(id, { NOTE: 'Refused' });
    await stack.client.retry(id);

    // The task that took the first Update. Temporal sends both again.
    await reset(stack, id, (await resetPointsOf(stack, id))[untilBlock.length]);
    const { status, corrections } = await stack.handle(id).result();
    expect([status, corrections, valuesOf(key).NOTE]).toEqual(['filed', undefined, ['a']]);
    // A query of a closed run replays its history.
    expect((await stack.handle(id).query('report')).status).toBe('filed');
  });
});

test.each([
  ['filed', '1'],
  ['rejected', 'much'],
])('a Reset to the end of the run that was %s finishes the correction of a later run', async (status, AMOUNT) => {
  const first = await stack.file('newExpense', { ...EXPENSE, AMOUNT });
  const end = (await resetPointsOf(stack, first.id)).at(-1);
  const fault = stack.sandbox.faults.add({ kind: 'fail-before', code: 5024, method: 'checkinSord', times: Infinity });
  expect([first.status, (await correct(first.id, { AMOUNT: '2' })).status]).toEqual([status, 'blocked']);
  fault.remove();

  await reset(stack, first.id, end);
  const report = await stack.client.wait(first.id);
  expect([report.status, report.corrections?.length]).toEqual(['filed', 1]);
  expect(valuesOf(report.sord.id).AMOUNT).toEqual(['2']);
});

test('a correction is refused if its run is terminated during the check', async () => {
  const { id } = await blockAt(stack, 'checkinMap', 'mapped', { key: newCase(stack), NOTE: 'a' });
  const gate = stack.sandbox.faults.hold({ method: 'checkoutSord' });
  onTestFinished(() => gate.release());
  const refusal = refusalOf(id, { NOTE: 'b' });
  await gate.arrived();
  await stack.handle(id).terminate();
  expect(await refusal).toMatchObject({ name: 'CommandRefusedError', report: { status: 'failed' } });
});

test('without a worker, the correction of an ended run is not said to be kept', async () => {
  const { id } = await stack.file('edit', { key: newCase(stack), NOTE: 'a' });
  await stack.workers.pop().shutdown();
  expect(await refusalOf(id, { NOTE: 'b' })).toMatchObject({
    name: 'NoWorkerError',
    message: expect.stringContaining('Nothing was changed'),
  });
});
