import { describe, expect, test } from 'vitest';
import { formatProblem } from '../../../config';
import { CONNECTION, expectError, expectWarning, failureOf, load, loadForm, withForm, withProcessor } from '../support';

const PROPERTIES = `archive:
  root: Finance
  rootFolder: Top
  kind: root
  years: [2025, 2026]
  inbox: \${archive.root}¶In
  empty:
`;
const withPath = (path) => withForm(`folderName: x\npath: '${path}'`) + PROPERTIES;

test.each([
  ['¶${archive.root}¶In', {}, '¶Finance¶In'],
  ['¶${archive.inbox}', {}, '¶Finance¶In'],
  ['¶${archive.root-folder}¶${archive.years[1]}', {}, '¶Top¶2026'],
  ['¶${archive.${archive.kind}}', {}, '¶Finance'],
  ['¶${archive.none:${archive.other:{{A}}}}', {}, '¶{{A}}'],
  ['¶${UNSET:${archive.root}}${archive.empty:x}', {}, '¶Finance'],
  ['¶${archive.inbox}', { ARCHIVE_ROOT: '${archive.kind}' }, '¶${archive.kind}¶In'],
  ['¶${archive.root-folder}', { ARCHIVE_ROOTFOLDER: 'Env' }, '¶Env'],
  ['¶${connections.connection[0].id}', {}, '¶archive'],
  ['¶$${archive.root} \\${archive.root}', {}, '¶${archive.root} ${archive.root}'],
  ['¶A\\${DIR} ${{A}} ${2} ${ARCHIVE:none}', { DIR: 'B' }, '¶A\\B ${{A}} ${2} none'],
])('path: %s with %j', async (path, env, expected) => {
  expect((await loadForm(withPath(path), env)).onSubmit.path.source).toBe(expected);
});

test('a reference reads the last document, and its property is not reported as unused', async () => {
  const config = await load(`${withPath('¶${archive.inbox}')}---\narchive.root: Later`);
  expect([config.forms.get('order').onSubmit.path.source, config.notices]).toEqual(['¶Later¶In', []]);
});

test('a property may take its value from the variable of the same name', async () => {
  const config = await load('TAG: &tag ${TAG:de}\napplication.locale: *tag');
  expect(config.application.locale).toBe('de');
});

test.each([
  [withPath('¶${archive.rot}'), 'archive.rot', /path needs the property archive\.rot, which is not set/],
  [withPath('¶${deploy.root}'), 'deploy', /not set\. Only "insert"/],
  [withPath('¶${constructor}'), 'constructor', /not set/],
  [withPath('¶${archive.years:x}'), 'years:x', /is a list or holds keys/],
  [`${withPath('¶${a}')}a: \${b}\nb: x\${a}`, 'b: x', /refers back to itself/],
  [`${withPath('¶${a}')}a: \${UNSET}`, 'UNSET', /environment variable UNSET/],
  [CONNECTION.replace('hunter2', '${elo.password}'), 'elo.p', /property elo\.password, which is not set/],
  [`${withForm(undefined, 'role: ${app.roles:}')}app.roles: [ADMIN]`, 'role: $', /is a list/],
  [withProcessor('formula: \'"${archive.rot}"\''), 'formula', /not set/],
])('a reference that cannot be filled in is an error on its line: %#', (text, part, message) =>
  expectError(text, part, message),
);

test.each([
  ['that double', 40, (at) => `\${p${at + 1}}\${p${at + 1}}`],
  ['in a long chain', 5000, (at) => `\${p${at + 1}}`],
])('references %s are bounded', async (_, count, textAt) => {
  const lines = Array.from({ length: count }, (_, at) => `  p${at}: ${textAt(at).replaceAll('{p', '{x.p')}`);
  const { message } = await failureOf(load(`${withPath('${x.p0}')}x:\n${lines.join('\n')}\n  p${count}: text`));
  expect(message).toMatch(/nested too deeply or stands for over/);
});

test.each([
  ['D:\\data\\${archive.root}', 'D:\\data\\Finance'],
  ['CORP\\${archive.root}', 'CORP\\Finance'],
  ['\\\\${archive.root}\\${archive.kind}', '\\\\Finance\\root'],
])('the backslashes of %s are text', async (written, expected) => {
  const config = await load(`sharedStore.place: '${written}'\n${PROPERTIES}`);
  expect(config.sharedStore.place).toBe(expected);
});

describe('a guard that a reference leaves empty', () => {
  const withGuard = (line) => withForm(undefined, line) + PROPERTIES;

  test.each([
    [withGuard('role: ${archive.empty}'), 'role'],
    [withGuard('role: ${BLANK:ADMIN}'), 'role'],
    [withGuard('scope: ${BLANK}'), 'scope'],
    [withForm('folderName: x\npath: ¶A\nwithin: ${BLANK}'), 'within'],
  ])('is an error: %#', (text, key) => expectError(text, key, /would be skipped/, { BLANK: '' }));

  test('is off if its default says so', async () => {
    expect((await loadForm(withGuard('role: ${ROLE:}'))).roles).toEqual([]);
  });
});

describe('a password', () => {
  const withPassword = (password) => CONNECTION.replace('hunter2', () => `'${password}'`);
  const passwordOf = async (text) => (await load(text, { USER: 'root' })).connections.get('archive').password;

  test.each(['k3${x7}Q', 'k3$${x7}Q', 'k3\\${x7}Q', 'k3!\\${x7}Q', 'k3${x:7}Q', 'k3${user}'])(
    'keeps %s as it is written',
    async (password) => expect(await passwordOf(withPassword(password))).toBe(password),
  );

  test('still reads the references that are meant', async () => {
    expect(await passwordOf(`${withPassword('${pin}-${USER}-${elo.x:7}!')}pin: 12`)).toBe('12-root-7!');
    expect(await passwordOf(withPassword('${pin:12}'))).toBe('12');
    await expectError(withPassword('${pin}'), 'pin', /not set/);
  });

  test('is not quoted in part', () => expectError(withPassword('k3${x7.q}Z'), 'x7', /password needs a property,/));
});

describe('other languages keep their ${...}', () => {
  test('insert reads its scopes, even if a property has that name', async () => {
    const insertion = "insert: '${archive.root} $${payload.A} ${sharedStore.n} ${payload[${archive.kind}]}'";
    const form = await loadForm(`${withProcessor(insertion)}${PROPERTIES}sharedStore.n: initial`);
    const scopes = { payload: { A: 7, root: 8 }, sharedStore: { n: 'current' } };
    expect(form.onSubmit.fieldProcessors[0].insert.evaluate(scopes)).toBe('Finance $7 current 8');
  });

  test('a formula keeps a word in a string', async () => {
    const form = await loadForm(withProcessor('formula: \'"${price}"\''));
    expect(form.onSubmit.fieldProcessors[0].formula.source).toBe('"${price}"');
  });

  test('an unset name needs no escape in a dialog, so a pattern and a price keep their signs', async () => {
    const dialog = `dialog:
  successMessage: You pay $\${amount}, not $\${archive.root}
  pages: [{ fields: [{ name: A, options: { inputMask: '^\\\${tag}$' } }] }]`;
    const { successMessage, pages } = (await loadForm(withForm(undefined, dialog) + PROPERTIES)).dialog;
    expect([successMessage, pages[0].fields[0].inputMask]).toEqual([
      'You pay $${amount}, not ${archive.root}',
      '^\\${tag}$',
    ]);
  });

  test("a condition's message keeps what no property defines", async () => {
    const text = withForm("folderName: x\nconditions: [{ expression: '{{not A}}', errorMessage: 'Over ${limit}' }]");
    expect((await loadForm(text)).onSubmit.conditions[0].errorMessage).toBe('Over ${limit}');
  });

  test("a dialog's text keeps what no property defines", async () => {
    const text = withForm(undefined, `dialog: '{"successMessage": "\${user} \${archive.root}"}'`) + PROPERTIES;
    expect((await loadForm(text, { USER: 'root' })).dialog.successMessage).toBe('${user} Finance');
    await expectWarning(text, 'dialog', /stays as it is written/);
  });
});

test('a whole dialog can be a property', async () => {
  const text = `${withForm(undefined, 'dialog: ${dialogs.order}')}dialogs.order: '{"successMessage": "Thanks"}'`;
  expect((await loadForm(text)).dialog.successMessage).toBe('Thanks');
});

test.each([
  'application.locale: ${my.secret}',
  'application.locale: ${my.none:hunter2}',
  'application.locale: ${my.${my.secret}}',
  'spring.config.import: ${my.secret}:x',
  'spring.config.activate.on-profile: ${my.secret} &',
  CONNECTION.replace('hunter2', 'a${hunter2}'),
  'storage.database: postgres://u:a${x.hunter2}@host/db',
  withForm('folderName: "{{${my.secret} A}}"'),
  withForm('folderName: x\nindex: a, ${my.secret}'),
  withForm(undefined, 'dialog: ${my.secret}'),
  withForm('folderName: "{{hunter3}}"', 'dialog: { pages: [{ fields: [{ name: "${my.secret}" }] }] }'),
])('no message shows the value of a property: %#', async (text) => {
  const problems = await load(`${text}\nmy.secret: hunter2`).then(
    ({ notices }) => notices,
    (error) => error.problems,
  );
  expect(problems.filter(({ severity }) => severity !== 'notice')).not.toEqual([]);
  expect(problems.map(formatProblem).join()).not.toContain('hunter2');
});
