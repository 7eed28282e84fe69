// An ELO workflow is started once, or an operator is told that this cannot be known.
import { describe, expect, test } from 'vitest';
import { startWorkflow } from '../../adapters/elo';
import { sha256Of } from '../../contract/identity';
import { eloClient } from '../support/elo-client';
import { keepReceipt, keyOf } from '../support/receipts';
import { form, PERSON, useStack } from '../support/stack';

const PILCROW = { name: 'pilcrow', password: 'sandbox' };
const BLIND = { name: 'blind', password: 'blind' };
const TEMPLATES = [
  { name: 'Renaming', renameTo: 'Step 1' },
  { name: 'Quick', renameTo: 'Done', finishesAtOnce: true, hidden: true },
  'Plain',
];
const start = (id, workflow, more) => form(id, { mode: 'UPDATE', workflow, ...more }, ['key']);

const stack = useStack({
  seed: { users: [PILCROW, PERSON, BLIND], workflows: [...TEMPLATES, 'ExpenseApproval'] },
  forms: [
    ...['Renaming', 'Quick', 'Plain'].map((name) => start(name, name)),
    start('blind', 'Plain', { connection: 'blind' }),
  ],
  edit({ connections: { connection } }) {
    connection.push({ ...connection[0], id: 'blind', username: BLIND.name, password: BLIND.password });
  },
});

let folders = 0;
const newFolder = () => stack.sandbox.addObjects([{ path: `¶Case ${++folders}` }])[0];
const workflowsOf = (key) => stack.object(key).workflows;
const strike = (kind, more) => stack.sandbox.faults.add({ kind, method: 'startWorkFlow', ...more });
const UNCONFIRMED = { status: 'blocked', errors: [{ step: 'startEloWorkflow', code: 'elo-workflow-unconfirmed' }] };

const clientOf = (user) => eloClient(stack.sandbox, user);

test.each([
  ['Renaming', 'drop-reply'],
  ['Quick', 'drop-reply'],
  ['Renaming', 'timeout-after'],
  ['Renaming', 'refuse'],
])('%s is started once for each submission after %s', async (template, kind) => {
  const key = newFolder();
  for (const count of [1, 2]) {
    const fault = strike(kind);
    expect(await stack.file(template, { key })).toMatchObject({ status: 'filed' });
    expect([fault.fired, workflowsOf(key).length]).toEqual([1, count]);
  }
});

test('a template that is named by its GUID is started once', async () => {
  const findInfo = { type: { bset: '2' } };
  const { workflows } = await clientOf(PERSON).call('findFirstWorkflows', {
    findInfo,
    max: 10,
    wfDiagramZ: { bset: '0' },
  });
  const { guid } = workflows.find(({ name }) => name === 'Renaming');
  await stack.editConfig(({ forms }) => forms.form.push(start('by-guid', guid)));
  const key = newFolder();
  strike('drop-reply');
  expect(await stack.file('by-guid', { key })).toMatchObject({ status: 'filed' });
  expect(workflowsOf(key)).toMatchObject([{ template: 'Renaming' }]);
});

test('a search that ELO answers with "not found" starts nothing', async () => {
  const key = newFolder();
  const when = ({ method, body }) =>
    method === 'findFirstWorkflows' && 'objId' in body.findInfo && workflowsOf(key).length > 0;
  stack.sandbox.faults.add({ kind: 'fail-before', code: 5023, when, times: Infinity });
  strike('drop-reply');
  expect(await stack.file('Plain', { key })).toMatchObject({ warnings: [{ code: 'elo-not-found' }] });
  expect(workflowsOf(key)).toHaveLength(1);
});

test("a person's workflow of the same template and name is not taken for ours", async () => {
  const key = newFolder();
  strike('refuse');
  const second = stack.sandbox.faults.hold({ when: ({ body }) => body.findInfo?.objId === String(key), skip: 2 });
  const id = await stack.submit('Plain', { key });
  await second.arrived();
  const { flowName } = stack.sandbox.calls.findLast(({ method }) => method === 'startWorkFlow').body;
  await startWorkflow(clientOf(PERSON), key, { template: 'Plain', name: flowName });
  await second.release();
  expect(await stack.client.wait(id)).toMatchObject({ status: 'filed' });
  expect(workflowsOf(key)).toHaveLength(2);
});

describe('an Indexserver that refuses getUserNames', () => {
  const stack = useStack({
    seed: { users: [PILCROW, PERSON], workflows: TEMPLATES },
    forms: [start('Plain', 'Plain')],
  });

  test.each([
    [undefined, { status: 'filed' }, 2],
    ['drop-reply', { status: 'filed' }, 2],
    ['refuse', UNCONFIRMED, 1],
  ])("starts a workflow beside a person's, with the fault %s", async (kind, report, count) => {
    const [key] = stack.sandbox.addObjects([{ path: `¶Case ${kind}` }]);
    await startWorkflow(eloClient(stack.sandbox, PERSON), key, { template: 'Plain', name: 'Mine' });
    stack.sandbox.faults.add({ kind: 'fail-before', code: 1001, method: 'getUserNames', times: Infinity });
    if (kind) stack.sandbox.faults.add({ kind, method: 'startWorkFlow' });
    expect(await stack.file('Plain', { key })).toMatchObject(report);
    expect(stack.object(key).workflows).toHaveLength(count);
  });
});

describe('an account that is no workflow controller', () => {
  test.each([
    ['drop-reply', true, { status: 'filed' }],
    ['drop-reply', false, UNCONFIRMED],
    ['locked', false, { status: 'filed' }],
  ])('starts one workflow after %s (it sees its own: %s)', async (kind, starterSeesWorkflow, report) => {
    Object.assign(stack.sandbox.oddities, { starterSeesWorkflow });
    const key = newFolder();
    strike(kind);
    expect(await stack.file('blind', { key })).toMatchObject(report);
    expect(workflowsOf(key)).toHaveLength(1);
  });

  test('asks the operator after each lost start, and takes a retry for the answer', async () => {
    const key = newFolder();
    strike('refuse', { times: 2 });
    const id = await stack.submit('blind', { key });
    expect(await stack.client.wait(id)).toMatchObject(UNCONFIRMED);
    await stack.client.retry(id);
    expect(await stack.client.wait(id)).toMatchObject(UNCONFIRMED);
    expect(workflowsOf(key)).toEqual([]);
    await stack.client.retry(id);
    expect(await stack.client.wait(id)).toMatchObject({ status: 'filed' });
    expect(workflowsOf(key)).toHaveLength(1);
  });
});

test.each([
  ['started since is its own', -60_000, { status: 'filed' }, 1],
  ['started long before is another', 3_600_000, { status: 'filed' }, 2],
  ['started just before may be either', 60_000, UNCONFIRMED, 1],
])('for a run whose list 0.1.0 has made, a renamed workflow that was %s', async (_, listedLaterMs, report, count) => {
  const key = newFolder();
  const gate = stack.sandbox.faults.hold({ when: ({ body }) => body.findInfo?.objId === String(key) });
  const id = await stack.submit('Renaming', { key });
  await gate.arrived();
  const { name, guid } = stack.object(key);
  await startWorkflow(clientOf(PILCROW), key, { template: 'Renaming', name });
  const receipt = `${await keyOf(stack, id)}/workflows-before/${sha256Of(JSON.stringify(['Renaming', name]))}`;
  await keepReceipt(stack, guid, receipt, [], Date.now() + listedLaterMs);
  await gate.release();
  expect(await stack.client.wait(id)).toMatchObject(report);
  expect(workflowsOf(key)).toHaveLength(count);
});
