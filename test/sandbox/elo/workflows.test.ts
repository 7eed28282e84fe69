import { expect, test } from 'vitest';
import { SEED, startWith } from './helpers';

const WORKFLOWS = {
  groups: [{ name: 'Clerks', members: ['anna'] }],
  workflows: [
    'Plain',
    { name: 'Renaming', renameTo: 'Step 1' },
    { name: 'Quick', finishesAtOnce: true },
    { name: 'Hers', participants: ['Clerks'] },
    { name: 'Technical', hidden: true },
  ],
  objects: [{ path: '¶Case' }],
};
const begin = ({ call }, templFlowId) => call('startWorkFlow', { templFlowId, flowName: 'Mine', objId: 2 });
const find = async ({ call }, findInfo = { objId: 2 }) =>
  (await call('findFirstWorkflows', { findInfo, max: 10, wfDiagramZ: { bset: '268435359' } })).workflows;

test('a workflow can rename itself, finish at once, or be hidden', async () => {
  const elo = await startWith(WORKFLOWS);
  for (const template of ['Renaming', 'Quick', 'Technical']) await begin(elo, template);
  expect(await find(elo)).toMatchObject([{ name: 'Step 1', templateId: 2, templateName: 'Renaming' }]);
  expect(await find(elo, { objId: 2, type: { bset: 1 } })).toMatchObject([{ name: 'Mine', templateName: 'Quick' }]);
  expect(await find(elo, { objId: 2, inclHidden: true })).toHaveLength(2);
  elo.sandbox.addWorkflowTemplate({ name: 'Plain', renameTo: 'Later' });
  await begin(elo, 'Plain');
  expect(elo.at('¶Case').workflows.at(-1).name).toBe('Later');
});

test("a template's GUID starts a workflow, but does not find it", async () => {
  const elo = await startWith(WORKFLOWS);
  const [{ id, guid }] = await find(elo, { type: { bset: 2 } });
  await begin(elo, guid);
  for (const templateId of [id, 'Plain']) expect(await find(elo, { objId: 2, templateId })).toHaveLength(1);
  await expect(find(elo, { objId: 2, templateId: guid })).rejects.toThrow('5023');
});

test('without the right of a controller, a user sees only the workflows that she takes part in', async () => {
  const elo = await startWith(WORKFLOWS);
  await begin(elo.anna, 'Plain');
  for (const template of ['Hers', 'Renaming']) await begin(elo, template);
  const seen = async () => (await find(elo.anna)).map(({ templateName }) => templateName);
  expect([await seen(), (await find(elo)).length]).toEqual([['Hers'], 3]);
  elo.sandbox.oddities.starterSeesWorkflow = true;
  expect(await seen()).toEqual(['Plain', 'Hers']);
});

test('the seed gives and takes rights', async () => {
  const [admin, anna] = SEED.users;
  const users = [admin, { ...anna, rights: { workflowController: true, startWorkflow: false } }];
  const elo = await startWith({ ...WORKFLOWS, users });
  await begin(elo, 'Plain');
  expect(await find(elo.anna)).toHaveLength(1);
  await expect(begin(elo.anna, 'Plain')).rejects.toThrow('5024');
  const { ACCESS } = await elo.call('getConstants');
  const { user } = await elo.call('login', { userName: 'anna', userPwd: 'a:b' });
  expect([user.flags & ACCESS.FLAG_STARTWF, user.flags2]).toEqual([0, ACCESS.FLAG2_WF_CONTROLLER]);
});

test('a search over very many workflows runs out of memory', async () => {
  const elo = await startWith(WORKFLOWS);
  for (let count = 0; count < 1000; count += 10)
    await Promise.all(Array.from({ length: 10 }, () => begin(elo, 'Plain')));
  expect(await find(elo, {})).toHaveLength(10);
  await begin(elo, 'Plain');
  await expect(find(elo, {})).rejects.toThrow('OutOfMemoryError');
  expect(await find(elo)).toHaveLength(10);
});

test('a running workflow can be terminated, once', async () => {
  const elo = await startWith(WORKFLOWS);
  const flowId = String(await begin(elo, 'Plain'));
  await elo.call('terminateWorkFlow', { flowId });
  expect(await find(elo)).toEqual([]);
  expect(await find(elo, { objId: 2, type: { bset: 1 } })).toMatchObject([{ templateName: 'Plain' }]);
  await expect(elo.call('terminateWorkFlow', { flowId })).rejects.toThrow('5023');
});
