import { expect, onTestFinished, test } from 'vitest';
import { openEloConnection } from '../../../adapters/elo';
import { errorFromException } from '../../../adapters/elo/exceptions';
import { secretsOf } from '../../../adapters/elo/login-options';
import { startSandbox } from '../../../sandbox/elo';

const ACCOUNT = { id: 'archive', username: 'svc', password: 'top-secret', authentication: 'auto' };

async function errorOf(settings, oddities) {
  const sandbox = await startSandbox({ seed: { users: [{ name: 'svc', password: 'top-secret' }] }, oddities });
  const elo = openEloConnection({
    ...ACCOUNT,
    url: sandbox.url,
    timeoutMs: 60_000,
    maxConcurrentRequests: 1,
    ...settings,
  });
  onTestFinished(() => elo.close().then(() => sandbox.close()));
  return elo
    .for({})
    .constants()
    .catch((thrown) => thrown);
}

async function refusalOf(settings, oddities) {
  const error = await errorOf(settings, oddities);
  expect(error.code).toBe('elo-login-refused');
  expect(error.message).toMatch(/^The login was refused: http\S+ does not accept the account ".*" with this password/);
  expect(error.message).not.toMatch(/alive|secret(?! file)/);
  return error.message;
}

test.each([
  ['auto', {}, 'ELOIX:3008'],
  ['basic', {}, '(HTTP 401)'],
  ['basic', { basicRefusedWith3008: true }, 'ELOIX:3008'],
  ['bearer', {}, 'ELOIX:3008'],
])('a password that ends in a line break gets a hint (%s, %j)', async (authentication, oddities, evidence) => {
  const message = await refusalOf({ authentication, password: 'top-secret\n' }, oddities);
  expect(message).toContain("The connection's password ends in a line break");
  expect(message).toContain(evidence);
});

test.each([
  [{ password: 'top-secret\r' }, 'password ends in a line break'],
  [{ password: 'top-\nsecret' }, 'password has a line break in it'],
  [{ password: 'top-secret ' }, 'password begins or ends with a space'],
  [{ password: 'top-\u200bsecret' }, 'password has an invisible character'],
  [{ username: 'svc ' }, 'username begins or ends with a space'],
])('%j gets its own hint', async (settings, hint) => {
  expect(await refusalOf(settings)).toContain(hint);
});

test("so does a proxy's password", async () => {
  const settings = { proxyUsername: 'gate', proxyPassword: 'gate-secret\n' };
  const { message } = await errorOf(settings, { proxy: 'gate:gate-secret' });
  expect(message).toMatch(/did not accept the credentials.*proxyPassword ends in a line break/);
  expect(message).not.toContain('gate-secret');
});

test('a password that is merely wrong gets none', async () => {
  expect(await refusalOf({ password: 'old secret' })).not.toContain("The connection's");
});

test('an echo of the password is removed, also if it is trimmed or escaped', () => {
  const secrets = secretsOf({ password: 'top"secret\n' });
  const { message } = errorFromException('login', 'Not top"secret nor top\\"secret\\n', secrets);
  expect(message).toBe('ELO refused login: Not *** nor ***');
});
