import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startSandbox } from '../../../sandbox/elo';
import { ALL, client, SEED, scratchFolder, start } from './helpers';

test('a restart keeps objects and ids, and takes users and masks from the new seed', async () => {
  const dataDir = scratchFolder();
  const first = await start({ dataDir });
  await first.call('startWorkFlow', { templFlowId: 'Review', flowName: 'Flow', objId: 2 });
  const id = await first.create({ name: 'Boxed', objKeys: [{ id: 1, data: ['9'] }] }, 'BOX');
  const [snapshot, sord] = [first.sandbox.snapshot(), await first.read(id)];
  await first.sandbox.close();

  const masks = [{ name: 'NEW' }, { name: 'BOX', fields: ['EXTRA', 'NO'] }];
  const second = await start({ dataDir, seed: { ...SEED, masks, objects: [{ path: '¶Ignored' }] } });
  expect(second.sandbox.snapshot()).toEqual(snapshot);
  expect(await second.read(id)).toMatchObject({
    mask: sord.mask,
    objKeys: [{ id: 2, name: 'EXTRA' }, sord.objKeys[1]],
  });
  expect(await second.create({ name: 'Next' }, 'NEW')).toBe(id + 1);
  await expect(second.create({ name: 'Gone' }, 'CONTRACT')).rejects.toThrow('5023');
});

test('a seed that fails leaves the archive empty, and two sandboxes cannot share a folder', async () => {
  const dataDir = scratchFolder();
  const objects = [{ path: '¶Half' }, { path: '¶Bad', mask: 'NONE' }];
  await expect(startSandbox({ dataDir, seed: { ...SEED, objects } })).rejects.toThrow('NONE');
  expect((await start({ dataDir })).paths()[0]).toBe('¶Template');
  await expect(startSandbox({ dataDir, seed: SEED })).rejects.toThrow('another sandbox is using it');
});

test('what was answered survives SIGKILL', async () => {
  const dataDir = scratchFolder();
  const script = `require('./sandbox/elo').startSandbox(JSON.parse(process.argv[1])).then(({ url }) => console.log(url))`;
  const child = spawn(
    process.execPath,
    ['--require', 'tsx/cjs', '-e', script, JSON.stringify({ seed: SEED, dataDir })],
    {
      cwd: join(__dirname, '../../..'),
      stdio: ['ignore', 'pipe', 'inherit'],
    },
  );
  onTestFinished(() => void child.kill('SIGKILL'));
  const elo = client(String(await once(child.stdout, 'data')).trim());
  await expect(startSandbox({ dataDir, seed: SEED })).rejects.toThrow('another sandbox is using it');
  const document = { docs: [{ ext: 'txt', fileData: { data: 'a2VwdA==' } }] };
  const { objId } = await elo.call('checkinDocEnd', { sord: await elo.newDocument('Kept'), sordZ: ALL, document });
  child.kill('SIGKILL');
  await once(child, 'exit');

  const { read } = await start({ dataDir });
  expect(await (await fetch((await read(objId)).docVersion.url)).text()).toBe('kept');
});

const OLD = join(__dirname, 'data-0.1.0');
const oldSnapshot = () => JSON.parse(readFileSync(join(OLD, 'snapshot.json'), 'utf8'));

test.each([
  ['its own seed', join(OLD, 'seed.yml')],
  ['a seed without its masks', { users: SEED.users }],
])('a data folder of 0.1.0 opens with %s', async (_, seed) => {
  const dataDir = scratchFolder();
  cpSync(join(OLD, 'data'), dataDir, { recursive: true });
  const { sandbox, call, read, update, create, anna } = await start({ dataDir, seed });
  const expected = oldSnapshot().map((object) => (object.mask === 'MODERN' ? { ...object, aspects: {} } : object));
  expect(sandbox.snapshot()).toEqual(expected);
  expect(await (await fetch((await read(3)).docVersion.url)).text()).toBe('Payable in 30 days.');
  expect(await read(4)).toMatchObject({ lockName: 'anna', lockIdSord: 2, lockIdDoc: 2 });
  await anna.update(2);
  await update(5);
  expect(sandbox.snapshot()).toEqual(expected);
  await create({ name: 'Next' }, 'Ordner');
  const children = await call('findFirstSords', { findInfo: { findChildren: { parentId: 1 } }, max: 9, sordZ: {} });
  expect(children.ids).toEqual(['2', '4', '5', '6']);
});

test('a seed of 0.1.0 gives the objects that it gave then', async () => {
  const { sandbox } = await start({ seed: join(OLD, 'seed.yml') });
  const content = ({ path, mask, attributes, access, lockedBy }) => ({ path, mask, attributes, access, lockedBy });
  expect(sandbox.snapshot().map(content)).toEqual(oldSnapshot().map(content));
});

test('a restart keeps aspects, attachments, notes and single locks', async () => {
  const dataDir = scratchFolder();
  const masks = [{ name: 'M', generation: 2, aspects: [{ name: 'A', fields: [{ key: 'N', type: 'integer' }] }] }];
  const extras = { notes: ['Seen'], attachment: { name: 'a.txt', text: 'kept' }, lockedBy: 'anna', lock: 'document' };
  const seed = { ...SEED, masks, objects: [{ path: '¶X', mask: 'M', aspects: { A: { N: 1 } }, ...extras }] };
  const first = await start({ dataDir, seed });
  const [snapshot, sord] = [first.sandbox.snapshot(), await first.read(2)];
  await first.sandbox.close();
  const { sandbox, call, read } = await start({ dataDir, seed });
  expect([sandbox.snapshot(), await read(2)]).toEqual([snapshot, sord]);
  const { document } = await call('checkoutDoc', { objId: 2, editInfoZ: { bset: 128 } });
  expect(await (await fetch(document.atts[0].url)).text()).toBe('kept');
});
