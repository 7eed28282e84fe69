import { expect, onTestFinished, test } from 'vitest';
import { startSandbox } from '../../sandbox/elo';
import { contentOf } from '../support/archive';
import { LONG_SETTLING, releaseAfterNextAttempt } from '../support/gates';
import { reset, resetPointsOf } from '../support/reset';
import { SCENARIOS, scenarioForm, TARGET } from '../support/scenarios';
import { example, useStack } from '../support/stack';

const stack = useStack({
  forms: Object.keys(SCENARIOS).map((name) => scenarioForm(name, name, { index: 'expenses' })),
  edit: (config) => Object.assign(config.submissions, { settleTime: LONG_SETTLING }),
});

function submit(
  name,
  key = stack.sandbox.addObjects(TARGET.map((object) => ({ ...object, path: `¶${name}${object.path}` })))[0],
) {
  const { fields, attachments } = SCENARIOS[name].submission(key);
  return stack.submit(name, fields, { attachments });
}

test.each(Object.keys(SCENARIOS))('a Reset of a filed %s, to any point, changes nothing', async (name) => {
  const filed = await stack.client.wait(await submit(name));
  const archive = stack.sandbox.snapshot();
  const points = await resetPointsOf(stack, filed.id);
  expect(points.length).toBeGreaterThan(3);
  for (const point of points) {
    await reset(stack, filed.id, point);
    const { status, sord, submittedAt } = await stack.client.wait(filed.id, { signal: AbortSignal.timeout(60_000) });
    expect({ status, sord, submittedAt }, `event ${point.eventId}`).toEqual({
      status: 'filed',
      sord: filed.sord,
      submittedAt: filed.submittedAt,
    });
    expect(stack.sandbox.snapshot()).toEqual(archive);
  }
});

test.each(['processTrees', 'checkinDocEnd', 'startWorkFlow'])(
  'a Reset while %s is under way duplicates nothing',
  async (method) => {
    stack.sandbox.onExistingGuid = 'update';
    const treeOf = ({ sord }) => contentOf({ snapshot: () => [stack.object(sord.id), ...stack.children(sord.id)] });
    const undisturbed = await stack.client.wait(await submit('copy', 0));
    const before = stack.live().length;

    const gate = stack.sandbox.faults.hold({ method });
    const id = await submit('copy', 0);
    await gate.arrived();
    await reset(stack, id, (await resetPointsOf(stack, id))[0]);
    expect(await releaseAfterNextAttempt(stack, gate)).toBe('waited');
    const report = await stack.client.wait(id);
    await stack.sandbox.faults.settled();
    expect(treeOf(report)).toEqual(treeOf(undisturbed));
    expect(stack.live().length - before).toBe(treeOf(report).length);
  },
);

test('two UPDATEs of one folder start two ELO workflows, and a Reset of either starts no third', async () => {
  const [key] = stack.sandbox.addObjects([{ path: '¶Twice', mask: 'EXPENSE' }]);
  const ids = [];
  for (const _ of [1, 2]) ids.push((await stack.client.wait(await submit('update', key))).id);
  const [first, second] = stack.object(key).workflows;
  expect(second.name).toBe(first.name);
  stack.sandbox.finishWorkflow(first.id);
  for (const id of ids) {
    await reset(stack, id, (await resetPointsOf(stack, id))[0]);
    expect((await stack.client.wait(id)).status).toBe('filed');
  }
  expect(stack.object(key).workflows).toHaveLength(2);
});

test('a Reset writes nothing over what has been changed since', async () => {
  const created = await stack.client.wait(await submit('create', 0));
  const key = created.sord.id;
  const updated = await stack.client.wait(await submit('update', key));
  await stack.file('closeExpense', { key });
  await stack.file('update', { key, SUBJECT: 'Edited', note: 'edited' });
  await stack.file('closeExpense', { key });
  const archive = stack.sandbox.snapshot();
  for (const { id } of [created, updated]) {
    await reset(stack, id, (await resetPointsOf(stack, id))[0]);
    expect((await stack.client.wait(id)).status).toBe('filed');
  }
  expect(stack.sandbox.snapshot()).toEqual(archive);
});

test('a Reset files everything again into an archive that has lost it', async () => {
  const { id, sord } = await stack.file('create', { SUBJECT: 'Restored', note: 'again' });
  const restored = await startSandbox({ seed: example('sandbox.yml') });
  onTestFinished(() => restored.close());
  await stack.editConfig((config) => Object.assign(config.connections.connection[0], { url: restored.url }));
  await stack.file('not configured, which makes the worker read its configuration', {});
  await reset(stack, id, (await resetPointsOf(stack, id))[0]);
  await stack.client.wait(id);
  const { attributes, maps } = stack.object(sord.id);
  expect(restored.snapshot().at(-1)).toMatchObject({ guid: sord.guid, attributes, maps, workflows: [{}] });
});
