// Every value here was recorded with 0.1.0. A retry after an upgrade finds its own work by them, so none may change.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'libsql';
import { beforeAll, expect, test } from 'vitest';
import { SCENARIOS, scenarioForm, TARGET } from '../support/scenarios';
import { form, useStack } from '../support/stack';

const stack = useStack({
  forms: [
    ...Object.keys(SCENARIOS).map((name) => scenarioForm(name, name)),
    form(
      'typed',
      { mode: 'UPDATE', mask: 'EXPENSE', fieldProcessor: [{ field: 'YEAR', value: '{{substring DAY 0 4}}' }] },
      ['key', { name: 'AMOUNT', type: 'Number' }, { name: 'DAY', type: 'DatePicker' }, 'COLOUR'],
    ),
  ],
});
const keys = {};
beforeAll(() => {
  for (const name of ['update', 'delete', 'typed', 'retried'])
    [keys[name]] = stack.sandbox.addObjects(TARGET.map((object) => ({ ...object, path: `¶${name}${object.path}` })));
});

/** Runs `work`, and lists the names that it left in the database, the blob store and ELO, or held there meanwhile. */
async function namesUsedBy(work) {
  const database = new Sqlite(join(stack.folder, 'pilcrow.db'));
  const rowsOf = (table) => database.prepare(`select scope, name from ${table}`).all();
  const names = () => [
    ...rowsOf('receipts').map(({ scope, name }) => `receipt ${scope} ${name}`),
    ...rowsOf('open_writes').map(({ scope, name }) => `lease ${scope} ${name}`),
  ];
  const before = new Set(names());
  const seen = new Set();
  const blobs = () => readdirSync(join(stack.folder, 'blobs'), { recursive: true });
  stack.sandbox.faults.add({
    kind: 'refuse',
    when({ method, body }) {
      for (const name of names()) seen.add(name);
      if (method === 'checkinMap') for (const key of blobs()) if (key.includes('/map-')) seen.add(`blob ${key}`);
      if (method === 'checkinDocEnd') seen.add(`document ${body.sord.guid}`);
      if (method === 'processTrees') seen.add(`copy ${body.procInfo.desc}`);
      return false;
    },
  });
  const { sord, status } = await work();
  const all = [...new Set([...seen, ...names()])].filter((name) => !before.has(name));
  database.close();
  expect(status).toMatch(/^filed/);
  const [, key] = all.find((name) => /^lease [\da-f]/.test(name)).split(' ');
  const shorten = (name) =>
    name
      .replace(sord.guid, '<object>')
      .replace(key, '<key>')
      .replace(/(workflow|workflows-of)\/\d+$/, '$1/<id>');
  const short = all.map(shorten).sort();
  const isAdded = (name) =>
    /^lease <object>|^receipt <key> (baseline|origin|conversions|copy-job|written)$|created-with-mask$|\/workflow(s-of|-start)\//.test(
      name,
    );
  return { sord, key, names: short.filter((name) => !isAdded(name)), added: short.filter(isAdded) };
}

function file(name) {
  const { fields, attachments } = SCENARIOS[name].submission(keys[name]);
  return namesUsedBy(() => stack.file(name, fields, { id: `stored-${name}`, attachments }));
}

test('a CREATE uses the GUIDs, receipts, leases and blob keys of 0.1.0', async () => {
  const { sord, added, ...stored } = await file('create');
  expect(sord.guid).toBe('(43D9A665-C0C5-C06B-7420-B7654D71961D)');
  // These have been added since.
  expect(added).toEqual([
    'lease <object> map/formdata/blob',
    'lease <object> map/objekte/string',
    'lease <object> object',
    'receipt <key> baseline',
    'receipt <object> <key>/workflow-start/sent',
    'receipt <object> <key>/workflows-of/<id>',
    'receipt <object> created-with-mask',
  ]);
  expect(stored).toEqual({
    key: 'c09a97445e83c4363172fadc935cd9330c9b454ff78c1c6ac817fe78064c1e13',
    names: [
      'blob submissions/ZGVmYXVsdA/c3VibWlzc2lvbi9zdG9yZWQtY3JlYXRl/map-a898d22eeb5e89b046dd24f80f9ac76ad8c935975e012368f0fe3f6eb5c6cc14',
      'document (89ABAD27-B6B5-BD17-BC0F-C7C0AC8CBB20)',
      'document (AB730128-5E1F-D311-1280-F69CB4C8E728)',
      'lease <key> attachment/0',
      'lease <key> attachment/1',
      'lease <key> attributes',
      'lease <key> folder',
      'lease <key> map/formdata/blob',
      'lease <key> map/objekte/string',
      'lease <key> workflow',
      'receipt <key> accepted',
      'receipt <object> <key>/setAttributes/361d97e43b62861cf5f1c5d3e94c096b0c190bf483295fbb1b13114786328717',
      'receipt <object> <key>/setMask/e404c158c20fc9e2853accd66b80259a0d8e90a1b62ab2723d6503d98363f263',
      'receipt <object> <key>/workflow',
      'receipt <object> <key>/workflows-before/410addcc4741c60366ce718062c5435147ca59b4727ad4feced2f4f377e81f08',
      'receipt <object> <key>/writeMapFields/4e1a399fed116c4aed3012991a162407dab8acdd4bf4055311d2adb6b4428096',
      'receipt <object> <key>/writeMapFields/e5d056c0c755cf8ef84dc4ca5cdd732586cccd5d69ec2c930a347799e1d57f34',
      'receipt <object> workflow/<id>',
    ],
  });
});

test('a copy uses those of 0.1.0', async () => {
  expect(await file('copy')).toMatchObject({
    key: 'f6afe14166f3e1afd8f215eed720a0e1218e6d617d590ae8308f502bafd3b1d2',
    names: [
      'blob submissions/ZGVmYXVsdA/c3VibWlzc2lvbi9zdG9yZWQtY29weQ/map-a898d22eeb5e89b046dd24f80f9ac76ad8c935975e012368f0fe3f6eb5c6cc14',
      // 0.1.0 had blanks for the hyphens. copy.test.ts shows that its trees are still found.
      'copy Pilcrow-copy-f6afe14166f3e1afd8f215eed720a0e1',
      'document (4CA0DE88-6307-2808-48D9-4FA85587CD4F)',
      'document (9942F1BF-FBE5-A884-AAE9-91D4FE8EE53E)',
      'lease <key> attachment/0',
      'lease <key> attachment/1',
      'lease <key> attributes',
      'lease <key> copy-name',
      'lease <key> folder',
      'lease <key> map/formdata/blob',
      'lease <key> map/objekte/string',
      'lease <key> mask',
      'lease <key> workflow',
      'receipt <key> accepted',
      'receipt <key> copy',
      'receipt <key> copy-begun',
      'receipt <object> <key>/setAttributes/361d97e43b62861cf5f1c5d3e94c096b0c190bf483295fbb1b13114786328717',
      'receipt <object> <key>/setMask/e404c158c20fc9e2853accd66b80259a0d8e90a1b62ab2723d6503d98363f263',
      'receipt <object> <key>/workflow',
      'receipt <object> <key>/workflows-before/410addcc4741c60366ce718062c5435147ca59b4727ad4feced2f4f377e81f08',
      'receipt <object> <key>/writeMapFields/4175f159c6331d6e2db115332e0dec9abc8f7d3decbc232dda00baf0ddf3bd6f',
      'receipt <object> <key>/writeMapFields/e5d056c0c755cf8ef84dc4ca5cdd732586cccd5d69ec2c930a347799e1d57f34',
      'receipt <object> workflow/<id>',
    ],
  });
});

test('an UPDATE uses those of 0.1.0', async () => {
  expect(await file('update')).toMatchObject({
    key: 'dd3adcacc0b0443cb9ce13872a287f8f0639fda42c8e6e2b39d5bde4de256b53',
    names: [
      'blob submissions/ZGVmYXVsdA/c3VibWlzc2lvbi9zdG9yZWQtdXBkYXRl/map-a898d22eeb5e89b046dd24f80f9ac76ad8c935975e012368f0fe3f6eb5c6cc14',
      'document (715657D8-321B-1CFC-5E91-18F476493799)',
      'document (8B1F96AD-BBEC-D1A3-5D26-4C950451B6C9)',
      'lease <key> attachment/0',
      'lease <key> attachment/1',
      'lease <key> attributes',
      'lease <key> map/formdata/blob',
      'lease <key> map/objekte/string',
      'lease <key> mask',
      'lease <key> move',
      'lease <key> rename',
      'lease <key> workflow',
      'receipt <key> accepted',
      'receipt <object> <key>/moveFolder/bd350a24d6380c3b81be9589eee055c7902188d776807e6e729af63f92dd1a07',
      'receipt <object> <key>/renameFolder/efde868351892fe9ea2c7fcf9d718b618966fd5986f2aa912821862c096e06a8',
      'receipt <object> <key>/setAttributes/361d97e43b62861cf5f1c5d3e94c096b0c190bf483295fbb1b13114786328717',
      'receipt <object> <key>/setMask/e404c158c20fc9e2853accd66b80259a0d8e90a1b62ab2723d6503d98363f263',
      'receipt <object> <key>/workflow',
      'receipt <object> <key>/workflows-before/7ebfdf9e13fe3ee8aed7e981bab8909e2c2d5d4b8be296de1e47ecca1bfcbee8',
      'receipt <object> <key>/writeMapFields/09a3e94c98cf29c90961b7a9008a8c6199429d838a86ba91cab825220377a6b4',
      'receipt <object> <key>/writeMapFields/e5d056c0c755cf8ef84dc4ca5cdd732586cccd5d69ec2c930a347799e1d57f34',
      'receipt <object> workflow/<id>',
    ],
  });
});

test('a DELETE uses those of 0.1.0', async () => {
  expect(await file('delete')).toMatchObject({
    key: '39363d30eea2c9b5cf8b951b08f33a946d40597e6a673407230c30908d6d7e5d',
    names: [
      'lease <key> delete',
      'receipt <key> accepted',
      'receipt <object> <key>/deleteSord/f430e673d93ac3f880c8b552c72b8d1e23c514e35f65d778f856f6f67f1263b8',
    ],
  });
});

test('numbers, ingredients and ignored fields enter the name of a receipt as in 0.1.0', async () => {
  const fields = { key: keys.typed, AMOUNT: 1.5, DAY: '2026-03-09', COLOUR: 'red' };
  expect(await namesUsedBy(() => stack.file('typed', fields, { id: 'stored-typed' }))).toMatchObject({
    key: 'fc2d60a8f5bca1e628735fcfb6d9860ee452b5d3f92bcbe5027cf09f50e38b60',
    names: [
      'lease <key> attributes',
      'lease <key> mask',
      'receipt <key> accepted',
      'receipt <object> <key>/setAttributes/d6fa77b7608bbbc80f72701d2154444560ee73d6af21e1d39973d2793fd32097',
      'receipt <object> <key>/setMask/e404c158c20fc9e2853accd66b80259a0d8e90a1b62ab2723d6503d98363f263',
    ],
  });
});

test('the keys that an earlier run has written enter the name of a receipt as in 0.1.0', async () => {
  await stack.file('typed', { key: keys.retried, AMOUNT: 2, COLOUR: 'red' }, { id: 'stored-retried' });
  expect(await namesUsedBy(() => stack.client.retry('stored-retried'))).toMatchObject({
    key: 'fe57545b7c865ec97a78ee8474ae040131e036c89d25e5f65198183a092cec65',
    names: [
      'lease <key> attributes',
      'receipt <object> <key>/setAttributes/004e68606419c0616ef4b6d55699b389ffb739bd33c6b11a8b1c937941cb597f',
    ],
  });
});
