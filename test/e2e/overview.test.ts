import { randomUUID } from 'node:crypto';
import { describe, expect, test, vi } from 'vitest';
import { readOverview } from '../../adapters/temporal/overview';
import { remedyFor } from '../../contract/remedies';
import { runCli } from '../support/cli';
import { EXPENSE, form, textFile, useStack } from '../support/stack';

const DENIED = 'elo-access-denied';
const attachments = [textFile('a.txt')];
const idsOf = (rows) => rows.map(({ id }) => id);
const deny = (stack, method, code = 5024) =>
  stack.sandbox.faults.add({ kind: 'fail-before', code, method, times: Infinity });

async function fileDespite(stack, method, { code, fields = EXPENSE } = {}) {
  const fault = deny(stack, method, code);
  const { id } = await stack.file('newExpense', fields, { attachments });
  fault.remove();
  return id;
}

describe('the overview', () => {
  const stack = useStack();

  test('groups by cause, and its command retries one group', async () => {
    const atMaps = [await fileDespite(stack, 'checkinMap'), await fileDespite(stack, 'checkinMap')];
    const byScript = await fileDespite(stack, 'checkinMap', { code: 6000 });
    const atFolder = await fileDespite(stack, 'checkinSord');
    await expect
      .poll(() => stack.client.overview())
      .toMatchObject([
        { status: 'blocked', step: 'writeMapFields', code: DENIED, count: 2, ids: atMaps },
        { status: 'blocked', step: 'writeMapFields', code: 'elo-script-error', ids: [byScript] },
        { status: 'blocked', step: 'createFolder', code: DENIED, ids: [atFolder] },
      ]);
    expect(idsOf(await stack.client.list({ code: DENIED }))).toEqual([atFolder, ...atMaps.toReversed()]);

    const [group] = JSON.parse((await runCli(['overview', '--json'], stack)).stdout);
    expect(group.remedy).toBe(remedyFor(DENIED));
    expect(Date.parse(group.expiresAt) - Date.parse(group.since)).toBe(30 * 86_400_000);
    expect(await runCli(group.command.split(' ').slice(1), stack)).toMatchObject({ code: 0 });
    await expect
      .poll(async () => (await stack.client.overview()).flatMap(({ ids }) => ids))
      .toEqual([byScript, atFolder]);
    for (const id of [byScript, atFolder]) await stack.client.abandon(id);
    await expect.poll(() => stack.client.overview()).toEqual([]);
    await expect
      .poll(() => stack.client.list({ status: 'failed' }))
      .toMatchObject([{ code: 'abandoned' }, { code: 'abandoned' }]);
  });

  test('has what ended with work left, until a later run has done it', async () => {
    const odd = { ...EXPENSE, ODD: 'x' };
    const harmless = (await stack.file('newExpense', odd)).id;
    const refused = await fileDespite(stack, 'checkinDocEnd', { fields: odd });
    const cancelled = await fileDespite(stack, 'checkinMap');
    await stack.handle(cancelled).cancel();
    await stack
      .handle(cancelled)
      .result()
      .catch(() => undefined);
    const gate = stack.sandbox.faults.hold({ method: 'checkinDocEnd' });
    const terminated = await stack.submit('newExpense', EXPENSE, { attachments });
    await gate.arrived();
    await stack.handle(terminated).terminate();
    await gate.release();

    await expect
      .poll(() => stack.client.overview())
      .toMatchObject([
        { status: 'incomplete', step: 'uploadAttachment', code: DENIED, ids: [refused] },
        { status: 'incomplete', step: 'writeMapFields', code: 'cancelled', ids: [cancelled] },
        { status: 'incomplete', step: 'uploadAttachment', code: 'terminated', ids: [terminated] },
      ]);
    expect(idsOf(await stack.client.list({ incomplete: true }))).toEqual([terminated, cancelled, refused]);
    await expect
      .poll(() => stack.client.list({ code: 'unknown-field' }))
      .toMatchObject([{ id: harmless, step: 'validate' }]);
    const query = `TaskQueue = "${stack.client.taskQueue}" AND PilcrowAttention = "incomplete"`;
    expect((await stack.temporal.workflow.count(query)).count).toBe(2);

    for (const id of [refused, cancelled, terminated]) await stack.client.retry(id);
    await expect.poll(() => stack.client.overview()).toEqual([]);
    expect(await stack.client.list({ incomplete: true })).toEqual([]);
  });

  test('reads no run that is filed or has only harmless warnings', async () => {
    await Promise.all([EXPENSE, { ...EXPENSE, ODD: 'x' }].map((fields) => stack.file('newExpense', fields)));
    const service = stack.temporal.workflowService;
    const { taskQueue } = stack.client;
    const listed = vi.spyOn(service, 'listWorkflowExecutions');
    await readOverview(stack.temporal, taskQueue);
    const { query } = listed.mock.calls[0][0];
    listed.mockRestore();
    const count = async (condition) => (await stack.temporal.workflow.count(condition)).count;
    const calm = `TaskQueue = "${taskQueue}" AND ExecutionStatus = "Completed" AND PilcrowAttention IS NULL`;
    for (const status of ['filed', 'filed-with-warnings'])
      await expect.poll(() => count(`${calm} AND PilcrowStatus = "${status}"`)).toBeGreaterThan(0);
    expect(await count(`${query} AND ${calm}`)).toBe(0);
  });
});

describe('a list', () => {
  const stack = useStack({ forms: [form('noMask', { path: '¶x', folderName: 'x', mask: 'NOWHERE' })] });

  test('has the newest first, whichever is still open or has ended last', async () => {
    const [open, endsLast] = [(await stack.file('noMask', {})).id, (await stack.file('noMask', {})).id];
    const newest = (await stack.file('newExpense', EXPENSE)).id;
    await stack.client.abandon(endsLast);
    await expect
      .poll(() => stack.client.list())
      .toMatchObject([
        { id: newest, status: 'filed' },
        { id: endsLast, status: 'failed' },
        { id: open, status: 'blocked' },
      ]);
    expect(idsOf(await stack.client.list({ limit: 1 }))).toEqual([newest]);
    expect(idsOf(await stack.client.list({ limit: 2 }))).toEqual([newest, endsLast]);
    await stack.client.abandon(open);
  });

  test('tells a paused run from a failed one, as do status and wait', async () => {
    const id = await fileDespite(stack, 'checkinMap');
    const run = () => ({
      namespace: 'default',
      workflowId: `submission/${id}`,
      reason: 'Audit',
      requestId: randomUUID(),
    });
    await stack.temporal.workflowService.pauseWorkflowExecution(run());
    const paused = { code: 'paused', message: 'The run is paused in Temporal: Audit' };
    await expect
      .poll(() => stack.client.list({ status: 'paused' }))
      .toMatchObject([{ id, status: 'paused', ...paused }]);
    expect(idsOf(await stack.client.list({ status: 'failed' }))).not.toContain(id);
    await expect.poll(() => stack.client.overview()).toMatchObject([{ status: 'waiting', code: 'paused', ids: [id] }]);
    expect(await stack.client.wait(id)).toMatchObject({ status: 'paused', waiting: paused });
    const { code, stdout } = await runCli(['status', id], stack);
    expect([code, stdout]).toEqual([1, expect.stringMatching(/\(newExpense\): paused.*Remedy: Unpause/s)]);

    await stack.temporal.workflowService.unpauseWorkflowExecution(run());
    expect(await stack.client.retry(id)).toMatchObject({ status: 'filed' });
  });
});

describe('without a worker', () => {
  const stack = useStack({ withWorker: false });
  // Any worker registers the search attributes.
  useStack();

  test('list and overview say so', async () => {
    const id = await stack.submit('newExpense', EXPENSE);
    await expect.poll(() => stack.client.list()).toMatchObject([{ id, status: 'running', code: 'no-worker' }]);
    const { stdout, stderr } = await runCli(['overview'], stack);
    expect([stdout, stderr]).toEqual([
      expect.stringMatching(/^1 waiting.*no-worker/),
      expect.stringMatching(/^No worker/),
    ]);

    await stack.addWorker();
    await stack.client.wait(id, { patient: true });
    await expect.poll(() => stack.client.overview()).toEqual([]);
  });
});
