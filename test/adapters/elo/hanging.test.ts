// The timeout is an hour and no gate opens, so each of these ends only if the request is given up.
import { expect, onTestFinished, test } from 'vitest';
import { openEloConnection } from '../../../adapters/elo';
import { startSandbox } from '../../../sandbox/elo';

async function hangingAt(method, authentication) {
  const sandbox = await startSandbox({ seed: { users: [{ name: 'svc', password: 'top-secret' }] } });
  const gate = sandbox.faults.hold({ method });
  onTestFinished(() => sandbox.close());
  const account = { id: 'archive', username: 'svc', password: 'top-secret', authentication };
  const elo = openEloConnection({ ...account, url: sandbox.url, timeoutMs: 3_600_000, maxConcurrentRequests: 2 });
  return { elo, gate, sandbox };
}

function callOn(elo) {
  const cancellation = new AbortController();
  const result = elo.for({ signal: cancellation.signal }).constants();
  return { result, cancel: () => cancellation.abort(new Error('cancelled')) };
}

test.each([
  ['login', 'bearer'],
  ['alive', 'basic'],
])('a hanging %s holds up neither a cancelled step nor the shutdown', async (method, authentication) => {
  const { elo, gate } = await hangingAt(method, authentication);
  const call = callOn(elo);
  await gate.arrived();
  call.cancel();
  await expect(call.result).rejects.toThrow('cancelled');
  await elo.close();
});

test('the login goes on for the steps that still wait for it', async () => {
  const { elo, gate, sandbox } = await hangingAt('login', 'bearer');
  const [first, second] = [callOn(elo), callOn(elo)];
  await gate.arrived();
  first.cancel();
  await expect(first.result).rejects.toThrow('cancelled');
  await gate.release();
  await second.result;
  expect(sandbox.calls.filter(({ method }) => method === 'login')).toHaveLength(1);
  await elo.close();
});

test('a hanging logout does not hold up the shutdown', async () => {
  const { elo, gate } = await hangingAt('logout', 'bearer');
  await callOn(elo).result;
  await expect(Promise.all([gate.arrived(), elo.close()])).resolves.toMatchObject([{ method: 'logout' }, undefined]);
});
