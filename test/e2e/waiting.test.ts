import { TestWorkflowEnvironment } from '@temporalio/testing';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { remedyFor } from '../../contract/remedies';
import { findTestServer } from '../../sandbox/temporal';
import { createLogger } from '../../worker/logging';
import { installRuntime } from '../../worker/runtime';
import { runCli } from '../support/cli';
import { eventsOf, until } from '../support/gates';
import { reset, resetPointsOf } from '../support/reset';
import { EXPENSE, textFile, useStack } from '../support/stack';

const LOCKED = { kind: 'fail-before', code: 5022, times: Infinity };
const BUSY = { kind: 'fail-before', code: 2002, times: Infinity };

describe('a submission that waits', () => {
  const stack = useStack();
  const rowOf = async (id) => (await stack.client.list()).find((row) => row.id === id);
  const waitingOf = async (id) => (await stack.client.report(id)).waiting;
  const inUiList = async (id, condition) =>
    (await stack.temporal.workflow.count(`WorkflowId = "submission/${id}" AND ${condition}`)).count;

  test('shows an outage in the list, the overview, its status and the UI, until it is over', async () => {
    await stack.sandbox.goDown();
    onTestFinished(() => stack.sandbox.comeBack());
    const id = await stack.submit('newExpense', EXPENSE);
    const cause = { step: 'validate', code: 'elo-unreachable' };
    await expect
      .poll(() => rowOf(id))
      .toMatchObject({ status: 'running', ...cause, message: expect.stringMatching(/unreachable/) });
    expect(await stack.client.overview()).toMatchObject([{ status: 'waiting', ...cause, count: 1, ids: [id] }]);
    const filter = 'PilcrowStatus = "running" AND PilcrowAttention = "waiting" AND PilcrowStep = "validate"';
    expect(await inUiList(id, `${filter} AND PilcrowCode = "elo-unreachable"`)).toBe(1);
    const { currentDetails } = await stack.handle(id).query('__temporal_workflow_metadata');
    expect(currentDetails).toMatch(/^\*\*running\*\*, waiting at \*\*validate\*\* with \*\*elo-unreachable\*\*/);
    expect(currentDetails).toContain(remedyFor(cause.code));

    const [list, status] = await Promise.all([
      runCli(['list', '--code', cause.code], stack),
      runCli(['status', id], stack),
    ]);
    expect(list.stdout).toMatch(new RegExp(`${id} +newExpense +running +\\S+ +validate +elo-unreachable`));
    expect([status.code, status.stdout]).toEqual([0, expect.stringContaining(`Remedy: ${remedyFor(cause.code)}`)]);

    await until(async () => (await stack.client.report(id)).retrying?.[0].attempt >= 8);
    expect(await eventsOf(stack.handle(id), 'workflowExecutionSignaled')).toHaveLength(1);
    await stack.sandbox.comeBack();
    expect(await stack.client.wait(id)).toMatchObject({ status: 'filed' });
    await expect
      .poll(() => inUiList(id, 'PilcrowStatus = "filed" AND PilcrowCode IS NULL AND PilcrowAttention IS NULL'))
      .toBe(1);
    expect([(await rowOf(id)).code, await stack.client.overview()]).toEqual([undefined, []]);
  });

  test('gets no event for a blip, like one that never waits', async () => {
    stack.sandbox.faults.add({ ...BUSY, method: 'checkinMap', times: 2 });
    const { id, status } = await stack.file('newExpense', EXPENSE);
    const count = async (type) => (await eventsOf(stack.handle(id), type)).length;
    const types = [
      'workflowExecutionSignaled',
      'workflowPropertiesModified',
      'timerStarted',
      'upsertWorkflowSearchAttributes',
    ];
    expect([status, ...(await Promise.all(types.map(count)))]).toEqual(['filed', 0, 0, 0, 2]);
  });

  test('keeps the cause while another upload ends, and drops it with its own', async () => {
    const isFor = (name) => ({ method: 'checkinDocEnd', when: ({ body }) => body.sord.name.startsWith(name) });
    const fault = stack.sandbox.faults.add({ ...LOCKED, ...isFor('second') });
    const [first, third] = ['first', 'third'].map((name) => stack.sandbox.faults.hold(isFor(name)));
    const attachments = ['first.txt', 'second.txt', 'third.txt'].map((name) => textFile(name));
    const id = await stack.submit('newExpense', EXPENSE, { attachments });
    const waiting = { step: 'uploadAttachment', subject: 'second.txt', code: 'elo-locked' };
    await expect.poll(() => waitingOf(id)).toMatchObject(waiting);

    await first.release();
    await expect
      .poll(async () => (await stack.client.report(id)).steps)
      .toContainEqual(expect.objectContaining({ subject: 'first.txt', status: 'done' }));
    expect(await waitingOf(id)).toMatchObject(waiting);
    fault.remove();
    await expect.poll(() => waitingOf(id)).toBeUndefined();
    await expect.poll(() => rowOf(id)).toSatisfy(({ status, code }) => status === 'running' && !code);
    await third.release();
    expect(await stack.client.wait(id)).toMatchObject({ status: 'filed' });
  });

  test('ignores junk, and a notice that a Reset delivers again', async () => {
    const fault = stack.sandbox.faults.add({ ...BUSY, method: 'startWorkFlow' });
    const id = await stack.submit('newExpense', EXPENSE);
    await expect.poll(() => waitingOf(id)).toMatchObject({ step: 'startEloWorkflow' });
    const [{ eventId: scheduled }] = (await eventsOf(stack.handle(id), 'activityTaskScheduled')).slice(-1);
    const points = await resetPointsOf(stack, id);

    // A point after the signal replays it, and one before has it reapplied.
    await reset(stack, id, points.at(-1));
    expect(await waitingOf(id)).toMatchObject({ code: 'elo-busy' });
    const gate = stack.sandbox.faults.hold({ method: 'findFirstWorkflows', times: Infinity });
    fault.remove();
    await reset(
      stack,
      id,
      points.findLast(({ eventId }) => eventId.lessThan(scheduled)),
    );
    await until(async () => (await stack.handle(id).describe()).raw.pendingActivities.length > 0);
    const [signaled] = await eventsOf(stack.handle(id), 'workflowExecutionSignaled');
    const notice = JSON.parse(Buffer.from(signaled.workflowExecutionSignaledEventAttributes.input.payloads[0].data));
    await stack.handle(id).signal('waiting', notice);

    const current = { ...notice, scheduledAt: Date.now() };
    const junk = [
      undefined,
      null,
      'x',
      [],
      {},
      { ...current, cause: { code: 'Ms. Smith', message: '' } },
      { ...current, cause: 1 },
    ];
    for (const input of [...junk, { ...current, activity: 'setMask' }, { ...current, scheduledAt: 2 ** 50 }])
      await stack.handle(id).signal('waiting', input);
    expect(await waitingOf(id)).toBeUndefined();
    await stack.handle(id).signal('waiting', current);
    expect(await waitingOf(id)).toMatchObject({ code: 'elo-busy' });

    await gate.release();
    expect(await stack.client.wait(id)).toMatchObject({ status: 'filed' });
    expect(await eventsOf(stack.handle(id), 'workflowTaskFailed')).toHaveLength(1);
  });
});

describe('on the server that skips time', () => {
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
  const waitingOf = async (id) => (await stack.handle(id).query('report')).waiting;

  test('with the default backoff, a lock shows within 90 seconds, and so does the submission behind it', async () => {
    const key = (await stack.handle(await stack.submit('newExpense', EXPENSE)).result()).sord.id;
    const fault = stack.sandbox.faults.add({ ...LOCKED, method: 'checkinSord' });
    const first = await stack.submit('editExpense', { key, VENDOR: 'First' });
    await until(() => fault.fired > 0);
    const second = await stack.submit('editExpense', { key, VENDOR: 'Second' });
    await until(async () => (await eventsOf(stack.handle(second), 'timerStarted')).length > 0);

    await clock.sleep('65 seconds');
    await expect.poll(() => waitingOf(second)).toMatchObject({ step: 'setAttributes', code: 'sord-busy' });
    expect(await waitingOf(first)).toMatchObject({ step: 'setAttributes', code: 'elo-locked' });
    fault.remove();
    await clock.sleep('2 minutes');
    expect(await stack.handle(second).result()).toSatisfy(({ status, waiting }) => status === 'filed' && !waiting);
  });
});
