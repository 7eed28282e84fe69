import { randomUUID } from 'node:crypto';
import { mkdir, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, inject, test } from 'vitest';
import { runCli, spawnCli } from '../support/cli';
import { contentOfStores, removeMarks } from '../support/ownership';
import { EXPENSE, example, textFile, useStack } from '../support/stack';

const stack = useStack();
const newFolder = () => join(stack.folder, randomUUID());

/** Runs `dev` until it is ready or refuses, then `use`, and stops it. */
async function dev(env, { flags = [], use } = {}) {
  const options = {
    cwd: join(stack.folder, 'blobs'),
    env: { PILCROW_TEMPORAL_BIN: inject('temporal').binary, ...env },
  };
  const child = spawnCli(['dev', '--temporal-port', '0', '--ui-port', '0', '--elo-port', '0', ...flags], options);
  let hasEnded = false;
  child.ended.then(() => (hasEnded = true));
  await expect.poll(() => hasEnded || child.output.stdout.includes('Pilcrow is ready')).toBe(true);
  if (hasEnded) return child.ended;
  const [, address] = /^Temporal +(\S+:\d+)$/m.exec(child.output.stdout);
  await use?.((args) => runCli(args, { env: { ...env, TEMPORAL_ADDRESS: address } }));
  return child.stop('SIGINT');
}
const refusal = (pattern) => ({ code: 2, stderr: expect.stringMatching(pattern) });

test("dev leaves a real installation's stores alone, with or without a mark", { timeout: 180_000 }, async () => {
  stack.sandbox.faults.add({ kind: 'fail-before', method: 'checkinSord', code: 5024 });
  const { id } = await stack.file('newExpense', EXPENSE, { attachments: [textFile('a.txt')] });
  await stack.workers[0].shutdown();
  const blobs = { PILCROW_DATA_DIR: newFolder(), PILCROW_BLOBS: join(stack.folder, 'blobs') };
  const database = { PILCROW_DATA_DIR: newFolder(), PILCROW_DATABASE: join(stack.folder, 'pilcrow.db') };
  expect(await dev(blobs)).toMatchObject(
    refusal(`belongs to .*${stack.client.taskQueue}.* but this is "pilcrow dev" in`),
  );

  await removeMarks(stack.folder);
  const before = await contentOfStores(stack.folder);
  expect(await dev(blobs)).toMatchObject(refusal(`The blob store .*${id}`));
  expect(await dev(database)).toMatchObject(refusal(`The database .*${id}`));
  expect(await dev({ PILCROW_DATA_DIR: stack.folder })).toMatchObject(refusal(id));
  expect(await contentOfStores(stack.folder)).toEqual(before);
});

test('dev takes an empty store outside its folder only when told to, since it may be that of an idle installation', async () => {
  const env = { PILCROW_DATA_DIR: newFolder(), PILCROW_BLOBS: newFolder() };
  await mkdir(env.PILCROW_BLOBS);
  expect(await dev(env)).toMatchObject(refusal('has no mark.*pilcrow dev --adopt'));
  expect(await readdir(env.PILCROW_BLOBS)).toEqual([]);
  expect((await dev(env, { flags: ['--adopt'] })).code).toBe(0);
});

test("dev keeps its own folder, from 0.1.0 and after Temporal's file is deleted", { timeout: 180_000 }, async () => {
  const env = { PILCROW_DATA_DIR: newFolder() };
  const submit = ['submit', 'newExpense', '--data', example('expense.json'), '--attach', example('user.json')];
  const use = async (pilcrow) => expect((await pilcrow(submit)).code).toBe(0);
  expect((await runCli(['shared', 'set', 'rate', '1'], { env, cwd: join(stack.folder, 'blobs') })).code).toBe(0);
  expect((await dev(env, { use })).code).toBe(0);

  await removeMarks(env.PILCROW_DATA_DIR);
  expect((await dev(env)).code).toBe(0);

  for (const suffix of ['', '-wal', '-shm'])
    await rm(join(env.PILCROW_DATA_DIR, `temporal.db${suffix}`), { force: true });
  expect((await dev(env, { use })).code).toBe(0);
});
