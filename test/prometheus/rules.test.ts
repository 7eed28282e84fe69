import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { load } from 'js-yaml';
import { describe, expect, test } from 'vitest';
import which from 'which';
import { packageFile } from '../../adapters/package-files';

const RULES = packageFile('examples', 'prometheus-rules.yml');
const CASES = join(__dirname, 'cases.yml');
const read = (file) => load(readFileSync(file, 'utf8'));

const lacksPromtool = !which.sync('promtool', { nothrow: true }) && !process.env.CI;
if (lacksPromtool) console.warn('The Prometheus rules are not checked, because promtool is not on the PATH.');

describe.skipIf(lacksPromtool)('promtool', () => {
  test.each([
    ['check', RULES],
    ['test', CASES],
  ])('%s rules', (command, file) => {
    const { error, status, stdout, stderr } = spawnSync('promtool', [command, 'rules', file], { encoding: 'utf8' });
    expect(error).toBeUndefined();
    expect(stdout + stderr).toContain('SUCCESS');
    expect(status, stdout + stderr).toBe(0);
  });
});

test('each rule fires in a case', () => {
  const firing = read(CASES).tests.flatMap((each) => each.alert_rule_test.filter(({ exp_alerts }) => exp_alerts));
  const names = read(RULES).groups.flatMap(({ rules }) => rules.map(({ alert }) => alert));
  expect(new Set(firing.map(({ alertname }) => alertname))).toEqual(new Set(names));
});
