import { describe, expect, test } from 'vitest';
import { isUnlock } from '../support/calls';
import { codesOf, EXPENSE, form, stepsOf, textFile, useStack } from '../support/stack';

const ACCESS_DENIED = 5024;
const stack = useStack({
  seed: {
    masks: [
      { name: 'MODERN', generation: 2 },
      { name: 'SHORT', fields: [{ key: 'CODE', max: 3 }] },
    ],
  },
  forms: [
    form('documentMask', { path: '¶A', folderName: 'x', mask: 'RECEIPT' }),
    form('folderMaskOnFile', { path: '¶A', folderName: 'x', fileMask: 'EXPENSE' }),
    form('unknownMask', { path: '¶A', folderName: 'x', mask: 'NOWHERE' }),
    form('modernMask', { sourcePath: '¶Templates¶Service call', path: '¶A', folderName: 'x', mask: 'MODERN' }),
    form('short', { path: '¶A¶{{CODE}}', folderName: 'x', mask: 'SHORT' }, ['CODE']),
    form('extra', { path: '¶Extra', folderName: 'x', mask: 'EXPENSE', workflow: 'ExpenseApproval' }, [
      'SUBJECT',
      'COLOUR',
    ]),
    form('noTemplate', { path: '¶Flow', folderName: 'x', mask: 'EXPENSE', workflow: 'Nowhere' }, ['SUBJECT']),
    form('remask', { sourcePath: '¶Templates¶Service call', path: '¶Remask', folderName: 'x', mask: 'EXPENSE' }, [
      'SUBJECT',
    ]),
    form(
      'stringMap',
      {
        path: '¶A',
        folderName: 'x',
        maps: [{ domain: 'objekte', type: 'string', fieldProcessor: [{ field: 'S', value: '{{TEXT}}' }] }],
      },
      ['TEXT'],
    ),
    form(
      'everything',
      {
        mode: 'UPDATE',
        maps: [{ domain: 'objekte', fieldProcessor: [{ field: 'S', value: 'x' }] }],
        workflow: 'ExpenseApproval',
      },
      ['key', 'SUBJECT'],
    ),
    form('divide', { path: '¶A', folderName: 'x', fieldProcessor: [{ field: 'SHARE', value: '{{div 1 N}}' }] }, ['N']),
    form('admins', { path: '¶A', folderName: 'x' }, [], { role: 'ADMIN' }),
  ],
});
const refuse = (method, rest) =>
  stack.sandbox.faults.add({ kind: 'fail-before', code: ACCESS_DENIED, method, times: Infinity, ...rest });
const attachments = [textFile('a.txt'), textFile('b.txt')];

describe('an error stops the run and tells the caller', () => {
  test('the folder cannot be created', async () => {
    const fault = refuse('checkinSord');
    const report = await stack.file('newExpense', EXPENSE, { attachments });
    expect([report.status, report.message]).toEqual(['blocked', undefined]);
    expect(report.errors).toEqual([
      { step: 'createFolder', code: 'elo-access-denied', message: expect.stringContaining('ELOIX:5024') },
    ]);
    expect(report.errors[0].message).not.toMatch(/TICKET/);
    expect(report.steps.slice(2, -1).map(({ status }) => status)).toEqual(Array(7).fill('pending'));
    expect(stack.children(stack.at('¶Finance¶Expenses¶2026¶03')[0].id)).toEqual([]);
    expect(fault.fired).toBe(1);
  });

  test('the mask cannot be set', async () => {
    refuse('changeSordMask');
    const report = await stack.file('remask', { SUBJECT: 'Lost' }, { attachments });
    expect(report).toMatchObject({ status: 'blocked', errors: [{ step: 'setMask' }] });
    expect(stack.object(report.sord.id).attributes).toEqual({ TEAM: ['Field service'] });
    expect(stack.children(report.sord.id).map(({ name }) => name)).toEqual(['Photos', 'Checklist']);
  });

  test.each([
    ['setAttributes', 'checkinSord'],
    ['writeMapFields', 'checkinMap'],
  ])('%s fails', async (step, method) => {
    const [key] = stack.sandbox.addObjects([{ path: `¶${step}`, mask: 'EXPENSE' }]);
    refuse(method, { when: (call) => !isUnlock(call) });
    const report = await stack.file('everything', { key, SUBJECT: 'Lost' }, { attachments });
    expect([report.status, ...new Set(report.errors.map((error) => error.step))]).toEqual(['blocked', step]);
    const { maps, workflows } = stack.object(report.sord.id);
    expect({ maps, workflows }).toEqual({ maps: {}, workflows: [] });
    expect(stack.children(report.sord.id)).toEqual([]);
  });

  test('an unspecific error is tried five times, however many attempts an outage took before', async () => {
    stack.sandbox.faults.add({ kind: 'fail-before', code: 2003, method: 'checkinSord', times: 6 });
    const unspecific = stack.sandbox.faults.add({
      kind: 'fail-before',
      code: 1000,
      method: 'checkinSord',
      times: Infinity,
    });
    const report = await stack.file('newExpense', EXPENSE);
    expect([report.status, ...codesOf(report.errors)]).toEqual(['blocked', 'elo-server-error']);
    expect(unspecific.fired).toBe(5);
  });
});

describe('a warning is recorded and the run goes on', () => {
  test('a field matches no key of the mask', async () => {
    const report = await stack.file('extra', { SUBJECT: 'Kept', COLOUR: 'c'.repeat(300) }, { attachments });
    expect(report.status).toBe('filed-with-warnings');
    expect(report.warnings).toMatchObject([
      { step: 'setAttributes', code: 'attribute-not-in-mask', subject: 'COLOUR' },
    ]);
    expect(stack.object(report.sord.id).attributes).toEqual({ SUBJECT: ['Kept'] });
    expect(stack.object(report.sord.id).workflows).toHaveLength(1);
    expect(stack.children(report.sord.id)).toHaveLength(2);
    expect((await stack.handle(report.id).describe()).status.name).toBe('COMPLETED');
  });

  test('an attachment cannot be uploaded', async () => {
    refuse('checkinDocEnd', { when: ({ body }) => body.sord.name === 'a' });
    const report = await stack.file('newExpense', EXPENSE, { attachments });
    expect(report.status).toBe('filed-with-warnings');
    expect(report.warnings).toMatchObject([{ step: 'uploadAttachment', code: 'elo-access-denied', subject: 'a.txt' }]);
    expect(stepsOf(report)).toEqual(
      expect.arrayContaining(['uploadAttachment (a.txt): warning', 'uploadAttachment (b.txt): done']),
    );
    expect(stack.children(report.sord.id)).toMatchObject([{ name: 'b' }]);
    expect(stack.object(report.sord.id).workflows).toHaveLength(1);
  });

  test('the ELO workflow cannot be started', async () => {
    const report = await stack.file('noTemplate', { SUBJECT: 'Kept' });
    expect(report).toMatchObject({
      status: 'filed-with-warnings',
      warnings: [{ step: 'startEloWorkflow', code: 'elo-not-found' }],
    });
    expect(stack.object(report.sord.id)).toMatchObject({ attributes: { SUBJECT: ['Kept'] }, workflows: [] });
  });

  test('the dialog does not declare a field', async () => {
    const report = await stack.file('extra', { SUBJECT: 'Kept', VENDOR: 'Smuggled' });
    expect(report.warnings).toMatchObject([{ step: 'validate', subject: 'VENDOR' }]);
    expect(stack.object(report.sord.id).attributes).toEqual({ SUBJECT: ['Kept'] });
  });
});

describe('validation writes nothing', () => {
  test.each([
    ['a 256-character attribute', 'extra', { SUBJECT: 'x'.repeat(256) }, 'rejected', /SUBJECT.*255/],
    ["a value beyond its line's own limit", 'short', { CODE: 'ABCD' }, 'rejected', /CODE.*3/],
    ['a name that is too long', 'newExpense', { ...EXPENSE, SUBJECT: 'x'.repeat(130) }, 'rejected', /128/],
    ['a string map value that is too long', 'stringMap', { TEXT: 'x'.repeat(256) }, 'rejected', /"S".*255/],
    ['a ¶ in a path variable', 'short', { CODE: 'A¶B' }, 'rejected', /¶/],
    ['an empty path segment', 'short', { CODE: '' }, 'rejected', /empty/],
    ['a missing required field', 'newExpense', { ...EXPENSE, VENDOR: '' }, 'rejected', /VENDOR/],
    ['an expression that fails', 'divide', { N: '0' }, 'rejected', /SHARE.*zero/i],
    ['a user without the role', 'admins', {}, 'rejected', /ADMIN/],
    ['an unknown form', 'nothing', {}, 'rejected', /nothing/],
    ['a document mask on a folder', 'documentMask', {}, 'blocked', /RECEIPT.*folder/],
    ['a folder mask on a file', 'folderMaskOnFile', {}, 'blocked', /EXPENSE.*document/],
    ['an unknown mask', 'unknownMask', {}, 'blocked', /NOWHERE/],
    ['a copy that would change to a generation 2 mask', 'modernMask', {}, 'blocked', /generation 2/],
  ])('for %s', async (_, formId, fields, status, message) => {
    const before = stack.sandbox.snapshot();
    const report = await stack.file(formId, fields, { attachments });
    expect(report).toMatchObject({ status, errors: [{ step: 'validate', message: expect.stringMatching(message) }] });
    expect(stack.sandbox.snapshot()).toEqual(before);
  });

  test('a 255-character attribute is filed', async () => {
    const { sord } = await stack.file('extra', { SUBJECT: 'ü'.repeat(255) });
    expect(stack.object(sord.id).attributes.SUBJECT).toEqual(['ü'.repeat(255)]);
  });

  test('a rejection ends as Failed, typed and with the report', async () => {
    const report = await stack.file('newExpense', {});
    const error = await stack
      .handle(report.id)
      .result()
      .catch((failure) => failure);
    expect(error.cause).toMatchObject({ type: 'SubmissionRejected', details: [report] });
  });
});
