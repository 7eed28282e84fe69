import { describe, expect, test } from 'vitest';
import { blockAt, CASES, newCase, problemsOf } from '../support/cases';
import { eventsOf } from '../support/gates';
import { personAt } from '../support/person';
import { runSql } from '../support/receipts';
import { reset, resetPointsOf } from '../support/reset';
import { codesOf, EXPENSE, form, stepsOf, textFile, useStack } from '../support/stack';

const stack = useStack({
  seed: { ...CASES.seed, objects: [...CASES.seed.objects, { path: '¶Templates¶Other', mask: 'CASE' }] },
  forms: [
    ...CASES.forms,
    form('copyOf', { path: '¶Copies¶{{AMOUNT}}', folderName: '{{NOTE}}', sourcePath: '¶Templates¶{{STATE}}' }, [
      'STATE',
      'AMOUNT',
      'NOTE',
    ]),
    form('add', { mode: 'UPDATE', fieldProcessor: [{ field: 'COUNT', value: '{{add ORIGIN_COUNT BY}}' }] }, [
      'key',
      'BY',
      'NOTE',
    ]),
    form('named', { mode: 'UPDATE', mask: 'CASE', folderName: '{{NOTE}}' }, ['key', 'NOTE', 'AMOUNT']),
    {
      ...form('paged', { path: '¶Paged', folderName: 'Case', mask: 'CASE' }),
      dialog: {
        pages: [
          { fields: [{ name: 'NOTE', type: 'Textbox' }] },
          {
            conditions: [{ operator: 'IS', operand1: 'NOTE', operand2: 'urgent' }],
            fields: [{ name: 'STATE', type: 'Textbox', defaultValue: 'escalated' }],
          },
        ],
      },
    },
  ],
});

let count = 0;
const expense = (more) => ({ ...EXPENSE, SUBJECT: `Lunch ${++count}`, ...more });
const correct = (id, fields) => stack.client.retry(id, { fields });
const refusalOf = (id, fields) => correct(id, fields).then(expect.unreachable, (error) => error);
const valuesOf = (key) => stack.object(key).attributes;
const foldersOf = ({ SUBJECT }) => stack.live().filter(({ name }) => name.startsWith(`${SUBJECT} (`));

describe('a blocked submission', () => {
  test('goes on in its folder, whose attributes, maps, name and place follow the correction', async () => {
    const fields = expense();
    const before = Date.now();
    const { id, sord } = await blockAt(stack, 'checkinMap', 'newExpense', fields, 1);
    const report = await correct(id, { VENDOR: 'Inn', RECEIPT_DATE: '2025-12-31', note: 'Stew' });

    const path = `¶Finance¶Expenses¶2025¶12¶${fields.SUBJECT} (Inn)`;
    expect(report).toMatchObject({ status: 'filed', sord: { id: sord.id, guid: sord.guid, path } });
    expect(foldersOf(fields)).toMatchObject([
      {
        id: sord.id,
        path,
        attributes: { VENDOR: ['Inn'], RECEIPT_DATE: ['20251231'], YEAR: ['2025'], AMOUNT: ['12.5'] },
        maps: { formdata: { blobs: { NOTE: 'Stew' } }, objekte: { strings: { STATE: 'open' } } },
        workflows: [{ name: `Approve ${fields.SUBJECT} (Inn)` }],
      },
    ]);
    const [{ at, changes }] = report.corrections;
    expect(Date.parse(at)).toBeGreaterThanOrEqual(before);
    expect(changes).toEqual([
      { field: 'VENDOR', from: 'Canteen', to: 'Inn' },
      { field: 'RECEIPT_DATE', from: '2026-03-09', to: '2025-12-31' },
      { field: 'note', from: 'Soup', to: 'Stew' },
    ]);
    expect(await eventsOf(stack.handle(id), 'workflowExecutionUpdateCompleted')).toHaveLength(1);
    // It keeps its identity: the first content is still its own.
    expect(await stack.client.submit({ id, form: 'newExpense', fields })).toEqual({ id, isNew: false });
  });

  test('gets one folder if ELO had refused the first check-in, and can be renamed again', async () => {
    const fields = expense();
    const { id } = await blockAt(stack, 'checkinSord', 'newExpense', fields);
    expect((await correct(id, { VENDOR: 'Inn' })).status).toBe('filed');
    expect((await correct(id, { VENDOR: 'Bar' })).status).toBe('filed');
    expect(foldersOf(fields)).toMatchObject([{ name: `${fields.SUBJECT} (Bar)`, attributes: { VENDOR: ['Bar'] } }]);
  });

  test.each([
    [{ AMOUNT: 'much' }, 'number-invalid'],
    [{ VENDOR: '' }, 'required'],
    [{ vendor: 'Inn' }, 'unknown-field'],
    [{ receipts: 'a.pdf' }, 'file-field-value'],
    [{ PORTRAIT_USER_NAME: 'boss' }, 'reserved-field'],
    [{ VENDOR: 'A¶B' }, 'pilcrow-in-value'],
    [{ VENDOR: 'x'.repeat(300) }, 'name-too-long'],
  ])('refuses a bad value (%#), and stays as it was', async (bad, code) => {
    const { id } = await blockAt(stack, 'checkinMap', 'newExpense', expense());
    const [before, archive] = [await stack.client.report(id), stack.sandbox.snapshot()];
    const error = await refusalOf(id, { note: 'Stew', ...bad });

    expect([error.name, codesOf(error.problems)[0]]).toEqual(['CommandRefusedError', code]);
    expect(error.report).toEqual(before);
    expect(stack.sandbox.snapshot()).toEqual(archive);
    const { sord, corrections } = await stack.client.retry(id);
    expect([stack.object(sord.id).maps.formdata.blobs.NOTE, corrections]).toEqual(['Soup', undefined]);
  });

  test('refuses a correction that cannot be checked', async () => {
    const { id } = await blockAt(stack, 'checkinMap', 'newExpense', expense());
    await stack.sandbox.goDown();
    const error = await refusalOf(id, { VENDOR: 'Inn' }).finally(() => stack.sandbox.comeBack());
    expect(error.message).toContain('The correction could not be checked');
    expect([error.report.status, error.report.corrections]).toEqual(['blocked', undefined]);
  });
});

describe('a submission that has ended', () => {
  test('is corrected without a second file or workflow, and back again', async () => {
    const fields = expense();
    const { id, sord } = await stack.file('newExpense', fields, { attachments: [textFile('a.txt')] });
    for (const AMOUNT of [20, 12.5, 20]) {
      const report = await correct(id, { AMOUNT });
      expect([report.status, valuesOf(sord.id).AMOUNT]).toEqual(['filed', [String(AMOUNT)]]);
      expect(stepsOf(report).join()).not.toMatch(/moveFolder|renameFolder/);
    }
    expect((await stack.client.report(id)).corrections).toHaveLength(3);
    expect([stack.children(sord.id).length, stack.object(sord.id).workflows.length]).toEqual([1, 1]);
    expect((await refusalOf(id, { AMOUNT: 20 })).message).toContain('have these values already');
  });

  test('gets no new run from a bad correction', async () => {
    const { id } = await stack.file('newExpense', expense());
    const { runId } = await stack.handle(id).describe();
    expect(codesOf((await refusalOf(id, { AMOUNT: 'much' })).problems)).toEqual(['number-invalid']);
    expect((await stack.handle(id).describe()).runId).toBe(runId);
  });

  test.each([
    ['abandoned', (id) => stack.client.abandon(id)],
    ['terminated', (id) => stack.handle(id).terminate()],
  ])('is finished with the correction after it was %s', async (_, end) => {
    const fields = expense();
    const { id, sord } = await blockAt(stack, 'checkinMap', 'newExpense', fields);
    await end(id);
    expect((await correct(id, { VENDOR: 'Inn' })).status).toBe('filed');
    expect(foldersOf(fields)).toMatchObject([{ id: sord.id, name: `${fields.SUBJECT} (Inn)` }]);
  });

  test('is filed with its files after a rejection', async () => {
    const { id, status } = await stack.file('newExpense', expense({ AMOUNT: 'much' }), {
      attachments: [textFile('a.txt')],
    });
    const report = await correct(id, { AMOUNT: '7' });
    expect([status, report.status, valuesOf(report.sord.id).AMOUNT]).toEqual(['rejected', 'filed', ['7']]);
    expect(stack.children(report.sord.id)).toHaveLength(1);
  });

  test('is not corrected once the database has lost it', async () => {
    const { id } = await stack.file('newExpense', expense());
    await runSql(stack, 'delete from receipts where workflow_id = ?', `submission/${id}`);
    expect(codesOf((await refusalOf(id, { AMOUNT: 1 })).problems)).toEqual(['receipts-lost']);
  });
});

describe('what others have written since', () => {
  test('stays where the correction changes nothing, without a warning', async () => {
    const { id, sord } = await stack.file('newExpense', expense());
    const person = personAt(stack.sandbox);
    await person.set(sord.id, { EMPLOYEE: 'Kim' });
    await person.setMap(sord.id, 'STATE', 'paid');
    await person.rename(sord.id, 'Renamed');
    await stack.file('editExpense', { key: sord.id, SUBJECT: 'Later' });

    expect((await correct(id, { AMOUNT: 3 })).status).toBe('filed');
    expect(stack.object(sord.id)).toMatchObject({
      name: 'Renamed',
      attributes: { AMOUNT: ['3'], EMPLOYEE: ['Kim'], SUBJECT: ['Later'] },
      maps: { objekte: { strings: { STATE: 'paid' } } },
    });
  });

  test('stays where it does, with the warning superseded', async () => {
    const { id, sord } = await stack.file('newExpense', expense());
    await personAt(stack.sandbox).rename(sord.id, 'Renamed');
    await stack.file('editExpense', { key: sord.id, AMOUNT: 99 });

    const report = await correct(id, { AMOUNT: 3, VENDOR: 'Inn' });
    expect(problemsOf(report)).toEqual(['superseded name', 'superseded AMOUNT']);
    expect(stack.object(sord.id)).toMatchObject({ name: 'Renamed', attributes: { AMOUNT: ['99'], VENDOR: ['Inn'] } });
  });

  test('is not undone by a corrected counter', async () => {
    const key = newCase(stack);
    const { id } = await stack.file('add', { key, BY: '5', NOTE: 'a' });
    await correct(id, { BY: '7' });
    expect(valuesOf(key).COUNT).toEqual(['7']);

    await stack.file('count', { key });
    expect((await correct(id, { NOTE: 'b' })).status).toBe('filed');
    expect(codesOf((await correct(id, { BY: '9' })).errors)).toEqual(['origin-changed']);
    expect(valuesOf(key)).toMatchObject({ COUNT: ['8'], NOTE: ['b'] });
  });
});

describe('a value that the form no longer sets', () => {
  test('is emptied in a new folder', async () => {
    const { id, sord } = await stack.file('paged', { NOTE: 'urgent' });
    expect(valuesOf(sord.id).STATE).toEqual(['escalated']);
    expect((await correct(id, { NOTE: 'calm' })).status).toBe('filed');
    expect(valuesOf(sord.id).STATE ?? []).toEqual([]);
  });

  test('refuses the correction of an UPDATE that has written it, and only then', async () => {
    const [key, other] = [newCase(stack), newCase(stack)];
    const written = await stack.file('named', { key, NOTE: 'New name' });
    expect(codesOf((await refusalOf(written.id, { NOTE: '' })).problems)).toEqual(['value-withdrawn']);

    const { name } = stack.object(other);
    const unwritten = await blockAt(stack, 'checkinSord', 'named', { key: other, NOTE: 'New name' });
    expect((await correct(unwritten.id, { NOTE: '' })).sord.name).toBe(name);
    expect((await correct(unwritten.id, { NOTE: 'After all' })).sord.name).toBe('After all');
  });
});

test('a copy is renamed and moved, but keeps the template that it was made from', async () => {
  const { id, sord } = await stack.file('copyOf', { STATE: 'Case', AMOUNT: '1', NOTE: 'First' });
  expect(codesOf((await refusalOf(id, { STATE: 'Other' })).problems)).toEqual(['source-fixed']);
  const report = await correct(id, { AMOUNT: '2', NOTE: 'Second' });
  expect([problemsOf(report), stack.object(sord.id).path]).toEqual([[], '¶Copies¶2¶Second']);

  const misspelt = await stack.file('copyOf', { STATE: 'Csae', AMOUNT: '3', NOTE: 'Third' });
  expect([misspelt.status, (await correct(misspelt.id, { STATE: 'Case' })).status]).toEqual(['blocked', 'filed']);
});

describe('key', () => {
  test('can be changed while nothing is written', async () => {
    const [wrong, right] = [newCase(stack), newCase(stack)];
    const untouched = stack.object(wrong).attributes;
    const { id } = await blockAt(stack, 'checkinSord', 'add', { key: wrong, BY: '5' });
    await personAt(stack.sandbox).set(right, { COUNT: '10' });

    expect(codesOf((await refusalOf(id, { key: 999_999 })).problems)).toEqual(['key-not-found']);
    expect(await correct(id, { key: right })).toMatchObject({ status: 'filed', sord: { id: right } });
    expect([valuesOf(wrong), valuesOf(right).COUNT]).toEqual([untouched, ['15']]);
  });

  test('can be changed after a step that had nothing to send, and a Reset keeps to the new one', async () => {
    const [wrong, right] = [newCase(stack), newCase(stack)];
    const { id } = await blockAt(stack, 'checkinSord', 'count', { key: wrong });
    const points = await resetPointsOf(stack, id);
    await correct(id, { key: right });
    for (const point of points.slice(1, -1)) {
      await reset(stack, id, point);
      await stack.client.wait(id);
      expect([valuesOf(wrong).COUNT, valuesOf(right).COUNT], `event ${point.eventId}`).toEqual([['0'], ['1']]);
    }
  });

  test.each([
    ['a value', (key) => stack.file('edit', { key, NOTE: 'a' })],
    ['a file', (key) => stack.file('editExpense', { key }, { attachments: [textFile('a.txt')] })],
    ['a workflow', (key) => stack.file('escalate', { key })],
    ['a deletion', (key) => stack.file('fenced', { key })],
  ])('cannot be changed after %s', async (_, write) => {
    const { id } = await write(newCase(stack));
    expect(codesOf((await refusalOf(id, { key: newCase(stack) })).problems)).toEqual(['key-fixed']);
  });
});

test('a Reset to any point does not undo a correction, nor revive a refused one', async () => {
  const key = newCase(stack);
  const { id } = await blockAt(stack, 'checkinMap', 'OTHER', { key, NOTE: 'Wrong' });
  stack.sandbox.faults.add({ kind: 'fail-before', code: 5024, method: 'checkoutSord' });
  await refusalOf(id, { NOTE: 'Refused' });
  await correct(id, { NOTE: 'Right' });
  const archive = stack.sandbox.snapshot();
  expect(stack.object(key)).toMatchObject({ path: '¶Right¶Right', maps: { objekte: { strings: { M: 'Right' } } } });

  for (const point of await resetPointsOf(stack, id)) {
    await reset(stack, id, point);
    if ((await stack.client.wait(id)).status === 'blocked') await stack.client.retry(id).catch(() => undefined);
    const { status, corrections } = await stack.client.wait(id);
    expect([status, corrections.map(({ changes }) => changes[0].to)], `event ${point.eventId}`).toEqual([
      'filed',
      ['Right'],
    ]);
    expect(stack.sandbox.snapshot()).toEqual(archive);
  }
});
