import { TestWorkflowEnvironment } from '@temporalio/testing';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { findTestServer } from '../../sandbox/temporal';
import { createLogger } from '../../worker/logging';
import { installRuntime } from '../../worker/runtime';
import { until } from '../support/gates';
import { startRelay } from '../support/relay';
import { codesOf, EXPENSE, textFile, useStack } from '../support/stack';

const attachments = [textFile('a.txt')];

describe('with the default settings, on the server that skips time', () => {
  let clock;
  afterAll(() => clock.teardown());
  const stack = useStack(async () => {
    // Before the test environment installs a runtime that logs to the console.
    installRuntime(createLogger(process.env, 'silent'), undefined);
    clock = await TestWorkflowEnvironment.createTimeSkipping({
      server: { executable: { type: 'existing-path', path: await findTestServer() } },
    });
    return {
      env: { TEMPORAL_ADDRESS: clock.address },
      edit: (config) => Object.assign(config, { submissions: { settleTime: 0 } }),
    };
  });
  const query = (id) => stack.handle(id).query('report');
  const attemptsOf = async (id) => (await stack.handle(id).describe()).raw.pendingActivities[0]?.attempt;

  test('after an hour without ELO everything is filed with no operator, the warning-level steps included', async () => {
    const held = stack.sandbox.faults.add({ kind: 'fail-before', method: 'checkinDocEnd', times: Infinity });
    const uploading = await stack.submit('newExpense', EXPENSE, { attachments });
    await expect.poll(() => held.fired).toBeGreaterThan(0);
    await stack.sandbox.goDown();
    held.remove();
    const unstarted = await stack.submit('newExpense', EXPENSE, { attachments });

    await clock.sleep('1 hour');
    for (const id of [uploading, unstarted]) {
      expect(await attemptsOf(id)).toBeGreaterThan(55);
      expect(await query(id)).toMatchObject({ status: 'running', warnings: [] });
    }
    await stack.sandbox.comeBack();
    await clock.sleep('2 minutes');
    for (const id of [uploading, unstarted]) {
      const { status, sord } = await stack.handle(id).result();
      expect([status, stack.children(sord.id).length, stack.object(sord.id).workflows.length]).toEqual(['filed', 1, 1]);
    }
  });

  test('a blocked submission waits 30 days for an operator, and then fails', async () => {
    stack.sandbox.faults.add({ kind: 'fail-before', code: 5024, method: 'checkinMap' });
    const id = await stack.submit('newExpense', EXPENSE);
    await expect.poll(async () => (await query(id)).status).toBe('blocked');
    await clock.sleep('29 days');
    expect((await query(id)).status).toBe('blocked');
    await clock.sleep('25 hours');
    const { cause } = await stack
      .handle(id)
      .result()
      .catch((error) => error);
    expect(codesOf(cause.details[0].errors)).toEqual(['elo-access-denied', 'hold-expired']);
  });
});

describe('during an outage', () => {
  const stack = useStack({
    edit({ submissions, connections }) {
      submissions.maxRetryInterval = '200ms';
      // A request has to outlast `retryFor`.
      connections.connection[0].timeoutInSeconds = 60;
    },
  });

  /** Each step has only this long, so a test keeps it only until its submission has blocked. */
  async function fileWithLittleTime() {
    await stack.editConfig(({ submissions }) => Object.assign(submissions, { retryFor: '6s' }));
    await stack.file('not configured, which makes the worker read its configuration', {});
    const report = await stack.file('newExpense', EXPENSE);
    await stack.editConfig(({ submissions }) => delete submissions.retryFor);
    return report;
  }

  test('the caller sees which step is retried and why', async () => {
    await stack.sandbox.goDown();
    const seen = [];
    const id = await stack.submit('newExpense', EXPENSE);
    const filing = stack.client.wait(id, { onProgress: ({ retrying = [] }) => seen.push(...retrying) });
    await until(() => seen.length > 0);
    await stack.sandbox.comeBack();
    expect((await filing).status).toBe('filed');
    expect(seen[0]).toMatchObject({
      step: 'validate',
      code: 'elo-unreachable',
      message: expect.stringContaining('ECONNREFUSED'),
    });
  });

  test('after retryFor a submission is blocked for that reason, and a faulty one is still rejected', async () => {
    await stack.sandbox.goDown();
    const report = await fileWithLittleTime();
    expect(report).toMatchObject({ status: 'blocked', errors: [{ code: 'elo-unreachable' }] });
    expect((await stack.file('newExpense', {})).status).toBe('rejected');
    await stack.sandbox.comeBack();
    expect((await stack.client.retry(report.id)).status).toBe('filed');
  });

  test('the reason is kept when time runs out in the middle of an attempt', async () => {
    stack.sandbox.faults.add({ kind: 'locked', method: 'checkinSord' });
    stack.sandbox.faults.hold({ method: 'checkinSord' });
    expect(await fileWithLittleTime()).toMatchObject({ status: 'blocked', errors: [{ code: 'elo-locked' }] });
  });
});

describe.each(['basic', 'bearer'])('wrong credentials under %s', (authentication) => {
  const stack = useStack({
    seed: { users: [{ name: 'pilcrow', password: 'sandbox', lockAfterFailedLogins: 5 }] },
    edit: (config) => Object.assign(config.connections.connection[0], { password: 'mistyped', authentication }),
  });

  test('block every submission at once after one login, and a bulk retry does not lock the account', async () => {
    const reports = await Promise.all(Array.from({ length: 8 }, () => stack.file('newExpense', EXPENSE)));
    expect(reports.flatMap(({ status, errors }) => [status, ...codesOf(errors)])).toEqual(
      Array(8).fill(['blocked', 'elo-login-refused']).flat(),
    );
    expect(stack.sandbox.stats.failedLogins).toBe(1);
    const retryAll = async () =>
      (await Promise.all(reports.map(({ id }) => stack.client.retry(id)))).map(({ status }) => status);

    expect(await retryAll()).toEqual(Array(8).fill('blocked'));
    expect(stack.sandbox.stats.failedLogins).toBeLessThanOrEqual(3);
    await stack.editConfig((config) => Object.assign(config.connections.connection[0], { password: 'sandbox' }));
    expect(await retryAll()).toEqual(Array(8).fill('filed'));
  });

  test('block a step that otherwise only warns, and a retry finds the account mended in ELO', async () => {
    const held = stack.sandbox.faults.add({ kind: 'fail-before', method: 'checkinDocEnd', times: Infinity });
    const id = await stack.submit('newExpense', EXPENSE, { attachments });
    await expect.poll(() => held.fired).toBeGreaterThan(0);
    stack.sandbox.setPassword('pilcrow', 'changed');
    held.remove();
    expect(await stack.client.wait(id)).toMatchObject({
      status: 'blocked',
      errors: [{ step: 'uploadAttachment', code: 'elo-login-refused' }],
    });
    stack.sandbox.setPassword('pilcrow', 'sandbox');
    expect((await stack.client.retry(id)).status).toBe('filed');
  });
});

describe('a worker whose login was refused', () => {
  const stack = useStack({ withWorker: false });

  test('tries again after a retry that another worker has served', async () => {
    const relay = await startRelay(stack.env.TEMPORAL_ADDRESS);
    const first = await stack.addWorker({ address: relay.address });
    onTestFinished(() => first.shutdown());
    stack.sandbox.setPassword('pilcrow', 'changed');
    const { id } = await stack.file('newExpense', EXPENSE);
    stack.sandbox.setPassword('pilcrow', 'sandbox');
    expect((await stack.file('newExpense', EXPENSE)).status).toBe('blocked');

    // The first worker loses sight of Temporal for a while, so the second one serves the retry.
    relay.cut();
    const second = await stack.addWorker();
    expect((await stack.client.retry(id)).status).toBe('filed');
    await second.shutdown();
    await relay.mend();
    // The first worker polls again only after its backoff, and until then there is none.
    const next = await stack.submit('newExpense', EXPENSE);
    expect((await stack.client.wait(next, { patient: true })).status).toBe('filed');
  });
});
