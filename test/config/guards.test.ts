import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { runCheck } from '../../cli/check';
import { runInit } from '../../cli/init';
import { loadConfig } from '../../config';
import { fenceWarnings } from '../../config/reading/guards';
import { preview } from '../../diagnostics/preview';
import { draft, problems } from '../planning/build';
import {
  CONNECTION,
  expectError,
  expectWarning,
  indent,
  lineOf,
  load,
  loadForm,
  temporaryFolder,
  withForm,
} from './support';

const SOURCES = `sources:
  source:
    - { id: rows, sourceType: sql }
    - { id: all, conn: archive, sourceSpecific: { mask: ORDER } }
    - id: orders
      conn: archive
      sourceSpecific:
        mask: ORDER
`;
const update = (inside = '', beside = '', mode = 'UPDATE') =>
  withForm(inside, `dialog: { pages: [{ fields: [{ name: key }] }] }\n${beside}`).replace('CREATE', mode) + SOURCES;
const section = (lines) => `${CONNECTION}${SOURCES}section:\n  sections:\n    - name: orders\n${indent(lines, 6)}\n`;

describe('a guard is honoured', () => {
  test.each([
    ['scope: STRICT\nindex: orders', ''],
    ['scope: strict\nsource: orders', ''],
    ['source: orders\nindex: orders', 'scope: STRICT'],
    ['', 'Scope: Strict\nsource: [orders]'],
    ['', 'on-submit.scope: STRICT\nonSubmit.source[0]: orders'],
    ['scope: NONE\nindex: orders', 'scope: STRICT'],
    ['scope: STRICT\nindex: orders', 'scope: NONE'],
  ])('scope in %j, and beside it %j', async (inside, beside) => {
    expect((await loadForm(update(inside, beside))).onSubmit).toMatchObject({ isStrict: true, index: ['orders'] });
  });

  test.each(['condition', 'conditions', 'Condition'])('%s beside onSubmit, with those inside it', async (key) => {
    const text = update("condition: ['{{not key}}']", `${key}:\n  - expression: '{{eq key 1}}'\n    errorMessage: No.`);
    expect((await loadForm(text)).onSubmit.conditions).toMatchObject([
      { expression: { source: '{{eq key 1}}' }, errorMessage: 'No.' },
      { expression: { source: '{{not key}}' } },
    ]);
  });

  test("within confines a CREATE's path", async () => {
    const form = { within: ['In', 'Box'], path: '¶{{A}}¶{{B}}¶2026', fields: ['A', 'B'] };
    expect((await draft(form, { A: 'IN', B: 'Box' })).path).toEqual(['IN', 'Box', '2026']);
    for (const B of ['Boxes', 'Other']) expect(await problems(form, { A: 'In', B })).toEqual(['path-outside path']);
  });
});

describe('a guard that cannot be honoured stops the file', () => {
  const STRAY = /seems to restrict access/;
  test.each([
    ['STRICT without a source', update('scope: STRICT'), 'scope', /names no source/],
    ['STRICT on a skipped source', update('index: rows', 'scope: STRICT'), 'scope', /sources are skipped/],
    ['STRICT in CREATE', update('folderName: x\nindex: orders\nscope: STRICT', '', 'CREATE'), 'scope', /no "key"/],
    [
      'an unapplied filter',
      `${update('scope: STRICT\nindex: orders')}        documentDate: 2026\n`,
      'scope',
      /"documentDate"/,
    ],
    ['an unknown scope', update('index: orders', 'scope: OWN'), 'scope', /STRICT or NONE/],
    ['within without a path', withForm('folderName: x\nwithin: ¶In'), 'within', /needs a "path"/],
    ['within beside onSubmit', update('', 'within: ¶In'), 'within', /Indent it/],
    ['a misspelt scope', update('', 'scoep: STRICT'), 'scoep', /"scope"/],
    ['a misspelt condition', update('', "conditon: ['{{key}}']"), 'conditon', /restrict access|"conditions?"/],
    ['a guard in a block of its own', update('', 'security:\n  role: ADMIN'), 'role: ADMIN', STRAY],
    ['the same with dots', update('', 'security.scope: STRICT'), 'security', STRAY],
    ['another name for role', update('', 'allowed-roles: ADMIN'), 'allowed', STRAY],
    ['a role in a dialog', withForm(undefined, 'dialog:\n  role: ADMIN\n  pages: []'), 'role:', STRAY],
    [
      'a scope on a field',
      withForm(undefined, 'dialog: {pages: [{fields: [{name: key, scope: STRICT}]}]}'),
      'scope',
      STRAY,
    ],
    ['a scope under forms', `${withForm()}  scope: STRICT\n`, 'scope', STRAY],
    ['a condition at the top', `${withForm()}condition:\n  - expression: x\n`, 'condition', STRAY],
    ['a misspelt visibleWhen', section('visibleWen: {A: a}'), 'visibleWen', STRAY],
    ["a section's misspelt role", section('rol: ADMIN'), 'rol:', STRAY],
    ['visibleWhen under push', section('push:\n  visibleWhen: {A: a}'), 'visibleWhen', STRAY],
    ['a role in a source', `${CONNECTION}${SOURCES}      role: ADMIN\n`, 'role:', STRAY],
  ])('%s', (_, text, part, message) => expectError(text, part, message));

  test("but not what guards only Portrait's own parts", async () => {
    const buttons = section("actions:\n  - role: ADMIN\n    condition: [{expression: '{{A}}'}]");
    const otherForm = update('scope: STRICT').replace(
      'type: ELO\n        connection',
      'type: MAIL\n        connection',
    );
    const login = `${withForm()}oauth:\n  scope: openid\n  role: USER\n`;
    for (const text of [buttons, otherForm, login]) await expect(load(text)).resolves.toBeDefined();
  });
});

test.each([
  ['{name: A, type: Entry, options: {sectionId: ordres}}', 'ordres', /taken as they are sent. Did you mean "orders"/],
  ['{name: A, type: EntryField, options: {parentFormField: B, entryFieldKey: C}}', 'parentForm', /no Entry field "B"/],
  ['{name: A, type: EntryField, options: {entryFieldKey: C}}', 'entryFieldKey', /Without both/],
])('%s is not checked, and loading warns of that', (field, part, message) => {
  const text = withForm(undefined, `dialog: {pages: [{fields: [${field}]}]}`) + SOURCES.replace(/.*sql.*\n/, '');
  return expectWarning(text, part, message);
});

function captureOutput() {
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    const spy = vi.spyOn(process[name], 'write').mockImplementation((text) => {
      output[name] += text;
      return true;
    });
    onTestFinished(() => spy.mockRestore());
  }
  return output;
}

describe('check', () => {
  async function check(text) {
    const config = join(temporaryFolder(), 'pilcrow.yml');
    writeFileSync(config, text);
    const output = captureOutput();
    expect(await runCheck({ config })).toBe(0);
    return output;
  }

  test.each([
    ['UPDATE', '', ''],
    ['DELETE', 'index: orders', 'role: USER'],
    ['DELETE', 'within: ¶', ''],
  ])('warns of a %s with only %j %j', async (mode, inside, beside) => {
    const text = update(inside, beside, mode);
    expect((await check(text)).stderr).toContain(
      `:${lineOf(text, 'mode:')}: warning: Form "order": This ${mode} has no fence.`,
    );
  });

  test.each(['within: ¶In', 'scope: STRICT\nindex: orders'])('takes %j for a fence', async (inside) => {
    expect((await check(update(inside))).stderr).not.toContain('fence');
  });

  test.each([
    ['caption: A', "open to every user; filtered by the user's custom fields"],
    ['role: ADMIN\nvisibleWhen: {}', 'open to users with the role ADMIN; no filter'],
    ['visibleWhen: {CLIENT: customer}', "open to every user; filtered by visibleWhen: CLIENT = the user's customer."],
  ])('says which filter applies to a section with %j', async (lines, expected) => {
    expect((await check(section(lines))).stdout).toContain(`Section "orders": ${expected}`);
  });
});

test('init writes one form, which has a role and a fence and takes the samples', async () => {
  const folder = temporaryFolder();
  captureOutput();
  await runInit(folder);
  const config = await loadConfig(join(folder, 'pilcrow.yml'), { env: { PILCROW_DATA_DIR: folder } });
  const forms = [...config.forms.values()];
  expect(forms).toMatchObject([{ roles: ['USER'], onSubmit: { mode: 'CREATE', within: ['Finance', 'Expenses'] } }]);
  expect([config.notices, fenceWarnings(forms), readdirSync(folder).includes('sandbox.yml')]).toEqual([[], [], true]);

  const [fields, user] = ['expense.json', 'user.json'].map((name) =>
    JSON.parse(readFileSync(join(folder, name), 'utf8')),
  );
  const { path, warnings } = await preview(config, forms[0], { form: 'newExpense', fields, user }, false);
  expect([path, warnings]).toEqual([['Finance', 'Expenses', '2026', '03'], []]);
  await expect(preview(config, forms[0], { form: 'newExpense', fields }, false)).rejects.toThrow(/needs the role USER/);
});
