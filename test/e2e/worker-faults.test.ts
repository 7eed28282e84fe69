import { join } from 'node:path';
import { Client } from 'pg';
import { pino } from 'pino';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { planTasks } from '../../activities/submission/tasks';
import { BlobStoreError } from '../../adapters/blobs';
import { spawnWorker } from '../support/pilcrow-process';
import { lacksPostgres, usePostgres } from '../support/postgres';
import { startRelay } from '../support/relay';
import { codesOf, EXPENSE, form, useStack } from '../support/stack';

vi.mock('../../activities/submission/tasks', { spy: true });

describe.each([300_000, -300_000])('a worker whose clock is off by %i ms', (skew) => {
  const stack = useStack({
    withWorker: false,
    seed: { masks: [{ name: 'LATER', for: ['document'] }] },
    forms: [form('later', { path: '¶Later', folderName: 'x', mask: 'LATER' })],
  });

  test('logs in once more after a retry and only then, and reads masks again', async () => {
    const preload = `--require ${JSON.stringify(join(__dirname, '../support/skew-clock.cjs'))}`;
    await spawnWorker(stack, { NODE_OPTIONS: preload, SKEW_MS: String(skew) });
    stack.sandbox.setPassword('pilcrow', 'changed');
    const { id } = await stack.file('newExpense', EXPENSE);
    expect(codesOf((await stack.client.retry(id)).errors)).toEqual(['elo-login-refused']);
    expect((await stack.file('newExpense', EXPENSE)).status).toBe('blocked');
    expect(stack.sandbox.stats.failedLogins).toBe(2);
    stack.sandbox.setPassword('pilcrow', 'sandbox');
    expect((await stack.client.retry(id)).status).toBe('filed');

    const wrongMask = await stack.file('later', {});
    expect(codesOf(wrongMask.errors)).toEqual(['mask-wrong-kind']);
    stack.sandbox.addMask({ name: 'LATER', for: ['folder'] });
    expect((await stack.client.retry(wrongMask.id)).status).toBe('filed');
  });
});

describe('an exception in an activity', () => {
  const stack = useStack({ edit: (config) => Object.assign(config.submissions, { maxAttempts: 3 }) });
  class Surprise extends Error {}

  function failValidate(times, thrown) {
    vi.mocked(planTasks).mockReset();
    for (let count = 0; count < times; count++) vi.mocked(planTasks).mockRejectedValueOnce(thrown);
  }

  test.each([
    [new Surprise('Out of the blue'), 'Out of the blue'],
    [null, 'null'],
  ])('of an unknown class (%s) is a worker-error with its stack, tried maxAttempts times', async (thrown, message) => {
    failValidate(9, thrown);
    const { id, status, errors } = await stack.file('newExpense', EXPENSE);
    expect([status, errors]).toMatchObject(['blocked', [{ code: 'worker-error', message }]]);
    expect(planTasks).toHaveBeenCalledTimes(3);
    const { events } = await stack.handle(id).fetchHistory();
    const { failure } = events.find(
      (event) => event.activityTaskFailedEventAttributes,
    ).activityTaskFailedEventAttributes;
    expect(failure.cause).toMatchObject({
      message,
      stackTrace: expect.stringContaining(thrown ? 'worker-faults' : 'at '),
    });
  });

  test.each([
    ['the blob store', new BlobStoreError('/blobs', 'read from', 'EIO')],
    ['Temporal', Object.assign(new Error('14 UNAVAILABLE'), { code: 14, details: '', metadata: {} })],
  ])('from an outage of %s is waited out', async (_, thrown) => {
    failValidate(5, thrown);
    expect((await stack.file('newExpense', EXPENSE)).status).toBe('filed');
  });
});

describe.skipIf(lacksPostgres())('a database that takes no writes', () => {
  const newDatabase = usePostgres();
  const stack = useStack({
    withWorker: false,
    edit: (config) => Object.assign(config.submissions, { maxAttempts: 2 }),
  });

  test('fails /readyz, is named with the cause, and is waited out', async () => {
    const url = new URL(await newDatabase());
    const admin = new Client({ connectionString: url.href });
    await admin.connect();
    onTestFinished(() => admin.end());
    const relay = await startRelay(`${url.hostname}:${url.port || 5432}`);
    url.host = relay.address;
    const lines = [];
    const logger = pino({ level: 'warn' }, { write: (line) => lines.push(JSON.parse(line)) });
    const worker = await stack.addWorker({ health: 0, logger, env: { ...stack.env, PILCROW_DATABASE: url.href } });
    onTestFinished(() => worker.shutdown());
    const readiness = async () => (await fetch(`${worker.healthUrl}/readyz`)).status;
    const setReadOnly = (value) =>
      admin.query(`alter database ${url.pathname.slice(1)} set default_transaction_read_only = ${value}`);

    await expect.poll(readiness).toBe(200);
    await setReadOnly('on');
    relay.cut();
    await relay.mend();
    const cause = expect.stringMatching(`${url.host}${url.pathname} cannot be used: .*read-only`);
    const id = await stack.submit('newExpense', EXPENSE);
    await expect
      .poll(async () => (await stack.client.report(id)).retrying?.find(({ attempt }) => attempt > 3))
      .toMatchObject({ code: 'storage-unavailable', message: cause });
    await expect
      .poll(() => stack.client.list({ code: 'storage-unavailable' }))
      .toMatchObject([{ id, step: 'validate' }]);
    expect(await readiness()).toBe(503);
    // On a busy machine a check may time out before it has found the cause.
    await expect
      .poll(() => readiness().then(() => lines))
      .toContainEqual(expect.objectContaining({ check: 'database', cause }));

    await setReadOnly('off');
    expect((await stack.client.wait(id)).status).toBe('filed');
    await expect.poll(readiness).toBe(200);
  });
});
