// Copies, moves and deletes of whole trees, by an account that is no administrator.
import { beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { startCopy } from '../../adapters/elo';
import { eloClient } from '../support/elo-client';
import { until } from '../support/gates';
import { personAt } from '../support/person';
import { keepReceipt, keyOf, runSql } from '../support/receipts';
import { form, PERSON, textFile, useStack } from '../support/stack';

const copyForm = { path: '¶{{place}}¶In', sourcePath: '¶{{place}}¶Template', folderName: 'Case', mask: 'PLACED' };
const stack = useStack({
  seed: {
    masks: [{ name: 'MODERN', generation: 2 }, { name: 'BARE' }, { name: 'PLACED', fields: ['place', 'to'] }],
    users: [
      { name: 'pilcrow', password: 'sandbox', administrator: false },
      { ...PERSON, administrator: true },
    ],
  },
  forms: [
    ...['MODERN', 'BARE'].map((fileMask) => form(fileMask, { mode: 'UPDATE', fileMask }, ['key'])),
    form('copy', copyForm, ['place']),
    form('copy-inside', { ...copyForm, path: '¶{{place}}¶Shortcut' }, ['place']),
    form('move', { mode: 'UPDATE', mask: 'PLACED', path: '¶{{place}}¶{{to}}' }, ['key', 'place', 'to']),
    form('delete', { mode: 'DELETE' }, ['key']),
    form('confined', { mode: 'DELETE', within: '¶Secret' }, ['key']),
  ],
});

let place;
let template;
let places = 0;
beforeEach(() => {
  place = `Place${++places}`;
  [template] = stack.sandbox.addObjects([
    { path: `¶${place}¶Template` },
    { path: `¶${place}¶Template¶Part` },
    {
      path: `¶${place}¶Template¶Terms`,
      file: { name: 'a.txt' },
      attachment: { name: 'b.txt' },
      notes: ['Read me'],
      references: [`¶${place}¶Template¶Part`],
    },
    { path: `¶${place}¶Rules`, references: [`¶${place}¶Template`] },
    { path: `¶${place}¶In` },
  ]);
  stack.sandbox.clearCalls();
});

const at = (path) => stack.at(`¶${place}¶${path}`)[0];
const trees = () => stack.children(at('In').id);
const jobs = () => stack.sandbox.calls.filter(({ method }) => method === 'processTrees').length;

function useOddities(changes) {
  const before = { ...stack.sandbox.oddities };
  Object.assign(stack.sandbox.oddities, changes);
  onTestFinished(() => void Object.assign(stack.sandbox.oddities, before));
}

function expectOneWholeCopy(report) {
  expect(report).toMatchObject({ warnings: [], status: 'filed', sord: { path: `¶${place}¶In¶Case` } });
  expect(trees()).toMatchObject([{ name: 'Case', guid: report.sord.guid }]);
  expect(at('In¶Case¶Terms')).toMatchObject({
    attachments: [{}],
    notes: ['Read me'],
    references: [at('In¶Case¶Part').id],
  });
  expect(at('Rules').references).toContain(report.sord.id);
}

test.each([
  {},
  { splitsExactNames: false },
  { forgetFinishedJobs: true },
  { forgetFinishedJobs: true, emptyJobReply: true },
  { balancer: 'approved-cookie' },
])('a copy has its references, attachments and notes with %j, also if the reply is lost', async (oddities) => {
  useOddities(oddities);
  stack.sandbox.faults.add({ kind: 'drop-reply', method: 'processTrees' });
  expectOneWholeCopy(await stack.file('copy', { place }));
  expect(jobs()).toBe(1);
});

test("a copy is found by its job's result, even if the search finds nothing", async () => {
  stack.sandbox.faults.add({
    kind: 'refuse',
    when({ method, body }) {
      if (method === 'findFirstSords' && body.findInfo.findByIndex) body.findInfo.findByIndex.name = 'nothing';
      return false;
    },
  });
  expectOneWholeCopy(await stack.file('copy', { place }));
});

describe('a tree whose job runs on another node', () => {
  async function copyUntilUnfinished() {
    const job = stack.sandbox.faults.hold({ at: 'mid-copy' });
    // The new session starts without a cookie, and the balancer gives it the next node.
    stack.sandbox.faults.add({ kind: 'expire-session', method: 'queryJobState', skip: 1 });
    useOddities({ balancer: 'cookie' });
    const id = await stack.submit('copy', { place });
    await job.arrived();
    await until(async () => (await stack.client.report(id)).retrying?.[0]?.code === 'elo-copy-unfinished');
    expect(trees()).toMatchObject([{ name: expect.stringMatching(/^Pilcrow-copy-\w+$/) }]);
    return { id, job, tree: trees()[0] };
  }

  test('is neither deleted nor accepted until it is whole', async () => {
    const { id, job, tree } = await copyUntilUnfinished();
    await job.release();
    const report = await stack.client.wait(id);
    expectOneWholeCopy(report);
    expect([report.sord.guid, jobs()]).toEqual([tree.guid, 1]);
  });

  test('is copied anew once it has stood still for long', async () => {
    const { id, tree } = await copyUntilUnfinished();
    await runSql(stack, "update receipts set value = '0' where name like 'copy-seen/%'");
    expectOneWholeCopy(await stack.client.wait(id));
    expect(stack.object(tree.id).deleted).toBe(true);
  });
});

test('of the trees that 0.1.0 has left under its working name, one whole one is kept', async () => {
  const gate = stack.sandbox.faults.hold({ method: 'checkinSordPath' });
  const id = await stack.submit('copy', { place });
  await gate.arrived();
  const key = await keyOf(stack, id);
  await keepReceipt(stack, key, 'copy-begun', at('In').id);
  const old = eloClient(stack.sandbox, { name: 'pilcrow', password: 'sandbox' });
  stack.sandbox.faults.add({ kind: 'half-copy', method: 'processTrees' });
  for (const _ of [1, 2, 3]) await startCopy(old, template, at('In').id, `Pilcrow copy ${key.slice(0, 32)}`);
  await gate.release();
  expectOneWholeCopy(await stack.client.wait(id));
  expect(jobs()).toBe(3);
});

test('a path that leads into the folder through a reference stops a copy and a move', async () => {
  const [shortcut] = stack.sandbox.addObjects([{ path: `¶${place}¶Template¶Shortcut`, references: [`¶${place}`] }]);
  const refused = { status: 'blocked', errors: [{ code: 'path-inside-folder' }] };
  expect(await stack.file('copy-inside', { place })).toMatchObject(refused);
  expect(await stack.file('move', { key: template, place, to: 'Shortcut' })).toMatchObject(refused);
  expect(stack.children(shortcut)).toEqual([]);
});

test("a move trades the parents' permissions and keeps the folder's own", async () => {
  const [, , key] = stack.sandbox.addObjects([
    { path: `¶${place}¶Old`, access: { pilcrow: 'RWDELP', everyone: 'R' } },
    { path: `¶${place}¶New`, access: { pilcrow: 'RWDELP' } },
    { path: `¶${place}¶Old¶Case`, access: { pilcrow: 'RWDELP', everyone: 'R', clerk: 'RW' } },
  ]);
  expect(await stack.file('move', { key, place, to: 'New' })).toMatchObject({ status: 'filed' });
  expect(stack.object(key).access).toEqual({ pilcrow: 'RWDELP', clerk: 'RW' });
  const { copyInfo } = stack.sandbox.calls.find(({ method }) => method === 'copySord').body;
  expect(copyInfo).toMatchObject({ checkRecursion: true, manSortIdx: -1 });
});

test.each([true, false])(
  'a delete waits for a lock below it (ELO answers false: %s)',
  async (lockedBelowAnswersFalse) => {
    useOddities({ lockedBelowAnswersFalse });
    const person = personAt(stack.sandbox);
    const part = at('Template¶Part');
    await person.lock(part.id);
    const id = await stack.submit('delete', { key: template });
    await until(() => stack.sandbox.calls.filter(({ method }) => method === 'deleteSord').length > 6);
    await person.unlock(part.id);
    expect(await stack.client.wait(id)).toMatchObject({ status: 'filed' });
    expect([template, part.id].map((key) => stack.object(key).deleted)).toEqual([true, true]);
  },
);

test.each([true, false])(
  'a hidden folder that may be `within` blocks and does not reject (id hidden: %s)',
  async (hidesUnreadableIds) => {
    useOddities({ hidesUnreadableIds });
    if (stack.at('¶Secret').length === 0) stack.sandbox.addObjects([{ path: '¶Secret', access: { clerk: 'R' } }]);
    const [key] = stack.sandbox.addObjects([{ path: `¶Secret¶${place}`, access: { pilcrow: 'RWDELP' } }]);
    expect(await stack.file('confined', { key })).toMatchObject({
      status: 'blocked',
      errors: [{ code: 'elo-access-denied' }],
    });
    expect(stack.object(key).deleted).toBe(false);
  },
);

test.each([
  ['BARE', { ELO_FNAME: ['a.txt'] }],
  ['MODERN', {}],
])('a document with the mask %s is sent with the lines %j', async (mask, attributes) => {
  const report = await stack.file(mask, { key: template }, { attachments: [textFile('a.txt')] });
  expect(report.status).toBe('filed');
  const { objKeys = [] } = stack.sandbox.calls.find(({ method }) => method === 'checkinDocEnd').body.sord;
  expect(Object.fromEntries(objKeys.map(({ name, data }) => [name, data]))).toEqual(attributes);
});
