import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { CHECK_IDS } from '../../diagnostics/probe';
import { spawnCli } from '../support/cli';
import { PASSWORD, startSite } from '../support/probe';

async function setUp(ids, setting) {
  const site = await startSite(setting);
  const cwd = mkdtempSync(join(tmpdir(), 'pilcrow-probe-'));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  const connection = ids.map((id) => ({
    id,
    url: site.sandbox.url,
    username: 'svc',
    password: PASSWORD,
    timeoutInSeconds: 60,
  }));
  writeFileSync(join(cwd, 'pilcrow.yml'), JSON.stringify({ connections: { connection } }));
  return { ...site, cwd, start: (...flags) => spawnCli(['probe', '--config', 'pilcrow.yml', ...flags], { cwd }) };
}

test('the command prints JSON, and needs no Temporal and no store', async () => {
  const { start, cwd, leftBehind } = await setUp(['one', 'two']);
  const flags = ['--in', '¶Tests', '--connection', 'two', '--mask', 'CASE', '--workflow', 'Approval', '--json'];
  const { code, stdout } = await start(...flags).ended;

  const status = (id) => (id === 'aspect-rows' ? 'skipped' : 'holds');
  expect(JSON.parse(stdout)).toEqual({
    checks: CHECK_IDS.map((id) => ({ id, status: status(id), detail: expect.any(String) })),
  });
  expect(code).toBe(0);
  expect(readdirSync(cwd)).toEqual(['pilcrow.yml']);
  expect(leftBehind()).toEqual([]);
});

test('a failed check shows its remedy, and the exit code is 1', async () => {
  const { start } = await setUp(['one'], { oddities: { brokenMultipart: true } });
  const { code, stdout } = await start('--in', '¶Tests').ended;
  expect(stdout).toMatch(/^FAILS +upload +.*HTTP 400.*\n +Remedy: .*temporary/m);
  expect(stdout).toMatch(/^Hold: \d+, fail: 1, skipped: \d+\.$/m);
  expect(code).toBe(1);
});

test('Ctrl-C cleans up', async () => {
  const { start, sandbox, leftBehind } = await setUp(['one']);
  const gate = sandbox.faults.hold({ method: 'checkoutSord', when: ({ body }) => body.lockZ.bset === '1' });
  const command = start('--in', '¶Tests');
  await gate.arrived();
  const ended = command.stop('SIGINT');
  await expect.poll(() => command.output.stderr).toContain('cleaning up');
  await gate.release();

  expect(await ended).toMatchObject({ code: 130, stdout: expect.stringMatching(/^holds +clean-up/m) });
  expect(leftBehind()).toEqual([]);
});

test.each([
  [['--in', '¶Tests'], 'has several connections. Choose one with --connection: one, two.'],
  [['--in', '¶Tests', '--connection', 'three'], 'has no connection "three"'],
  [['--in', '', '--connection', 'one'], '--in is empty.'],
])('%j is refused before any login', async (flags, message) => {
  const { start, sandbox } = await setUp(['one', 'two']);
  expect(await start(...flags).ended).toEqual({ code: 2, stdout: '', stderr: expect.stringContaining(message) });
  expect(sandbox.calls).toEqual([]);
});
