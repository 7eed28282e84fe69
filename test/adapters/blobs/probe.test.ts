import { existsSync, readdirSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createReadinessCheck, probeBlobStore, removeOldProbes } from '../../../adapters/blobs/probe';
import { folderStore, keysOf } from './helpers';

// Permissions do not stop root, and mounting needs privileges, so the system's refusal is played here.
const disk = vi.hoisted(() => ({ isReadOnly: false }));
vi.mock('node:fs/promises', async (original) => {
  const fs = await original();
  const refusal = () => Object.assign(new Error('EROFS: read-only file system, mkdir'), { code: 'EROFS' });
  return { ...fs, mkdir: (...args) => (disk.isReadOnly ? Promise.reject(refusal()) : fs.mkdir(...args)) };
});

test('probes may overlap, and leave nothing behind', async () => {
  const { store, root } = await folderStore();
  const check = createReadinessCheck(store);
  await Promise.all([probeBlobStore(store), probeBlobStore(store), check(), check(), check()]);
  expect(readdirSync(root)).toEqual([]);
});

test('a read-only folder fails, with the store and the cause', async () => {
  const { store, root } = await folderStore();
  const check = createReadinessCheck(store);
  await check();
  disk.isReadOnly = true;
  onTestFinished(() => void Object.assign(disk, { isReadOnly: false }));
  await expect(check()).rejects.toThrow(`Cannot write to the blob store ${root}: EROFS: read-only file system`);
});

test('a folder that is gone fails, and is not created again', async () => {
  const { store, root } = await folderStore();
  rmSync(root, { recursive: true });
  await expect(probeBlobStore(store)).rejects.toThrow(`the blob store ${root}: the folder does not exist.`);
  expect(existsSync(root)).toBe(false);
  writeFileSync(root, '');
  await expect(store.put('a/b', Buffer.from('x'))).rejects.toThrow(`the blob store ${root}: it is a file`);
});

test.each([
  ['read from', { open: async () => Readable.from([Buffer.from('other')]) }],
  ['list', { async *list() {} }],
  ['delete from', { async remove() {} }],
])('a store that only pretends fails: cannot %s it', async (action, pretence) => {
  const { store, root } = await folderStore();
  await expect(probeBlobStore({ ...store, ...pretence })).rejects.toThrow(`Cannot ${action} the blob store ${root}`);
});

test('the probe of a killed process is removed once it is old', async () => {
  const { store, root } = await folderStore();
  for (const name of ['old', 'new']) await store.put(`.probes/${name}`, Buffer.from(name));
  utimesSync(join(root, '.probes/old'), 0, 0);
  await removeOldProbes(store);
  expect(await keysOf(store, '.probes/')).toEqual(['.probes/new']);
});
