import { describe, expect, onTestFinished, test } from 'vitest';
import { freePort } from '../../sandbox/temporal/ports';
import { runPilcrow, spawnPilcrow, spawnWorker } from '../support/pilcrow-process';
import { lacksPostgres, usePostgres } from '../support/postgres';
import { startRelay } from '../support/relay';
import { EXPENSE, example, useStack } from '../support/stack';

const stack = useStack({ withWorker: false });
const READY = { worker: 'ok', temporal: 'ok', database: 'ok', blobs: 'ok' };
const NOT_OK = expect.stringMatching(/failing|timed out/);

async function workerWithHealth(env, options) {
  const worker = await stack.addWorker({ health: 0, env: { ...stack.env, ...env }, ...options });
  onTestFinished(() => worker.shutdown());
  const ask = async (path) => {
    const response = await fetch(worker.healthUrl + path);
    return [response.status, await response.json()];
  };
  return { ...worker, ask };
}

async function expectUnreadyWhileCut(relay, { ask }, check) {
  // A check has only seconds, which a busy machine can miss once.
  await expect.poll(() => ask('/readyz')).toEqual([200, READY]);
  relay.cut();
  await expect.poll(() => ask('/readyz')).toEqual([503, { ...READY, [check]: NOT_OK }]);
  expect(await ask('/healthz')).toEqual([200, { worker: 'ok' }]);
  await relay.mend();
  await expect.poll(() => ask('/readyz')).toEqual([200, READY]);
  // The worker polls again only after its backoff, and until then there is none.
  const id = await stack.submit('newExpense', EXPENSE);
  expect((await stack.client.wait(id, { patient: true })).status).toBe('filed');
}

test('without Temporal a worker is alive but not ready, and it recovers', async () => {
  const relay = await startRelay(stack.env.TEMPORAL_ADDRESS);
  await expectUnreadyWhileCut(relay, await workerWithHealth({ TEMPORAL_ADDRESS: relay.address }), 'temporal');
});

describe.skipIf(lacksPostgres())('on PostgreSQL', () => {
  const newDatabase = usePostgres();

  test('without its database a worker is alive but not ready, and it recovers', async () => {
    const url = new URL(await newDatabase());
    const relay = await startRelay(`${url.hostname}:${url.port || 5432}`);
    url.host = relay.address;
    await expectUnreadyWhileCut(relay, await workerWithHealth({ PILCROW_DATABASE: url.href }), 'database');
  });
});

test('a worker is ready without ELO, and not while it stops', async () => {
  const { ask, shutdown, healthUrl } = await workerWithHealth({}, { shutdownGraceMs: 60_000 });
  expect(healthUrl).toMatch(/^http:\/\/127\.0\.0\.1:/);
  expect((await fetch(`${healthUrl}/constructor`)).status).toBe(404);
  await stack.sandbox.goDown();
  await expect.poll(() => ask('/readyz')).toEqual([200, READY]);
  await stack.sandbox.comeBack();

  const gate = stack.sandbox.faults.hold({ method: 'checkinSord' });
  const id = await stack.submit('newExpense', EXPENSE);
  await gate.arrived();
  const stopped = shutdown();
  expect(await ask('/readyz')).toMatchObject([503, { worker: 'failing' }]);
  await expect.poll(() => ask('/readyz')).toEqual([503, { ...READY, worker: 'failing' }]);
  await gate.release();
  await stopped;
  await stack.handle(id).terminate();
});

test("the metrics hold the SDK's, submissions by status, warnings by code and ELO's latency by method", async () => {
  const port = await freePort(0, 'metrics');
  await spawnWorker(stack, { PILCROW_METRICS: `localhost:${port}` });
  const fieldsOfEach = [EXPENSE, EXPENSE, { ...EXPENSE, COLOUR: 'red' }, {}];
  const reports = await Promise.all(fieldsOfEach.map((fields) => stack.file('newExpense', fields)));

  const text = await (await fetch(`http://localhost:${port}/metrics`)).text();
  const total = (name, label = '') =>
    text
      .split('\n')
      .filter((line) => line.startsWith(`${name}{`) && line.includes(label))
      .reduce((sum, line) => sum + Number(line.split(' ').at(-1)), 0);
  const submissions = (status) => total('pilcrow_submissions_total', `status="${status}"`);
  expect(['filed', 'filed-with-warnings', 'rejected', 'blocked'].map(submissions)).toEqual([2, 1, 1, 0]);
  expect(total('pilcrow_warnings_total', `code="${reports[2].warnings[0].code}"`)).toBe(1);
  expect(total('pilcrow_elo_request_duration_count', 'method="startWorkFlow"')).toBe(3);
  expect(total('temporal_request_total')).toBeGreaterThan(0);
});

test.each(['PILCROW_HEALTH', 'PILCROW_METRICS'])('a taken port in %s stops the start', async (variable) => {
  const { port } = stack.sandbox;
  const { code, stderr } = await runPilcrow(['worker', '-c', stack.configFile], { ...stack.env, [variable]: port });
  expect(stderr).toMatch(new RegExp(`^[^\\n]*cannot .* on 127.0.0.1:${port}.*in use[^\\n]*\\n$`));
  expect(code).toBe(2);
});

// Only Linux has more than one loopback address without being asked.
test.runIf(process.platform === 'linux')('a worker reaches a sandbox on another address, as in Compose', async () => {
  const command = ['sandbox', '--seed', example('sandbox.yml'), '--host', '127.0.0.2', '--port', '0'];
  const [url] = await (await spawnPilcrow(command, {})).untilPrinted(/http:\/\/127\.0\.0\.2\S+/);
  await workerWithHealth({ ELO_URL: url });
  expect((await stack.file('newExpense', EXPENSE)).status).toBe('filed');
});
