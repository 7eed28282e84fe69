import { randomUUID } from 'node:crypto';
import { readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { describe, expect, inject, test } from 'vitest';
import { freePort } from '../../sandbox/temporal/ports';
import { runCli, spawnCli } from '../support/cli';
import { EXPENSE, example, form, useStack } from '../support/stack';

const EXAMPLE_PATH = "¶Finance¶Expenses¶2026¶03¶Team breakfast (Müller & O'Neil)";
const stack = useStack({
  forms: [
    form(
      'other',
      { path: '¶Other', folderName: '{{NAME}}', maps: [{ fieldProcessor: [{ field: 'A', value: '{{NAME}}' }] }] },
      ['NAME'],
    ),
  ],
});
const pilcrow = (args, env) => runCli(args, { env: { ...stack.env, ...env }, cwd: stack.folder });
const submitExample = ['submit', 'newExpense', '--data', example('expense.json')];
async function dataFile(content) {
  const file = join(stack.folder, `${randomUUID()}.json`);
  await writeFile(file, typeof content === 'string' ? content : JSON.stringify(content));
  return file;
}

describe('submit', () => {
  test("shows the steps on stderr, and ends with the dialog's message and a link", async () => {
    const { code, stdout, stderr } = await pilcrow([
      ...submitExample,
      '--user',
      example('user.json'),
      '--attach',
      `receipts=${example('sandbox.yml')}`,
    ]);
    expect(code).toBe(0);
    expect(stderr).toMatch(/✓ validate\n.*✓ createFolder\n.*✓ uploadAttachment \(sandbox\.yml\)\n.*✓ reindex/s);
    expect(stdout).toContain(`In ELO: ${EXAMPLE_PATH}`);
    expect(stdout).toMatch(
      new RegExp(
        `Expense filed\\.\\nHistory: ${inject('temporal').uiUrl}/namespaces/default/workflows/submission%2F.*/timeline\\n$`,
      ),
    );
    expect(stack.at(`${EXAMPLE_PATH}¶sandbox`)).toHaveLength(1);
  });

  test('prints only the report with --json, which status prints again', async () => {
    const id = randomUUID();
    const submitted = await pilcrow([...submitExample, '--id', id, '--json']);
    expect(JSON.parse(submitted.stdout)).toMatchObject({ id, status: 'filed', sord: { path: EXAMPLE_PATH } });
    expect(await pilcrow(['status', id, '--json'])).toMatchObject({ code: 0, stdout: submitted.stdout });
    expect(await pilcrow([...submitExample, '--id', id, '--json'])).toMatchObject({
      code: 0,
      stdout: submitted.stdout,
    });
    expect(await pilcrow(['submit', 'newExpense', '--data', await dataFile(EXPENSE), '--id', id])).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/other content/),
    });
  });

  test("exits with 1 and the dialog's error message for a rejection, and prints no escape sequence", async () => {
    const { code, stdout } = await pilcrow([
      'submit',
      'newExpense',
      '--data',
      await dataFile({ ...EXPENSE, AMOUNT: '\u001b[2Jmuch' }),
    ]);
    expect([code, stdout]).toEqual([1, expect.stringMatching(/rejected.*AMOUNT.*The expense could not be filed\./s)]);
    expect(stdout).not.toContain('\u001b');
  });

  test('rejects 3 MB of text without sending it', async () => {
    const { code, stdout } = await pilcrow([
      'submit',
      'newExpense',
      '--data',
      await dataFile({ note: 'x'.repeat(3e6) }),
      '--json',
    ]);
    expect([code, JSON.parse(stdout)]).toMatchObject([
      1,
      { status: 'rejected', errors: [{ code: 'submission-too-large' }] },
    ]);
  });

  test('says so and exits with 3 when there is no Temporal, or no worker', async () => {
    const [noTemporal, noWorker] = await Promise.all([
      pilcrow(submitExample, { TEMPORAL_ADDRESS: `127.0.0.1:${await freePort(0, 'nothing')}` }),
      pilcrow(submitExample, { PILCROW_TASK_QUEUE: 'deserted' }),
    ]);
    expect(noTemporal).toMatchObject({
      code: 3,
      stderr: expect.stringMatching(/^Temporal at .* is unreachable[^\n]*\n$/),
    });
    expect(noWorker).toMatchObject({
      code: 3,
      stderr: expect.stringMatching(/^Submitted .*\nNo worker is serving the task queue "deserted"/),
    });
  });
});

test.each([
  [['submit', 'newExpense'], /--data/],
  [['submit', 'newExpense', '--data', 'none.json'], /none\.json/],
  [[...submitExample, '--attach', 'none.pdf'], /none\.pdf does not exist/],
  [['list', '--status', 'stuck'], /blocked/],
  [['retry'], /one id, or --status/],
  [['sandbox', '--port', '70000'], /65535/],
  [['worker', '--config', 'none.yml'], /none\.yml/],
  [['eval', '{{nothing X}}'], /nothing.*line 1/],
])('%j is wrong usage', async (args, message) => {
  const { code, stdout, stderr } = await pilcrow(args);
  expect([code, stdout, stderr]).toEqual([2, '', expect.stringMatching(message)]);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test('an operator lists what is blocked, retries one form in bulk, skips one and abandons one', async () => {
  const fault = stack.sandbox.faults.add({ kind: 'fail-before', code: 5024, method: 'checkinMap', times: Infinity });
  const [first, second, skipped, abandoned] = await Promise.all([
    stack.file('newExpense', EXPENSE),
    stack.file('newExpense', EXPENSE),
    stack.file('other', { NAME: 'a' }),
    stack.file('other', { NAME: 'b' }),
  ]);
  await expect.poll(() => stack.client.list({ status: 'blocked' })).toHaveLength(4);
  expect((await pilcrow(['list', '--status', 'blocked'])).stdout).toMatch(
    new RegExp(
      `${first.id} +newExpense +blocked .* writeMapFields +elo-access-denied +ELO refused checkinMap: \\[ELOIX:5024\\]`,
    ),
  );
  expect((await pilcrow(['retry', first.id])).code).toBe(1);
  fault.remove();

  await expect.poll(() => stack.client.list({ status: 'blocked' })).toHaveLength(4);
  const bulk = await pilcrow(['retry', '--status', 'blocked', '--form', 'newExpense', '--json']);
  expect([
    bulk.code,
    JSON.parse(bulk.stdout)
      .map(({ id, status }) => `${id} ${status}`)
      .sort(),
  ]).toEqual([0, [`${first.id} filed`, `${second.id} filed`].sort()]);
  expect(await pilcrow(['skip', skipped.id])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('filed-with-warnings'),
  });
  expect(await pilcrow(['abandon', abandoned.id])).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('abandoned'),
  });
});

describe('without Temporal', () => {
  const offline = (args) => pilcrow(args, { TEMPORAL_ADDRESS: '127.0.0.1:0' });

  test('preview shows what would be written, and asks ELO nothing', async () => {
    stack.sandbox.clearCalls();
    const { code, stdout } = await offline(['preview', 'newExpense', '--data', example('expense.json'), '--json']);
    expect([code, JSON.parse(stdout)]).toMatchObject([
      0,
      {
        path: '¶Finance¶Expenses¶2026¶03',
        name: "Team breakfast (Müller & O'Neil)",
        attributes: { AMOUNT: '48.5', YEAR: '2026', EMPLOYEE: 'unknown' },
        maps: [{ domain: 'objekte', fields: { STATE: 'open' } }, { domain: 'formdata' }],
        warnings: [],
      },
    ]);
    expect(stack.sandbox.calls).toEqual([]);
    const rejected = await offline([
      'preview',
      'newExpense',
      '--data',
      await dataFile({ ...EXPENSE, RECEIPT_DATE: '03/09/2026' }),
    ]);
    expect(rejected).toMatchObject({ code: 1, stdout: expect.stringMatching(/RECEIPT_DATE.*ambiguous/) });
  });

  test('preview --online reads the object and the mask, and writes nothing', async () => {
    const [key] = stack.sandbox.addObjects([{ path: '¶Previewed', mask: 'EXPENSE', attributes: { SUBJECT: 'Taxi' } }]);
    const before = stack.sandbox.snapshot();
    const { stdout } = await offline(['preview', 'closeExpense', '--data', await dataFile({ key }), '--online']);
    expect(stdout).toMatch(/Object +¶Previewed\nPath +¶Finance¶Closed\nName +Closed: Taxi\n/);
    expect(stack.sandbox.snapshot()).toEqual(before);
  });

  test.each([
    ['{{upper VENDOR}}', "MÜLLER & O'NEIL\n"],
    ['AMOUNT * 2', '97\n'],
    ['${payload.SUBJECT}!', 'Team breakfast!\n'],
  ])('eval tries %s', async (expression, stdout) => {
    expect(await offline(['eval', expression, '--data', example('expense.json')])).toMatchObject({ code: 0, stdout });
  });

  test('check changes nothing, and with --online finds what ELO lacks', async () => {
    const folder = join(stack.folder, 'checked');
    await pilcrow(['init', folder]);
    const check = (...flags) => runCli(['check', ...flags], { env: { ELO_URL: stack.sandbox.url }, cwd: folder });
    const [files, archive] = [await readdir(folder), stack.sandbox.snapshot()];
    expect(await check('--online')).toMatchObject({
      code: 0,
      stderr: '',
      stdout: expect.stringContaining('is valid and fits ELO'),
    });

    const mistakes = [
      ['fileMask: RECEIPT', 'fileMask: EXPENSE'],
      ['workflow: ExpenseApproval', 'workflow: Nothing'],
      ['¶Service call', '¶None'],
      ['field: EMPLOYEE', 'field: BOSS'],
      ['{{SUBJECT}}', '{{SUBJEKT}}'],
    ];
    const text = await readFile(example('pilcrow.yml'), 'utf8');
    await writeFile(
      join(folder, 'pilcrow.yml'),
      mistakes.reduce((edited, [from, to]) => edited.replace(from, to), text),
    );
    expect(await check()).toMatchObject({ code: 0, stderr: expect.stringMatching(/pilcrow\.yml:\d+: .*SUBJEKT/) });
    const { code, stderr } = await check('--online');
    expect([code, stderr]).toEqual([
      2,
      expect.stringMatching(/"BOSS".*"EXPENSE" may not be used for a document.*template "Nothing".*¶Templates¶None/s),
    ]);
    expect([await readdir(folder), stack.sandbox.snapshot()]).toEqual([files, archive]);

    const refused = await runCli(['check', '--online'], {
      env: { ELO_URL: stack.sandbox.url, ELO_PASSWORD: 'mistyped' },
      cwd: folder,
    });
    expect(refused).toMatchObject({ code: 2, stderr: expect.stringMatching(/login was refused/) });
    expect((await pilcrow(['init', folder])).code).toBe(2);
  });

  test('a shared value is read once for each submission that comes after it is set', async () => {
    await stack.editConfig((config) => {
      config.sharedStore = { unit: 'initial' };
      config.forms.form.push(
        form('shared', {
          path: '¶Shared',
          folderName: '{{N}}',
          fieldProcessor: [{ field: 'N', insert: '${sharedStore.unit}' }],
          maps: [{ fieldProcessor: [{ field: 'U', insert: '${sharedStore.unit}' }] }],
        }),
      );
    });
    expect((await offline(['shared', 'get', 'unit'])).stdout).toBe('initial\n');
    await offline(['shared', 'set', 'unit', '1.10']);
    stack.sandbox.faults.add({ kind: 'fail-before', code: 5024, method: 'checkinMap' });
    const { id } = await stack.file('shared', {});
    await offline(['shared', 'set', 'unit', '{"later": true}']);
    const { sord } = await stack.client.retry(id);
    expect([sord.name, stack.object(sord.id).maps.objekte.strings]).toEqual(['1.10', { U: '1.10' }]);
    expect(JSON.parse((await offline(['shared', 'get'])).stdout)).toEqual({ unit: { later: true } });
  });
});

test('dev runs the whole stack until Ctrl-C, and keeps histories and the archive', async () => {
  const [temporalPort, uiPort, eloPort] = await Promise.all([1, 2, 3].map(() => freePort(0, 'dev')));
  const options = {
    cwd: join(stack.folder, 'blobs'),
    env: {
      PILCROW_TEMPORAL_BIN: inject('temporal').binary,
      PILCROW_DATA_DIR: join(stack.folder, 'dev'),
      TEMPORAL_ADDRESS: `127.0.0.1:${temporalPort}`,
    },
  };
  async function startDev() {
    const dev = spawnCli(
      ['dev', '--temporal-port', temporalPort, '--ui-port', uiPort, '--elo-port', eloPort].map(String),
      options,
    );
    await expect.poll(() => dev.output.stdout).toContain('ready');
    return dev;
  }

  const first = await startDev();
  expect(await runCli([...submitExample, '--id', 'kept'], options)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining(`http://127.0.0.1:${uiPort}/`),
  });
  expect((await fetch(`http://127.0.0.1:${uiPort}/`)).status).toBe(200);
  expect((await first.stop('SIGINT')).code).toBe(0);
  await expect(fetch(`http://127.0.0.1:${uiPort}/`)).rejects.toThrow();

  const second = await startDev();
  expect((await runCli(['status', 'kept'], options)).code).toBe(0);
  expect(await (await fetch(`http://127.0.0.1:${eloPort}/ix-Sandbox`)).text()).toContain('Team breakfast');
  await second.stop('SIGINT');
});
