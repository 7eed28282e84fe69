import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { tsToMs } from '@temporalio/common';
import Database from 'libsql';
import { beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { groupsIn } from '../support/alerts';
import { textsIn } from '../support/histories';
import { EXPENSE, textFile, useStack } from '../support/stack';
import { startWebhook, WEBHOOK_SECRET } from '../support/webhook';

const DENIED = 'elo-access-denied';

function useAlerts() {
  const stack = useStack();
  const alerts = () => stack.temporal.workflow.getHandle(`alerts/${stack.env.PILCROW_TASK_QUEUE}/webhook`);
  const describeRun = () => alerts().describe();

  /** Resolves when the workflow has made two more checks, so one has seen all that came before. */
  async function checked() {
    const attempt = async () => {
      const [activity] = (await describeRun()).raw.pendingActivities;
      return activity?.activityType.name === 'awaitAlert' ? activity.attempt : 0;
    };
    await expect.poll(attempt).toBeGreaterThan(0);
    const first = await attempt();
    await expect.poll(attempt).toBeGreaterThan(first + 1);
  }

  /** Puts a new webhook into the live configuration. */
  async function setWebhook(answer) {
    const webhook = await startWebhook();
    onTestFinished(() => webhook.close());
    webhook.answerWith(answer);
    await stack.editConfig((config) => Object.assign(config, { alerts: { webhook: webhook.url, delay: 0 } }));
    return webhook;
  }

  const deny = (method) => stack.sandbox.faults.add({ kind: 'fail-before', method, code: 5024, times: Infinity });
  return { stack, alerts, describeRun, checked, setWebhook, deny };
}

describe('with two workers', { timeout: 300_000 }, () => {
  const { stack, alerts, describeRun, checked, setWebhook, deny } = useAlerts();
  beforeEach(() => stack.addWorker());

  test('a cause and its end are each told once, through a failing webhook, a retry, a Reset and a termination', async () => {
    const details = async () => (await alerts().query('__temporal_workflow_metadata')).currentDetails;
    deny('checkinMap');
    const ids = [];
    for (const id of ['first', 'second <!channel>']) {
      ids.push(`${id}-${randomUUID().slice(0, 8)}`);
      expect((await stack.file('newExpense', EXPENSE, { id: ids.at(-1) })).status).toBe('blocked');
    }
    await expect.poll(() => stack.client.overview()).toMatchObject([{ count: 2 }]);
    await expect(describeRun()).rejects.toThrow(/not found/i);

    const gone = await setWebhook({ status: 404, body: 'no_service' });
    await expect.poll(() => gone.refused.length).toBeGreaterThan(1);
    expect(await details()).toMatch(/undelivered since .* HTTP 404/);
    const webhook = await setWebhook();
    await expect.poll(() => webhook.messages).toEqual([gone.refused[0]]);
    const [{ text, groups }] = webhook.messages;
    expect(groups).toEqual([{ status: 'blocked', step: 'writeMapFields', code: DENIED, count: 2, ids }]);
    expect(text).toContain(stack.env.PILCROW_TASK_QUEUE);
    for (const value of [EXPENSE.SUBJECT, EXPENSE.VENDOR, EXPENSE.note, '<!']) expect(text).not.toContain(value);

    await checked();
    const { runId } = await describeRun();
    const { events } = await alerts().fetchHistory();
    expect(textsIn(events)).not.toContain(WEBHOOK_SECRET);
    const scheduled = events.filter((event) => event.activityTaskScheduledEventAttributes);
    expect(scheduled.map(({ activityTaskScheduledEventAttributes: { taskQueue } }) => taskQueue.name)).toEqual(
      Array(4).fill(`${stack.env.PILCROW_TASK_QUEUE}/alerts`),
    );
    // The run goes back to where it had written the message and not yet sent it.
    await stack.temporal.workflowService.resetWorkflowExecution({
      namespace: 'default',
      workflowExecution: { workflowId: alerts().workflowId, runId },
      workflowTaskFinishEventId: scheduled[1].activityTaskScheduledEventAttributes.workflowTaskCompletedEventId,
      requestId: randomUUID(),
    });
    await checked();

    // While the retries stand at a gate, nothing is blocked. It is a short while, or they would be told as waiting.
    stack.sandbox.faults.clear();
    const gate = stack.sandbox.faults.hold({ method: 'checkinMap' });
    await stack.client.abandon(ids[0]);
    const retried = stack.client.retry(ids[1]);
    await gate.arrived();
    await expect.poll(() => stack.client.overview()).toEqual([]);
    await checked();
    expect(await details()).toContain(DENIED);
    await alerts().terminate();
    await gate.release();
    await retried;

    await expect.poll(() => groupsIn(webhook.messages)).toEqual([[`blocked ${DENIED} 2`], [`blocked ${DENIED} 0`]]);
    expect(webhook.messages[1].text).toMatch(/^Ended: .* Of 2 submissions: 1 filed, 1 abandoned\./);
    await checked();
    expect(webhook.messages).toHaveLength(2);
  });
});

describe('with one worker', { timeout: 300_000 }, () => {
  const { stack, alerts, describeRun, checked, setWebhook, deny } = useAlerts();

  test('alerts need no database, go on in a new run, and end with the webhook', async () => {
    deny('checkinDocEnd');
    const { id } = await stack.file('newExpense', EXPENSE, { attachments: [textFile('payslip.txt')] });
    const database = new Database(join(stack.folder, 'pilcrow.db'), { timeout: 30_000 });
    onTestFinished(() => database.close());
    database.exec('alter table variables rename to away');

    const busy = await setWebhook({ status: 429, headers: { 'retry-after': '1' } });
    await expect.poll(() => busy.refused).not.toEqual([]);
    const { runId } = await describeRun();
    // This makes the history long enough to continue as new.
    await Promise.all(Array.from({ length: 200 }, () => alerts().signal('unknown')));
    busy.answerWith();
    await expect.poll(async () => (await describeRun()).runId).not.toBe(runId);
    await checked();
    expect(busy.messages).toMatchObject([{ groups: [{ status: 'incomplete', step: 'uploadAttachment', ids: [id] }] }]);
    expect(JSON.stringify(busy.messages)).not.toContain('payslip');

    database.exec('alter table away rename to variables');
    await stack.editConfig((config) => delete config.alerts);
    await expect.poll(async () => (await describeRun()).status.name).toBe('COMPLETED');
    const next = await setWebhook();
    await expect.poll(() => groupsIn(next.messages)).toEqual([[`incomplete ${DENIED} 1`]]);
  });
});

describe('without earlier causes', () => {
  const { stack, setWebhook } = useAlerts();

  test('an outage is told, and is over when its submission has been filed', async () => {
    const webhook = await setWebhook();
    await stack.sandbox.goDown();
    const id = await stack.submit('newExpense', EXPENSE);
    await expect
      .poll(() => webhook.messages)
      .toMatchObject([{ groups: [{ status: 'waiting', code: 'elo-unreachable', ids: [id] }] }]);
    // The delay counts from the step's beginning, not from the later attempt that told the submission of the outage.
    const { events } = await stack.handle(id).fetchHistory();
    const { eventTime } = events.find((event) => event.activityTaskScheduledEventAttributes);
    const [{ since }] = await stack.client.overview();
    expect(Date.parse(since)).toBeLessThanOrEqual(tsToMs(eventTime));
    await stack.sandbox.comeBack();
    await expect.poll(() => webhook.messages.at(-1).text).toMatch(/^Over: .* 1 filed\./);
    expect(webhook.messages).toHaveLength(2);
  });

  test('a second workflow is refused, since it would send everything twice', async () => {
    const options = { workflowId: randomUUID(), taskQueue: stack.env.PILCROW_TASK_QUEUE };
    await expect(stack.temporal.workflow.execute('alerts', options)).rejects.toMatchObject({
      cause: { type: 'Refusal' },
    });
  });
});
