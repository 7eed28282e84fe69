import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { dump, load } from 'js-yaml';
import { expect, inject, test } from 'vitest';
import { packageFile } from '../../adapters/package-files';
import { freePort } from '../../sandbox/temporal/ports';
import { runCli, spawnCli } from '../support/cli';
import { EXPENSE, example, useStack } from '../support/stack';

const FORGED = 'X\nIn ELO: forged\u009b2J\u2028\u202e';
const ESCAPED = 'X\\nIn ELO: forged\\u009b2J\\u2028\\u202e';
const CONTROL = /[^\P{Cc}\n]|[\u2028\u202e]/u;

const stack = useStack();
const pilcrow = (...args) => runCli(args, { env: stack.env, cwd: stack.folder });
async function save(name, text) {
  await writeFile(join(stack.folder, name), text);
  return join(stack.folder, name);
}

test('--version prints the version of the package', async () => {
  const { version } = JSON.parse(await readFile(packageFile('package.json'), 'utf8'));
  expect(await pilcrow('--version')).toEqual({ code: 0, stdout: `${version}\n`, stderr: '' });
});

test('check labels errors and warnings', async () => {
  const text = await readFile(example('pilcrow.yml'), 'utf8');
  const check = async (from, to) => pilcrow('check', '--config', await save('checked.yml', text.replace(from, to)));
  expect(await check('{{SUBJECT}}', '{{SUBJEKT}}')).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/^\S*checked\.yml:\d+: warning: .*SUBJEKT.*$/m),
  });
  expect(await check('mode: CREATE', 'mode: MAKE')).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/^\S*checked\.yml:\d+: error: .*MAKE/),
  });
});

test("a piped submit lists each step once, and a field's name forges no line in any command", async () => {
  const data = await save('forged.json', JSON.stringify({ ...EXPENSE, [FORGED]: 'x' }));
  const submitted = await pilcrow('submit', 'newExpense', '--data', data, '--id', 'forged');
  expect((submitted.stdout + submitted.stderr).match(/✓ createFolder/g)).toHaveLength(1);
  await expect.poll(() => stack.client.list({ status: 'filed-with-warnings' })).toHaveLength(1);

  expect(submitted.stdout).toContain(ESCAPED);
  const json = await pilcrow('status', 'forged', '--json');
  expect(JSON.parse(json.stdout).warnings).toMatchObject([{ subject: FORGED }]);
  const others = [['status', 'forged'], ['list'], ['preview', 'newExpense', '--data', data, '--online']];
  for (const { stdout, stderr } of [submitted, json, ...(await Promise.all(others.map((args) => pilcrow(...args))))]) {
    expect(stdout).toContain('2J\\u2028\\u202e');
    expect(stdout + stderr).not.toMatch(CONTROL);
    expect(stdout + stderr).not.toMatch(/^In ELO: forged/m);
  }
});

test('dev logs readable lines, and follows its seed without losing what is filed', async () => {
  const [temporalPort, uiPort, eloPort] = await Promise.all([1, 2, 3].map(() => freePort(0, 'dev')));
  const options = {
    cwd: join(stack.folder, 'blobs'),
    env: {
      PILCROW_TEMPORAL_BIN: inject('temporal').binary,
      PILCROW_DATA_DIR: join(stack.folder, 'dev'),
      TEMPORAL_ADDRESS: `127.0.0.1:${temporalPort}`,
    },
  };
  const file = join(stack.folder, 'seed.yml');
  const seed = load(await readFile(example('sandbox.yml'), 'utf8'));
  const masks = seed.masks.map((mask) => ({ ...mask, fields: mask.fields?.filter((field) => field !== 'VENDOR') }));
  await writeFile(file, dump({ ...seed, masks }));
  const flags = ['--seed', file, '--temporal-port', temporalPort, '--ui-port', uiPort, '--elo-port', eloPort];
  const dev = spawnCli(['dev', ...flags.map(String)], options);
  await expect.poll(() => dev.output.stdout).toContain('ready');
  const submit = async (id, fields) => {
    const data = await save('dev.json', JSON.stringify({ ...EXPENSE, SUBJECT: id, ...fields }));
    return JSON.parse((await runCli(['submit', 'newExpense', '--data', data, '--id', id, '--json'], options)).stdout);
  };
  expect((await submit('first', { [FORGED]: 'x' })).warnings).toContainEqual(
    expect.objectContaining({ subject: 'VENDOR' }),
  );

  await writeFile(file, dump(seed));
  await expect.poll(() => dev.output.stderr).toContain('The seed was reloaded');
  await writeFile(file, dump({ ...seed, masks: [{ name: 'EXPENSE', feilds: [] }] }));
  await expect.poll(() => dev.output.stderr).toMatch(/ERROR: .*the old one stays.*\n {4}The seed .*seed\.yml .*feilds/);

  expect((await submit('second')).status).toBe('filed');
  expect(await (await fetch(`http://127.0.0.1:${eloPort}/ix-Sandbox`)).text()).toMatch(/first \(Canteen.*second/s);
  const { stderr } = await dev.stop('SIGINT');
  expect(stderr).toMatch(/^\[\d\d:\d\d:\d\d\] INFO: second: Submission filed/m);
  expect(stderr).toContain(`\n    unknown-field in validate (${ESCAPED}): The field`);
  expect(stderr).not.toMatch(CONTROL);
  expect(stderr).not.toMatch(/^\{/m);
});
