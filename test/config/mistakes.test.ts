import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ConfigError, formatProblem } from '../../config';
import {
  CONNECTION,
  EXAMPLE,
  expectError,
  expectWarning,
  failureOf,
  lineOf,
  load,
  withForm,
  withProcessor,
} from './support';

const create = (lines) => withForm(`folderName: x\n${lines}`);
const KEY_DIALOG = `dialog: '{"pages": [{"fields": [{"name": "key"}]}]}'`;
const update = (lines, dialog = KEY_DIALOG) => withForm(lines, dialog).replace('CREATE', 'UPDATE');

describe('a mistake gives its line and a remedy', () => {
  test.each([
    ['a repeated key', create('mask: A\nmask: B'), 'mask: B', /"mask" is repeated.*line 16\. Remove/],
    ['a key and its other spelling', create('workflowname: A\nworkflowName: B'), ': B', /repeats "workflowname"/],
    ['no dash on the only entry', create('fieldProcessor:\n  field: X\n  value: y'), 'field: X', /dash/],
    [
      'no dash on the first entry',
      create('fieldProcessor:\n    field: X\n    value: y\n  - field: Y\n    value: y'),
      'field: X',
      /dash is missing/,
    ],
    [
      'no dash in its column',
      create('fieldProcessor:\n  - field: X\n    value: y\n  field: Y\n    value: y'),
      'field: Y',
      /dash is missing/,
    ],
    [
      'an unknown connection',
      create('').replace('connection: archive', 'connection: archiv'),
      'archiv\n',
      /Form "order": There is no connection "archiv"\. Did you mean "archive"\?/,
    ],
    ['an unknown source', create('index: orders'), 'index', /no source "orders"\. Add it under sources\.source/],
    ['a section without a source', 'section:\n  sections:\n    - name: orders', 'orders', /no source "orders"/],
    ['sourcePath without path', create('sourcePath: ¶A'), 'sourcePath', /Add "path"/],
    ['sourcePath in UPDATE', update('path: ¶B\nsourcePath: ¶A'), 'sourcePath', /only in mode CREATE.*Remove/],
    ['no key field', update('', 'dialog: \'{"pages": []}\''), 'dialog', /named "key".*Add \{"name": "key"/],
    ['no dialog in UPDATE', update('', ''), 'mode', /named "key"/],
    ['a key field in capitals', update('', KEY_DIALOG.replace('key', 'KEY')), 'dialog', /lower case/],
    ['an unset variable', CONNECTION.replace('hunter2', '${ELO_PW}'), 'ELO_PW', /ELO_PW, which is not set\. Set it/],
    ['a misspelt key', withForm('folderNmae: x'), 'folderNmae', /no key "folderNmae"\. Did you mean "folderName"\?/],
    ['a misspelt key in kebab-case', create('file-maks: x'), 'file-maks', /Did you mean "fileMask"\?/],
    ['an unknown key', create('colour: x'), 'colour', /Its keys are type, connection/],
    ['a misspelt role', withForm(undefined, 'rol: ADMIN'), 'rol', /Did you mean "role"\?/],
    ['a misspelt key of ours', 'submissions:\n  holdfro: 1d', 'holdfro', /Did you mean "holdFor"\?/],
    ['a key on the wrong level', withForm(undefined, 'mask: A'), 'mask', /Indent it under "onSubmit"/],
    ['no folderName', withForm(''), 'onSubmit', /needs a "folderName"/],
    ['an empty folderName', withForm('folderName: ""'), 'folderName', /not empty/],
    ['a Markdown fence', `\`\`\`yaml\n${CONNECTION}\`\`\``, 'yaml', /Markdown/],
    ['an unknown mode', create('').replace('CREATE', 'NEW'), 'NEW', /CREATE, UPDATE or DELETE, not "NEW"/],
    ['a repeated id', create('') + create('').split('form:\n')[1], 'id: order', /line 10 has the same id/],
    ['two expressions', withProcessor('value: a\nformula: "1"'), 'field: OUT', /Keep only one/],
    ['a value that is a comment', withProcessor('value: #ff0000'), 'field: OUT', /starts with #/],
    ['an empty name in a path', create('path: ¶A¶¶B'), 'path', /two ¶/],
    ['a tab', create('').replace('        mode', '\tmode'), 'mode', /not with tabs/],
    ['an open quote', create('mask: "A\nfileMask: B'), 'mask: "A', /Close the quote/],
    ['a quote in quotes', create("mask: 'O'Neil'"), 'Neil', /whole value/],
    ['a backslash', create('mask: "C:\\data"'), 'data', /backslash/],
    ['a Windows path in double quotes', 'storage:\n  blobs: "D:\\temp\\new"', 'blobs', /backslash/],
    ['a domain user in double quotes', CONNECTION.replace('service', '"FIRMA\\test"'), 'FIRMA', /single quotes/],
    ['typographic quotes', create('path: “¶A¶B”'), 'path', /typographic quotes/],
    ['German quotes', create('').replace('        type: ELO', '        type: „ELO“'), '„', /typographic quotes/],
    ['accents for quotes', withForm('folderName: ´{{A}}´'), 'folderName', /typographic quotes/],
    ['typographic quotes in a template', withProcessor("value: '{{now „yyyy“}}'"), 'yyyy', /straight quotes/],
    ['no space after a dash', withProcessor('value: a').replace('- id: order', '-id: order'), '-id', /after the dash/],
    ['a long dash', create('').replace('- id: order', '– id: order'), '–', /plain hyphen/],
    ['an equals sign', create('mask = A\nfileMask: B'), 'mask =', /not "="/],
    ['no space after a colon', create('mask:A\nfileMask: B'), 'mask:A', /space after the colon/],
    [
      'a broken template',
      withProcessor('value: |\n  fine\n  {{#if A}\n  more'),
      '{{#if',
      /Form "order": The value of "OUT" is not valid/,
    ],
    ['an unknown helper', withProcessor('value: >\n  one\n  two\n  {{uper A}}'), 'uper', /Form "order".*uper/],
    ['a broken formula', withProcessor("formula: |\n  1 +\n  'a'"), "'a'", /formula of "OUT".*double quotes/],
    ['a broken insertion', withProcessor('insert: "${payload.A"'), 'insert', /insert of "OUT" is not valid/],
    ['no geocoder', withProcessor('value: "{{{addressToLatLng A}}}"'), 'addressTo', /Add application\.geocoding/],
  ])('%s', (_, text, part, message) => expectError(text, part, message));

  test('an entry without its dash repeats the keys of the one before', async () => {
    const text = withProcessor('value: a\nfield: NEXT\nvalue: b');
    const { problems } = await failureOf(load(text));
    expect(problems[0]).toMatchObject({ line: lineOf(text, 'NEXT'), message: expect.stringContaining('put a dash') });
  });

  test('all at once, in the order of their lines', async () => {
    const edits = [
      ['timeZone: Europe/Vienna', 'timeZone: Vienna'],
      ['${ELO_PASSWORD:sandbox}', '${ELO_PASSWORD}'],
      ['conn: archive', 'conn: attic'],
      ["folderName: '{{SUBJECT}} ({{VENDOR}})'", 'folderName: {{SUBJECT}} ({{VENDOR}})'],
      ['workflow: ExpenseApproval', 'mask: AGAIN'],
      ['- field: EMPLOYEE', 'field: EMPLOYEE'],
      ['{"name": "note", "type": "TextBox"}', '{"name": "note" "type": "TextBox"}'],
      ["path: '¶Finance¶Closed'", 'sourcePath: "¶Finance¶Closed"'],
    ];
    const text = edits.reduce((edited, [from, to]) => edited.replace(from, to), EXAMPLE);
    const error = await failureOf(load(text));
    expect(error.problems.map(({ line }) => line)).toEqual(edits.map(([, to]) => lineOf(text, to)));
    expect(error.message).toBe(error.problems.map(formatProblem).join('\n'));
    expect(error.message).toMatch(/^pilcrow\.yml:3: timeZone must be/);
  });
});

describe('warnings', () => {
  test.each([
    [
      'a variable that nothing defines',
      withProcessor('value: |\n  {{A}}\n  {{COSTS}}'),
      'COSTS',
      /Form "order": Nothing defines "COSTS".*custom field/,
    ],
    ['a misspelt variable', EXAMPLE.replace('({{VENDOR}})', '({{VENDRO}})'), 'VENDRO', /Did you mean "VENDOR"\?/],
    [
      'a variable that comes too late',
      withProcessor('value: "{{LATE}}"').replace('      dialog', '          - {field: LATE, value: x}\n      dialog'),
      '{{LATE',
      /only later/,
    ],
    ['an insertion in a template', withProcessor('value: ${payload.A}'), 'payload', /Only "insert"/],
    ['a week year', withProcessor(`value: '{{now "dd.MM.YYYY"}}'`), 'YYYY', /Write yyyy/],
    ['a day of the year', withProcessor(`value: '{{dateFormat A format="yyyyMMDD"}}'`), 'DD', /Write dd/],
    ['a decimal comma in a pattern', withProcessor(`value: '{{numberFormat A "0,00"}}'`), '0,00', /Write "0.00"/],
    ['a key without effect', update('mask: A').replace('UPDATE', 'DELETE'), 'mask', /no effect in mode DELETE/],
    ['a misspelt top-level key', 'submisions:\n  holdFor: 0', 'submisions', /Did you mean "submissions"\?/],
  ])('%s', (_, text, part, message) => expectWarning(text, part, message));

  test.each([
    `value: '{{now "YYYY-ww"}} {{now "yyyy-DDD"}} {{now "dd.MM.yyyy"}} "MM.YYYY"'`,
    `value: '{{numberFormat A "#,##0.00"}} {{numberFormat A "#,##0"}} \${{B}}'`,
    `value: '„{{A}}“'`,
    'value: „{{A}}“ von {{B}}',
    'value: "one\\ntwo"',
    'insert: ${payload.A}',
  ])('none for %s', async (line) => expect((await load(withProcessor(line))).notices).toEqual([]));

  test('a stray sign after ELO does not skip the form', async () => {
    expect((await load(withForm().replaceAll('type: ELO', 'type: ELO,'))).forms.size).toBe(1);
  });
});

describe('no message holds a secret', () => {
  const password = (written) => CONNECTION.replace('hunter2', () => written);
  test.each([
    ...['*hunter2', '!hunter2', '!hunter2!x y', '&hunter2', '@hunter2', '%hunter2', '#hunter2'].map(password),
    ...['"hunter2', "'hunter2'x", '{hunter2}', '[hunter2', 'hunter2: x', '"hunter2\\q"', '{hunter2, hunter2}'].map(
      password,
    ),
    `${CONNECTION}      password: hunter2\n`,
    CONNECTION.replace('password: ', 'password:'),
    CONNECTION.replace('password: ', 'pasword: '),
    CONNECTION.replace('https://', 'https://service:hunter2@'),
    CONNECTION.replace('https://elo.example.com/ix-Archive/ix', 'hunter2'),
    'storage:\n  database: mysql://root:hunter2@db/x',
    `application:\n  geocoding:\n    url: ftp://geo/?key=hunter2\n${withForm('folderName: "{{addressToLatLng A}}"')}`,
    'application:\n  locale: ${SECRET}',
    create('index: ${SECRET}'),
    create('path: "{{${SECRET} A}}"'),
    create('').replace('id: order', 'id: ${SECRET}').replace('CREATE', '${SECRET}'),
    create('').replace('id: archive', 'id: ${SECRET}'),
    withForm(undefined, 'dialog: ${SECRET}'),
  ])('case %#', async (text) => {
    const error = await failureOf(load(text, { SECRET: 'hunter2' }));
    expect(error.message).toMatch(/^pilcrow\.yml:\d+: /);
    expect(error.message).not.toMatch(/hunter2|\n\s+at /);
  });

  test('nor does a notice', async () => {
    const { notices } = await load(create('path: "{{${SECRET}}}"'), { SECRET: 'hunter2' });
    expect(notices.map(formatProblem)).toEqual([expect.stringContaining('Nothing defines a variable')]);
  });

  test('any slip of the hand gives a configuration or errors with lines', async () => {
    const sample = EXAMPLE.replace('${ELO_PASSWORD:sandbox}', 'hunter2');
    const slip = fc.tuple(
      fc.nat(sample.length),
      fc.nat(8),
      fc.constantFrom(
        '',
        '\n',
        ' ',
        '- ',
        ': ',
        '"',
        "'",
        '{{',
        '}}',
        '[',
        '#',
        '*',
        '&',
        '!',
        '|',
        '\t',
        '${',
        '<<: ',
      ),
    );
    const property = fc.asyncProperty(fc.array(slip, { minLength: 1, maxLength: 3 }), async (slips) => {
      const text = slips.reduce(
        (edited, [at, cut, added]) => edited.slice(0, at) + added + edited.slice(at + cut),
        sample,
      );
      const problems = await load(text).then(
        (config) => config.notices,
        (error) => (error instanceof ConfigError ? error.problems : Promise.reject(error)),
      );
      for (const { line, message } of problems) {
        expect(line).toBeGreaterThan(0);
        expect(line).toBeLessThanOrEqual(text.split('\n').length);
        expect(message).not.toMatch(/hunter2|undefined/);
      }
    });
    await fc.assert(property, { seed: 7, numRuns: 300 });
  });
});
