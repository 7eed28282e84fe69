// Each scenario runs while the old worker does, and proves that it has reached its state. The function that it returns
// is the test, which runs once that worker has been killed and today's has taken over. No state ends by itself.
import { randomUUID } from 'node:crypto';
import { beforeAll, describe, expect, test } from 'vitest';
import { deny, denyMap, expectFiledOnce, expectFiles, newCase, objectsIn, textFile, textOf } from './cases';
import { eventually, UPGRADES, useInstallation } from './installation';

const SCENARIOS = {
  'a blocked CREATE is retried': blockedCreate,
  'a blocked UPDATE is retried with the values that it first read': blockedUpdate,
  'a run that was filed with warnings gets its missing file': filedWithWarnings,
  'a Reset of a CREATE writes nothing over a later edit': resetCreate,
  'a Reset of an UPDATE writes nothing over a later edit': resetUpdate,
  'a Reset of a copy writes nothing over a later edit': resetCopy,
  'entries stay readable, and a subscription gets one push for a change': entriesAndSubscription,
  'an UPDATE that holds its object ends before the one that waits for it': updatesOfOneObject,
  'a folder whose creation went unanswered is found': unansweredFolder,
  'a file whose upload went unanswered is found': unansweredUpload,
  'an ELO workflow whose start went unanswered is found': unansweredWorkflowStart,
  // This one is last, because it slows down every copy after it.
  'a copy under way is awaited': copyUnderWay,
};

describe.each(UPGRADES)('after an upgrade $title', (upgrade) => {
  const site = useInstallation(upgrade);
  const tests = {};

  beforeAll(async () => {
    for (const [name, scenario] of Object.entries(SCENARIOS)) tests[name] = await scenario(site);
    const stored = JSON.stringify(await site.eventsOf('submission/blocked-create'));
    const isEncrypted = stored.includes(Buffer.from('binary/encrypted').toString('base64'));
    expect(isEncrypted).toBe(upgrade.isEncrypted);
    await site.upgrade();
    site.sandbox.faults.clear();
  });

  test.each(Object.keys(SCENARIOS))('%s', (name) => tests[name]());
});

async function blockedCreate(site) {
  const submission = newCase('blocked-create');
  const { id } = submission;
  denyMap(site, id);
  const blocked = await site.old.file(submission);
  expect(blocked).toMatchObject({ status: 'blocked', errors: [{ step: 'writeMapFields' }] });
  expect(objectsIn(site, id)).toMatchObject([{ name: 'Case', workflows: [] }]);

  return async () => {
    const { client } = site.today;
    expect(await client.report(id)).toMatchObject(blocked);
    expect(await client.list({ status: 'blocked' })).toContainEqual(
      expect.objectContaining({ id, form: 'create', blockedStep: 'writeMapFields' }),
    );
    expect(await client.submit(submission)).toMatchObject({ id, isNew: false });
    expectFiledOnce(site, await client.retry(id));
  };
}

async function blockedUpdate(site) {
  const id = 'blocked-update';
  const key = addCase(site, id);
  denyMap(site, id);
  const blocked = await site.old.file(closeCase(id, key));
  expect(blocked).toMatchObject({ status: 'blocked', errors: [{ step: 'writeMapFields' }] });
  expect(objectOf(site, key)).toMatchObject({ attributes: { SUBJECT: ['Second'] }, workflows: [] });
  expectFiles(site, key, []);

  return async () => {
    expect(await site.today.client.report(id)).toMatchObject(blocked);
    expect(await site.today.client.retry(id)).toMatchObject({ status: 'filed', sord: { id: key }, errors: [] });
    expect(objectOf(site, key)).toMatchObject({
      path: `¶${id}¶Closed¶Second after First`,
      attributes: { SUBJECT: ['Second'] },
      maps: { objekte: { strings: { STATE: 'closed', WAS: 'First' } } },
      workflows: [{ template: 'Approval' }],
    });
    expectFiles(site, key, ['a']);
  };
}

async function filedWithWarnings(site) {
  const id = 'with-warnings';
  const files = ['a', 'refused'];
  deny(site, 'checkinDocEnd', ({ body }) => body.sord.name === 'refused');
  const filed = await site.old.file(newCase(id, files));
  expect(filed).toMatchObject({ status: 'filed-with-warnings', warnings: [{ step: 'uploadAttachment' }] });
  expectFiles(site, filed.sord.id, ['a']);

  return async () => {
    expect(await site.today.client.report(id)).toMatchObject(filed);
    expectFiledOnce(site, await site.today.client.retry(id), { files });
  };
}

async function resetCreate(site) {
  const filed = await site.old.file(newCase('reset-create'));
  expectFiledOnce(site, filed);
  return () => expectResetToChangeNothing(site, filed);
}

async function resetUpdate(site) {
  const id = 'reset-update';
  const key = addCase(site, id);
  const filed = await site.old.file(closeCase(id, key));
  expect(filed.status).toBe('filed');
  return () => expectResetToChangeNothing(site, filed);
}

async function resetCopy(site) {
  const { submission, content } = newCopy(site, 'reset-copy', 2);
  const filed = await site.old.file(submission);
  expectFiledOnce(site, filed, content);
  return () => expectResetToChangeNothing(site, filed);
}

async function entriesAndSubscription(site) {
  const { old, today } = site;
  const newTask = (title) => ({ form: 'newTask', fields: { title, TEXT: 'new' } });
  const entriesOf = async ({ cli }) => JSON.parse((await cli('entries', 'tasks', '--json')).stdout);
  site.sandbox.addObjects([{ path: '¶Tasks¶Door', mask: 'TASK', attributes: { TEXT: 'squeaks' } }]);
  await old.client.reindex('tasks');
  const device = site.push.addDevice({ applicationServerKey: await old.client.publicKey() });
  const bodies = () => device.messages.map(({ payload }) => payload.body);
  await old.client.subscribe({ section: 'tasks', user: { id: 'anna' }, subscription: device.subscription });
  const { sord } = await old.file(newTask('Roof'));
  await eventually(() => expect(bodies()).toEqual(['Roof created: new']));
  // A worker that is killed in the middle of a delivery may rightly send it again.
  const events = await site.eventsOf('notification/pilcrow/tasks');
  const { workflowId } = events.map((event) => event.startChildWorkflowExecutionInitiatedEventAttributes).find(Boolean);
  await eventually(async () => expect((await site.runOf(workflowId)).closeTime).toBeTruthy());
  const entries = await entriesOf(old);
  expect(entries).toMatchObject([{ name: 'Door' }, { name: 'Roof' }]);

  return async () => {
    expect(await entriesOf(today)).toMatchObject(entries);
    expect(await today.client.reindex('tasks')).toMatchObject({ total: 2, unchanged: 2, removed: 0 });
    await today.file({ form: 'editTask', fields: { key: sord.id, TEXT: 'leaks' } });
    await device.waitForMessages(2);
    // Batches are sent in order, so a repeated push would arrive before this one.
    await today.file(newTask('Last'));
    await eventually(() => expect(bodies()).toContain('Last created: new'));
    expect(bodies()).toEqual(['Roof created: new', 'Roof updated: leaks', 'Last created: new']);
  };
}

async function updatesOfOneObject(site) {
  const key = addCase(site, 'two-updates');
  const { guid } = objectOf(site, key);
  const edit = (id, fields) => site.old.client.submit({ id, form: 'edit', fields: { key, ...fields } });
  const outage = cutOff(site, (call) => call.method === 'checkinSord' && mentions(call, guid));
  await edit('holder', { SUBJECT: 'Holder', OWNER: 'Anna' });
  await eventually(() => expect(outage.fired).toBeGreaterThan(0));
  await edit('waiter', { SUBJECT: 'Waiter', TEAM: 'Sales' });
  await eventually(async () => {
    const events = await site.eventsOf('submission/waiter');
    expect(events.some((event) => event.startChildWorkflowExecutionFailedEventAttributes)).toBe(true);
  });
  expect(await site.runOf(`sord/${guid}`)).toMatchObject({
    closeTime: null,
    parentExecution: { workflowId: 'submission/holder' },
  });

  return async () => {
    for (const id of ['holder', 'waiter']) {
      expect(await site.today.client.wait(id)).toMatchObject({ status: 'filed', warnings: [], errors: [] });
    }
    expect(objectOf(site, key).attributes).toEqual({ SUBJECT: ['Waiter'], OWNER: ['Anna'], TEAM: ['Sales'] });
  };
}

async function unansweredFolder(site) {
  const id = 'unanswered-folder';
  await submitAndLoseAnswer(site, id, { method: 'checkinSord', step: 'createFolder' });
  expect(objectsIn(site, id)).toMatchObject([{ name: 'Case' }]);
  return async () => expectFiledOnce(site, await site.today.client.wait(id));
}

async function unansweredUpload(site) {
  const id = 'unanswered-upload';
  await submitAndLoseAnswer(site, id, { method: 'checkinDocEnd', step: 'uploadAttachment' });
  expect(objectsIn(site, id)).toMatchObject([{ name: 'Case' }, { name: 'a' }]);
  return async () => expectFiledOnce(site, await site.today.client.wait(id));
}

async function unansweredWorkflowStart(site) {
  const id = 'unanswered-start';
  await submitAndLoseAnswer(site, id, { method: 'startWorkFlow', step: 'startEloWorkflow' });
  expect(objectsIn(site, id)[0].workflows).toHaveLength(1);
  return async () => expectFiledOnce(site, await site.today.client.wait(id));
}

async function copyUnderWay(site) {
  const { sandbox } = site;
  const id = 'copy-under-way';
  const { submission, content } = newCopy(site, id, 600);
  const callsOf = (method) => sandbox.calls.filter((call) => call.method === method).length;
  // At this pace the job takes ten minutes, so it ends only when the test speeds it up.
  sandbox.oddities.copyDelayMs = 1_000;
  await site.old.client.submit(submission);
  await eventually(() => expect(objectsIn(site, id).length).toBeGreaterThan(1));
  const jobs = callsOf('processTrees');

  return async () => {
    // The old worker is dead by now, so it is today's that asks about the job.
    const queries = callsOf('queryJobState');
    await eventually(() => expect(callsOf('queryJobState')).toBeGreaterThan(queries));
    expect(objectsIn(site, id).length).toBeLessThan(content.copied.length);
    sandbox.oddities.copyDelayMs = 0;
    const report = await site.today.client.wait(id);
    expect(callsOf('processTrees')).toBe(jobs);
    expectFiledOnce(site, report, content);
  };
}

/** ELO carries out the step's write but drops the reply. Then it is out of reach for this case's objects. */
async function submitAndLoseAnswer(site, id, { method, step }) {
  const lost = site.sandbox.faults.add({ kind: 'drop-reply', method });
  const isAboutIt = (call) =>
    objectsIn(site, id).some(({ guid, id }) => mentions(call, guid) || call.body.findInfo?.objId === String(id));
  const outage = cutOff(site, (call) => lost.fired > 0 && isAboutIt(call));
  await site.old.client.submit(newCase(id));
  await eventually(() => expect(outage.fired).toBeGreaterThan(0));
  expect(await site.old.client.report(id)).toMatchObject({ status: 'running', retrying: [{ step }] });
}

/** Edits the folder of a run that the old worker finished, and then resets that run to its very beginning. */
async function expectResetToChangeNothing(site, { id, sord, submittedAt }) {
  const revised = await site.today.file({ form: 'revise', fields: { key: sord.id, place: id, SUBJECT: 'Revised' } });
  expect(revised.status).toBe('filed');
  const edited = objectsIn(site, id);
  const workflowId = `submission/${id}`;
  const { execution } = await site.runOf(workflowId);
  const events = await site.eventsOf(workflowId);
  await site.temporal.workflowService.resetWorkflowExecution({
    namespace: 'default',
    workflowExecution: execution,
    workflowTaskFinishEventId: events.find((event) => event.workflowTaskCompletedEventAttributes).eventId,
    reason: 'test',
    requestId: randomUUID(),
  });
  const report = await site.today.client.wait(id);
  expect((await site.runOf(workflowId)).execution.runId).not.toBe(execution.runId);
  expect(objectsIn(site, id)).toEqual(edited);
  expect(report).toMatchObject({ status: 'filed', sord: { guid: sord.guid }, submittedAt });
}

function newCopy({ sandbox }, place, folders) {
  const copied = Array.from({ length: folders }, (_, index) => `Part ${index}`);
  const template = `¶Templates¶${place}`;
  sandbox.addObjects([
    { path: template, mask: 'CASE' },
    ...copied.map((name) => ({ path: `${template}¶${name}` })),
    { path: `${template}¶terms`, file: { name: 'terms.txt', text: textOf('terms') } },
  ]);
  const { fields, ...rest } = newCase(place);
  return {
    submission: { ...rest, form: 'copy', fields: { ...fields, template: place } },
    content: { files: ['a', 'terms'], copied },
  };
}

const closeCase = (place, key) => ({
  id: place,
  form: 'close',
  fields: { key, place, SUBJECT: 'Second' },
  attachments: [textFile('a')],
});
const addCase = ({ sandbox }, place) =>
  sandbox.addObjects([{ path: `¶${place}¶Case`, mask: 'CASE', attributes: { SUBJECT: 'First' } }])[0];
const objectOf = ({ sandbox }, key) => sandbox.snapshot().find(({ id }) => id === key);
const mentions = ({ body }, guid) => JSON.stringify(body).includes(guid);
const cutOff = ({ sandbox }, when) => sandbox.faults.add({ kind: 'refuse', when, times: Infinity });
