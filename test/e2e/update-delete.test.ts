import { beforeEach, describe, expect, test } from 'vitest';
import { codesOf, form, stepsOf, textFile, useStack } from '../support/stack';

const KEY = { name: 'key', type: 'Hidden' };
const update = (id, onSubmit, fields = []) => form(id, { mode: 'UPDATE', ...onSubmit }, [KEY, ...fields]);

const stack = useStack({
  seed: {
    masks: [
      { name: 'ARCHIVED', for: ['folder'], fields: ['BOX', 'VENDOR'] },
      { name: 'MODERN', generation: 2 },
    ],
  },
  forms: [
    update('archive', { mask: 'ARCHIVED' }, ['BOX']),
    update('approve', {
      workflow: 'ExpenseApproval',
      maps: [
        {
          domain: 'objekte',
          type: 'string',
          fieldProcessor: [
            { field: 'STATE', value: 'approved' },
            { field: 'ON', value: '{{ORIGIN_RECEIPT_DATE}}' },
          ],
        },
      ],
    }),
    update('fenced', { within: '¶Inside' }, ['SUBJECT']),
    update('nest', { path: '¶Inside¶{{ORIGIN_SUBJECT}}¶Deeper' }),
    form(
      'deleteDraft',
      {
        mode: 'DELETE',
        conditions: [{ expression: '{{eq ORIGIN_VENDOR "draft"}}', errorMessage: 'Only drafts can go.' }],
      },
      [KEY],
    ),
  ],
});

let count = 0;
let folder;
let document;
beforeEach(() => {
  const name = `Trip ${++count}`;
  const [folderId, documentId] = stack.sandbox.addObjects([
    {
      path: `¶Inside¶${name}`,
      mask: 'EXPENSE',
      attributes: { SUBJECT: name, VENDOR: 'Rail', AMOUNT: 80, RECEIPT_DATE: '20260102' },
      maps: { objekte: { STATE: 'open', OLD: 'stays' } },
    },
    { path: `¶Inside¶${name}¶Sub¶Ticket`, file: { name: 'ticket.txt', text: 'Vienna' } },
  ]);
  [folder, document] = [stack.object(folderId), stack.object(documentId)];
});

async function expectNothingWritten(formId, fields, outcome) {
  const before = stack.sandbox.snapshot();
  const report = await stack.file(formId, fields);
  expect([report.status, ...codesOf(report.errors)]).toEqual(outcome);
  expect(stack.sandbox.snapshot()).toEqual(before);
  return report;
}

describe('UPDATE', () => {
  test('overwrites, adds and clears what is sent, and leaves everything else', async () => {
    const fields = { key: folder.id, AMOUNT: 95, EMPLOYEE: 'Clerk', VENDOR: '' };
    const report = await stack.file('editExpense', fields, { attachments: [textFile('hotel.pdf')] });
    expect(report.status).toBe('filed');
    expect(stepsOf(report).slice(0, 5)).toEqual([
      'validate: done',
      'moveFolder: skipped',
      'renameFolder: skipped',
      'setMask: skipped',
      'setAttributes: done',
    ]);
    expect(stack.object(folder.id)).toEqual({
      ...folder,
      attributes: { SUBJECT: [folder.name], AMOUNT: ['95'], RECEIPT_DATE: ['20260102'], EMPLOYEE: ['Clerk'] },
    });
    expect(stack.children(folder.id)).toMatchObject([{ name: 'Sub' }, { name: 'hotel', mask: 'RECEIPT' }]);
  });

  test.each([
    ['an id as text', () => String(folder.id)],
    ['a GUID', () => folder.guid],
    ['a GUID in lower case without parentheses', () => folder.guid.slice(1, -1).toLowerCase()],
  ])('finds its folder by %s', async (_, key) => {
    await stack.file('editExpense', { key: key(), VENDOR: 'Bus' });
    expect(stack.object(folder.id).attributes.VENDOR).toEqual(['Bus']);
  });

  test('moves the folder with its subtree into a new path, and renames it from ORIGIN_ values', async () => {
    const report = await stack.file('closeExpense', { key: folder.guid });
    const path = `¶Finance¶Closed¶Closed: ${folder.name}`;
    expect(report).toMatchObject({ status: 'filed', sord: { id: folder.id, path } });
    expect(stack.object(folder.id)).toMatchObject({ path, attributes: folder.attributes, references: [] });
    expect(stack.object(document.id).path).toBe(`${path}¶Sub¶Ticket`);
  });

  test('changes the mask, and values follow their key rather than their line number', async () => {
    const { steps } = await stack.file('archive', { key: folder.id, BOX: '7' });
    expect(steps[3]).toMatchObject({ step: 'setMask', dropped: ['SUBJECT', 'AMOUNT', 'RECEIPT_DATE'] });
    expect(stack.object(folder.id).mask).toBe('ARCHIVED');
    expect(stack.object(folder.id).attributes).toEqual({ BOX: ['7'], VENDOR: ['Rail'] });
  });

  test('merges map fields, and names the workflow after the folder', async () => {
    await stack.file('approve', { key: folder.id });
    expect(stack.object(folder.id).maps.objekte.strings).toEqual({ STATE: 'approved', OLD: 'stays', ON: '2026-01-02' });
    expect(stack.object(folder.id).workflows).toMatchObject([{ template: 'ExpenseApproval', name: folder.name }]);
  });

  test('works inside the folder of "within", and nowhere else', async () => {
    expect((await stack.file('fenced', { key: folder.id, SUBJECT: 'Inside' })).status).toBe('filed');
    const [outside] = stack.sandbox.addObjects([{ path: '¶Inside out¶Trip', mask: 'EXPENSE' }]);
    await expectNothingWritten('fenced', { key: outside, SUBJECT: 'Outside' }, ['rejected', 'key-outside']);
    await expectNothingWritten('fenced', { key: folder.parentId, SUBJECT: 'The fence' }, ['rejected', 'key-outside']);
  });

  test('is rejected for a document, a deleted folder, and a move into the folder itself', async () => {
    await expectNothingWritten('editExpense', { key: document.id, VENDOR: 'x' }, ['rejected', 'key-not-folder']);
    await expectNothingWritten('nest', { key: folder.id }, ['rejected', 'path-inside-folder']);
    await stack.file('deleteExpense', { key: folder.id });
    await expectNothingWritten('editExpense', { key: folder.id, VENDOR: 'x' }, ['rejected', 'key-deleted']);
  });

  test('blocks a change from a generation 2 mask rather than drop its values', async () => {
    const [key] = stack.sandbox.addObjects([{ path: '¶Inside¶Modern', mask: 'MODERN' }]);
    await expectNothingWritten('archive', { key, BOX: 'x' }, ['blocked', 'mask-generation-2']);
  });
});

describe('DELETE', () => {
  test('deletes a folder logically, with its subtree and nothing else', async () => {
    const others = stack.live().filter(({ path }) => !`${path}¶`.startsWith(`${folder.path}¶`));
    const report = await stack.file('deleteExpense', { key: folder.guid });
    expect(report).toMatchObject({ status: 'filed', sord: { id: folder.id } });
    expect(report.steps.map(({ step }) => step)).toEqual(['validate', 'deleteSord', 'reindex']);
    expect([stack.object(folder.id).deleted, stack.object(document.id).deleted]).toEqual([true, true]);
    expect(stack.live()).toEqual(others);
  });

  test('deletes a single document', async () => {
    await stack.file('deleteExpense', { key: document.id });
    expect([stack.object(folder.id).deleted, stack.object(document.id).deleted]).toEqual([false, true]);
  });

  test('takes an object that is deleted already as done', async () => {
    await stack.file('deleteExpense', { key: folder.id });
    await expectNothingWritten('deleteExpense', { key: folder.id }, ['filed']);
  });

  test('blocks when ELO keeps answering that the delete failed', async () => {
    stack.sandbox.oddities.deleteAnswersFalse = true;
    await expectNothingWritten('deleteExpense', { key: folder.id }, ['blocked', 'elo-delete-incomplete']);
    stack.sandbox.oddities.deleteAnswersFalse = false;
  });

  test("obeys the form's conditions on ORIGIN_ values", async () => {
    const report = await expectNothingWritten('deleteDraft', { key: folder.id }, ['rejected', 'condition-failed']);
    expect(report.errors[0].message).toBe('Only drafts can go.');
    await stack.file('editExpense', { key: folder.id, VENDOR: 'draft' });
    await stack.file('deleteDraft', { key: folder.id });
    expect(stack.object(folder.id).deleted).toBe(true);
  });
});

describe.each(['editExpense', 'deleteExpense'])('the key of %s', (formId) => {
  test.each(['ARCPATH:¶Inside', 'OKEY:VENDOR=*', '1', 0])('%s is rejected', async (key) => {
    await expectNothingWritten(formId, { key }, ['rejected', 'key-invalid']);
  });

  test('is rejected when it names nothing', async () => {
    await expectNothingWritten(formId, { key: 999_999 }, ['rejected', 'key-not-found']);
  });

  test("is rejected when it is the root's GUID", async () => {
    const reply = await fetch(`${stack.sandbox.url}/rest/IXServicePortIF/checkoutSord`, {
      method: 'POST',
      headers: { authorization: `Basic ${btoa('pilcrow:sandbox')}`, 'content-type': 'application/json' },
      body: JSON.stringify({ objId: '1', editInfoZ: { bset: '0', sordZ: { bset: '-1' } }, lockZ: {} }),
    });
    await expectNothingWritten(formId, { key: (await reply.json()).result.sord.guid }, ['rejected', 'key-invalid']);
  });
});
