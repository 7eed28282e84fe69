import { randomUUID } from 'node:crypto';
import { Readable } from 'node:stream';
import { describe, expect, test } from 'vitest';
import { bodiesOf, payloadsOf, topic, usePushStack, withTopics } from '../support/push';
import { EXPENSE } from '../support/stack';

const ALL = '{{sectionId}}|{{sectionName}}|{{sectionGroup}}|{{totalCount}}|{{createdCount}}|{{updatedCount}}';
const stack = usePushStack(
  withTopics([
    ...['plain', 'quiet', 'first', 'reset', 'answers', 'slow', 'waiting'].map((name) => topic(name)),
    topic('teams', {
      visibleWhen: { TEAM: 'team' },
      role: 'STAFF',
      push: { bodySection: ALL, bodySingleItem: `${ALL}|{{actionType}}|{{name}}|{{TEAM}}` },
    }),
    topic('long', { push: { bodySingleItem: '{{TEXT}}'.repeat(20), titleSingleItem: '{{div 1 0}}' } }),
  ]),
);
const add = (section, names) =>
  stack.sandbox.addObjects(
    names.map(([NAME, TEAM = '']) => ({
      path: `¶${section}¶${NAME}`,
      mask: section.toUpperCase(),
      attributes: { NAME, TEAM },
    })),
  );

/** A signal-with-start also ends the delay of a run that has been started with one. */
function startAtOnce(type, workflowId, args) {
  const { taskQueue } = stack.client;
  return stack.temporal.workflow.signalWithStart(type, { workflowId, taskQueue, args, signal: 'changed' });
}

/** Temporal's lists lag behind, so a test polls this. */
async function runsOf(type) {
  const query = `WorkflowType = "${type}" AND TaskQueue = "${stack.client.taskQueue}"`;
  return Readable.from(stack.temporal.workflow.list({ query })).toArray();
}

/** Batches are sent in order, so once a device has heard of a new entry, it has heard of everything before. */
async function settle(section, device, fields) {
  const NAME = `marker ${randomUUID()}`;
  await stack.file(section, { NAME, ...fields });
  await expect.poll(() => bodiesOf(device).at(-1)).toContain(NAME);
  return bodiesOf(device).slice(0, -1);
}

test("the example's submission reaches a subscriber encrypted, signed and with its urgency", async () => {
  const publicKey = await stack.client.publicKey();
  const device = await stack.subscribe('expenses', {
    device: stack.push.addDevice({ applicationServerKey: publicKey }),
  });
  const { sord } = await stack.file('newExpense', EXPENSE);
  const [message] = await device.waitForMessages();
  expect(message.payload).toEqual({
    title: 'My Workplace - Expenses',
    body: 'Canteen: 12.5 submitted',
    sectionId: 'expenses',
    key: sord.guid.slice(1, -1),
  });
  expect(message).toMatchObject({ urgency: 'normal', vapid: { publicKey } });
  expect(JSON.stringify(message.vapid)).toContain('mailto:it@example.com');
});

test('one change is told to entry and section; several as a sum to the section; a device with both gets one', async () => {
  const { sord } = await stack.file('plain', { NAME: 'Roof' });
  await stack.client.reindex('plain');
  const [section, entry] = [
    await stack.subscribe('plain'),
    await stack.subscribe('plain', { entry: sord.guid.toLowerCase() }),
  ];
  const both = await stack.subscribe('plain', { device: await stack.subscribe('plain', { entry: sord.guid }) });
  const elsewhere = await stack.subscribe('plain', { entry: 'another' });

  await stack.file('edit plain', { key: sord.id, TEXT: 'leaks' });
  const single = {
    title: 'Work - Tasks',
    body: 'Work - Tasks - Roof updated',
    sectionId: 'plain',
    key: sord.guid.slice(1, -1),
  };
  await Promise.all([section, entry, both].map((device) => device.waitForMessages()));

  await stack.editConfig((config) => Object.assign(config.application.push, { delay: '1h' }));
  await stack.subscribe('plain', { device: section });
  await Promise.all([
    stack.file('plain', { NAME: 'Door' }),
    stack
      .file('edit plain', { key: sord.id, TEXT: 'one' })
      .then(() => stack.file('edit plain', { key: sord.id, TEXT: 'two' })),
  ]);
  // The changes wait in the store, so a new run without a delay stands for the end of the hour.
  await stack.notification('plain').terminate();
  await startAtOnce('notification', stack.notification('plain').workflowId, [{ section: 'plain' }]);
  await Promise.all([section, entry, both].map((device) => device.waitForMessages(2)));
  await stack.editConfig((config) => Object.assign(config.application.push, { delay: 100 }));

  const sum = { title: 'Work - Tasks', body: '2 Updates in Tasks', sectionId: 'plain' };
  expect([section, entry, both, elsewhere].map(payloadsOf)).toEqual([
    [single, sum],
    [single, single],
    [single, sum],
    [],
  ]);
});

test('counts only what each subscriber may see, and fills in every parameter', async () => {
  await stack.client.reindex('teams');
  const user = (role, team) => ({ user: { id: randomUUID(), role, customFields: { team } } });
  const users = [
    user('STAFF', 'red'),
    user('staff', 'blue'),
    user('STAFF', 'green'),
    user('STAFF', ''),
    user('GUEST', 'red'),
  ];
  const devices = await Promise.all(users.map((options) => stack.subscribe('teams', options)));
  add('teams', [
    ['A', 'red'],
    ['B', ['red', 'blue']],
    ['C', 'red'],
    ['D', ''],
  ]);
  await stack.client.reindex('teams');
  await Promise.all(devices.slice(0, 2).map((device) => device.waitForMessages()));
  await settle('teams', devices[2], { TEAM: 'green' });
  expect(devices.map((device) => bodiesOf(device).filter((body) => !body.includes('marker')))).toEqual([
    ['teams|Tasks|Work|3|3|0'],
    ['teams|Tasks|Work|1|1|0|created|B|[red, blue]'],
    [],
    [],
    [],
  ]);
});

test('an unchanged entry, a delete and an unsubscribed device cause nothing', async () => {
  const { sord } = await stack.file('quiet', { NAME: 'Same' });
  const [device, left] = [await stack.subscribe('quiet'), await stack.subscribe('quiet')];
  await stack.client.unsubscribe({ section: 'quiet', subscription: left.subscription });
  await stack.file('edit quiet', { key: sord.id, NAME: 'Same' });
  await stack.file('delete quiet', { key: sord.id });
  expect([await settle('quiet', device), left.attempts]).toEqual([[], []]);
});

test("a source's first full reindex announces nothing, but does not swallow a submission's change", async () => {
  const device = await stack.subscribe('first');
  add('first', [['Old'], ['Older']]);
  const held = stack.sandbox.faults.add({ kind: 'fail-before', method: 'checkoutSord', skip: 3, times: Infinity });
  const id = await stack.submit('first', { NAME: 'New' });
  await expect.poll(async () => (await stack.client.report(id)).retrying).toMatchObject([{ step: 'reindex' }]);
  expect(await stack.client.reindex('first')).toMatchObject({ created: 3 });
  held.remove();
  await device.waitForMessages();
  expect(await settle('first', device)).toEqual(['Work - Tasks - New created']);
});

test('a reindex step that runs again announces nothing again, and reports the same outcome', async () => {
  const device = await stack.subscribe('reset');
  const { id } = await stack.file('reset', { NAME: 'Once' });
  await device.waitForMessages();
  const workflowExecution = { workflowId: `submission/${id}` };
  await stack.temporal.workflowService.resetWorkflowExecution({
    namespace: 'default',
    workflowExecution,
    workflowTaskFinishEventId: 4,
    reason: 'test',
    requestId: randomUUID(),
  });
  expect((await stack.client.wait(id)).steps.at(-1)).toMatchObject({ outcome: 'created' });
  expect(await settle('reset', device)).toEqual(['Work - Tasks - Once created']);
});

test('cuts a long text to fit, and survives a template that fails', async () => {
  const device = await stack.subscribe('long');
  await stack.file('long', { NAME: 'Long', TEXT: '😀'.repeat(120) });
  const [{ payload, bodySize }] = await device.waitForMessages();
  expect(payload).toMatchObject({ title: 'Tasks', body: expect.stringMatching(/^(😀){600,}…?$/u) });
  expect(bodySize).toBeLessThanOrEqual(2_700 + 103);
});

describe("a push service's answer", () => {
  test('removes, retries or reports each device by itself', async () => {
    const answers = { fine: [], gone: [404], expired: [410], throttled: [429], busy: [406, 503, 500], refused: [403] };
    const devices = {};
    for (const [name, statuses] of Object.entries(answers)) {
      devices[name] = await stack.subscribe('answers');
      devices[name].answerNext(
        ...statuses.map((status) => ({ status, retryAfter: name === 'throttled' ? 3 : undefined })),
      );
    }
    expect((await stack.file('answers', { NAME: 'First' })).status).toBe('filed');
    await Promise.all([devices.throttled.waitForMessages(), devices.busy.waitForMessages()]);
    const [throttledAt, retriedAt] = devices.throttled.attempts.map(({ at }) => at.getTime());
    expect(retriedAt - throttledAt).toBeGreaterThanOrEqual(3000);

    await stack.file('answers', { NAME: 'Second' });
    await Promise.all([
      devices.refused.waitForMessages(),
      ...['fine', 'throttled', 'busy'].map((name) => devices[name].waitForMessages(2)),
    ]);
    expect(Object.values(devices).map(({ attempts, messages }) => [attempts.length, messages.length])).toEqual([
      [2, 2],
      [1, 0],
      [1, 0],
      [3, 2],
      [5, 2],
      [2, 1],
    ]);

    async function refusals() {
      const handles = (await runsOf('delivery')).map(({ workflowId }) => stack.temporal.workflow.getHandle(workflowId));
      return (await Promise.all(handles.map((handle) => handle.result()))).flat().flatMap((range) => range.refusals);
    }
    await expect.poll(refusals).toEqual([expect.stringContaining('HTTP 403')]);
  });

  test('that asks for patience does not reach a device that has unsubscribed or changed hands since', async () => {
    const devices = await Promise.all([1, 2, 3].map(() => stack.subscribe('waiting')));
    const [handedOn, left, faithful] = devices;
    await stack.subscribe('expenses', { device: left });
    for (const device of devices) device.answerNext({ status: 429, retryAfter: 3600 });
    await stack.file('waiting', { NAME: 'Private' });
    const deferred = async () =>
      (await runsOf('redelivery')).filter(({ startTime, executionTime }) => executionTime - startTime > 3_000_000);
    await expect.poll(deferred).toHaveLength(3);
    await Promise.all([
      stack.subscribe('waiting', { device: handedOn, user: { id: 'another' } }),
      stack.client.unsubscribe({ section: 'waiting', subscription: left.subscription }),
    ]);
    for (const { workflowId } of await deferred()) await (await startAtOnce('redelivery', workflowId, [])).result();
    expect([handedOn.messages, left.messages, faithful.messages.length]).toEqual([[], [], 1]);
  });

  test('that never comes delays no other device, no retry and no later batch', async () => {
    const [dead, flaky, alive] = [
      await stack.subscribe('slow'),
      await stack.subscribe('slow'),
      await stack.subscribe('slow'),
    ];
    dead.answerNext('hang');
    flaky.answerNext({ status: 503 });
    await stack.file('slow', { NAME: 'First' });
    await Promise.all([alive.waitForMessages(), flaky.waitForMessages()]);
    await stack.file('slow', { NAME: 'Second' });
    await alive.waitForMessages(2);
    // Its first message is still hanging, or it would have been sent again.
    expect(bodiesOf(dead).join()).not.toContain('First');
  });
});
