import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { mapAttributesToMask, undefinedVariables } from '../../planning';
import { attachment, attributes, buildForm, buildMask, draft, findings, problems, summarise } from './build';

const map = (domain, type, ...fieldProcessors) => ({ domain, type, fieldProcessors });

it('plans the example expense', async () => {
  const form = {
    fields: ['SUBJECT', 'VENDOR', { name: 'AMOUNT', type: 'number' }, { name: 'RECEIPT_DATE', type: 'date' }, 'note'],
    path: '¶Finance¶Expenses¶{{YEAR}}¶{{substring RECEIPT_DATE 5 7}}',
    folderName: '{{SUBJECT}} ({{VENDOR}})',
    workflow: 'ExpenseApproval',
    workflowName: 'Approve {{FOLDER_NAME}}',
    fieldProcessors: [{ field: 'YEAR', value: '{{substring RECEIPT_DATE 0 4}}' }],
    maps: [map('formdata', 'blob', { field: 'NOTE', value: '{{note}}' })],
  };
  const expense = JSON.parse(readFileSync(join(__dirname, '../../examples/expense.json'), 'utf8'));
  const drafted = await draft(form, expense);
  expect(drafted).toMatchObject({
    path: ['Finance', 'Expenses', '2026', '03'],
    name: "Team breakfast (Müller & O'Neil)",
    workflow: { template: 'ExpenseApproval', name: "Approve Team breakfast (Müller & O'Neil)" },
    maps: [{ domain: 'formdata', type: 'blob', entries: [{ key: 'NOTE', value: expense.note }] }],
    warnings: [],
  });
  const mask = buildMask(['SUBJECT', 'VENDOR', 'AMOUNT', { key: 'RECEIPT_DATE', kind: 'date' }, 'YEAR']);
  const fitted = await mapAttributesToMask(drafted.attributes, mask);
  expect(fitted).toMatchObject({ warnings: [], problems: [] });
  expect(fitted.attributes.flatMap(({ values }) => values)).toEqual([
    expense.SUBJECT,
    expense.VENDOR,
    '48.5',
    '20260309',
    '2026',
  ]);
});

describe('paths and names', () => {
  it.each([
    ['¶A¶{{v}}', ['A', 'Müller']],
    ['A ¶ {{v}}', ['A', 'Müller']],
    ['{{v}}', ['Müller']],
    ['{{#if none}}{{v}}{{else}}¶B{{/if}}', ['B']],
    ['{{#if v}}¶A{{none}}{{/if}}', ['A']],
    ['¶{{now "yyyy-MM-dd"}}', ['2026-03-10']],
    ['¶', []],
  ])('reads the path %s', async (path, segments) => {
    expect((await draft({ fields: ['v'], path }, { v: ' Mu\u0308ller\u00a0' })).path).toEqual(segments);
  });

  it.each(['¶A¶{{v}}¶B', '¶A¶{{v}}', '{{v}}¶B', '¶{{v}}', '{{v}}'])('refuses an empty segment in %s', async (path) => {
    const found = await findings({ fields: ['v'], path }, { v: ' \n' });
    expect(found).toMatchObject([{ code: 'path-segment-empty', message: expect.stringContaining('for {{v}}.') }]);
  });

  it('refuses a ¶ from a value wherever it goes, naming the expression', async () => {
    const form = { fields: ['v'], path: '¶{{#if v}}{{upper v}}{{/if}}', folderName: '{{{v}}}', sourcePath: '{{v}}' };
    const found = await findings(form, { v: 'a¶b' });
    expect(summarise(found)).toEqual(['path', 'folderName', 'sourcePath'].map((name) => `pilcrow-in-value ${name}`));
    expect(found[0].message).toMatch(/^\{\{upper v\}\} /);
    expect(await problems({ folderName: 'a¶b' })).toEqual(['pilcrow-in-value folderName']);
  });

  it('puts a name on one line, and needs one in CREATE', async () => {
    const form = { fields: ['v'], folderName: '{{v}}' };
    expect((await draft(form, { v: ' a\r\nb\tc\0' })).name).toBe('a b c');
    expect(await problems(form)).toEqual(['name-empty folderName']);
  });

  it('neither moves nor renames in UPDATE when the templates give nothing', async () => {
    const form = { mode: 'UPDATE', fields: ['v'], path: '{{v}}', folderName: '{{v}}', workflow: 'W' };
    const { path, name, workflow } = await draft(form, {}, { origin: { name: 'Old', attributes: {} } });
    expect([path, name, workflow]).toEqual([undefined, undefined, { template: 'W', name: 'Old' }]);
  });

  it("cuts a workflow's name between characters", async () => {
    expect((await draft({ folderName: `${'x'.repeat(119)}😀`, workflow: 'W' })).workflow.name).toBe('x'.repeat(119));
  });
});

describe('expressions', () => {
  const fields = [
    { name: 'a', type: 'number' },
    { name: 'b', type: 'number' },
  ];
  const formulas = [
    { field: 'a', formula: 'b' },
    { field: 'sum', formula: 'a + b' },
    { field: 'twice', formula: 'sum * 2' },
  ];

  it.each([
    [{ inputFields: 'keepAll' }, { b: ['2'], seen: ['2/2'] }],
    [{ inputFields: 'excludeAll' }, { seen: ['2/'] }],
    [{ inputFields: 'excludeSome', exclude: ['b'] }, { seen: ['2/'] }],
  ])('maps with %j before the processors run', async (mapping, rest) => {
    const form = {
      fields,
      mapping: { ...mapping, fields: formulas },
      fieldProcessors: [{ field: 'seen', value: '{{a}}/{{b}}' }],
    };
    expect(await attributes(form, { a: 1, b: 2 })).toEqual({ a: ['2'], sum: ['3'], twice: ['6'], ...rest });
  });

  it('rejects a failing expression, naming its field or setting', async () => {
    const failing = [{ field: 'q', formula: 'a / b' }];
    for (const form of [
      { fieldProcessors: failing },
      { mapping: { fields: failing } },
      { maps: [map('d', 'blob', ...failing)] },
    ]) {
      expect(await problems({ fields, ...form }, { a: 1, b: 0 })).toEqual(['expression-failed q']);
    }
    expect(await problems({ fields, path: '{{div a b}}' }, { a: 1, b: 0 })).toEqual(['expression-failed path']);
  });

  it.each([{}, { mode: 'DELETE' }])("checks conditions against the processors' results in %j", async (mode) => {
    const conditions = [{ expression: '{{lt sum 10}}\n', errorMessage: 'Too much.' }, { expression: '{{lt a 9}}' }];
    const form = { ...mode, fields, fieldProcessors: [{ field: 'sum', formula: 'a + b' }], conditions };
    expect((await draft(form, { a: 1, b: 2 })).attributes).toHaveLength(mode.mode ? 0 : 3);
    expect((await findings(form, { a: 9, b: 2 })).map(({ message }) => message)).toEqual([
      'Too much.',
      'The form\'s condition "{{lt a 9}}" is not met.',
    ]);
  });

  it('groups maps by domain and type, each seeing only its own results', async () => {
    const maps = [
      map('objekte', 'string', { field: 'X', value: '{{a}}' }),
      map('objekte', 'blob', { field: 'Y', value: '[{{X}}]' }, { field: 'N', value: 'no', type: 'number' }),
      map('objekte', 'string', { field: 'X', value: '{{X}}!' }),
    ];
    const drafted = await draft({ fields, maps }, { a: 1 });
    expect(drafted.maps).toEqual([
      { domain: 'objekte', type: 'string', entries: [{ key: 'X', value: '1!' }] },
      {
        domain: 'objekte',
        type: 'blob',
        entries: [
          { key: 'Y', value: '[]' },
          { key: 'N', value: '0' },
        ],
      },
    ]);
    expect(summarise(drafted.warnings)).toEqual(['number-fallback N']);
  });

  it('offers the scopes', async () => {
    const insert =
      '${meta.id} ${meta.form} ${meta.time} ${meta.user.id} ${meta.attachments} ${sharedStore.s} ${deploy.replicaNumber}';
    const given = { user: { id: 'u' }, attachments: [attachment('x.pdf')], sharedStore: { s: 'S' } };
    expect(await attributes({ fieldProcessors: [{ field: 'r', insert }] }, {}, given)).toEqual({
      r: ['id-1 form 2026-03-09T23:30:00.000Z u ["x.pdf"] S 1'],
    });
  });

  it('in UPDATE leaves alone what is absent and clears what is empty, also through a processor', async () => {
    const copy = { field: 'COPY', value: '{{v}}' };
    const form = { mode: 'UPDATE', fields: ['v'], fieldProcessors: [copy], maps: [map('d', 'string', copy)] };
    expect(await draft(form)).toMatchObject({ attributes: [], maps: [] });
    for (const v of ['', null]) {
      expect(await attributes(form, { v })).toEqual({ v: [], COPY: [] });
      expect((await draft(form, { v })).maps[0].entries).toEqual([{ key: 'COPY', value: '' }]);
    }
    expect(await attributes({ mode: 'UPDATE', fieldProcessors: [{ field: 'GONE', value: '' }] })).toEqual({ GONE: [] });
  });

  it('warns of a key that the mask lacks, except in the two recommended patterns', async () => {
    const names = ['processed', 'mapped', 'inPath', 'rewritten', 'unused'];
    const form = {
      fields: names,
      fieldProcessors: [
        { field: 'segment', value: '{{processed}}' },
        { field: 'rewritten', value: '{{upper rewritten}}' },
      ],
      maps: [map('d', 'blob', { field: 'M', value: '{{mapped}}' })],
      path: '{{segment}}¶{{inPath}}',
    };
    const drafted = await draft(form, Object.fromEntries(names.map((name) => [name, 'x'])));
    const { warnings } = await mapAttributesToMask(drafted.attributes, buildMask([]));
    expect(warnings.map(({ subject }) => subject)).toEqual(['inPath', 'unused', 'rewritten']);
  });
});

it('lists the variables that nothing defines', () => {
  const form = {
    fields: ['a', 'dropped'],
    mapping: { inputFields: 'excludeSome', exclude: ['dropped'], fields: [{ field: 'm', formula: 'dropped + typo' }] },
    fieldProcessors: [
      { field: 'p', value: '{{m}}{{later}}{{PORTRAIT_USER_ID}}{{#each a}}{{inner}}{{/each}}' },
      { field: 'later', insert: '${payload.dropped}' },
    ],
    maps: [map('d', 'blob', { field: 'own', value: '{{p}}' }, { field: 'next', value: '{{own}}' })],
    path: '{{own}}{{ORIGIN_A}}',
    workflowName: '{{FOLDER_NAME}}',
  };
  const names = (mode) => undefinedVariables(buildForm({ ...form, mode })).map(({ name }) => name);
  expect(names('UPDATE')).toEqual(['typo', 'later', 'dropped', 'own']);
  expect(names('CREATE')).toContain('ORIGIN_A');
  expect(undefinedVariables(buildForm(form))[0]).toEqual({ name: 'typo', template: 'dropped + typo' });
});
