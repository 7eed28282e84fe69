import { createHash, randomUUID } from 'node:crypto';
import { readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { connectToTemporal } from '../../adapters/temporal/connect';
import { identifyInstallation } from '../../adapters/temporal/installation';
import { resolveTemporal } from '../../adapters/temporal/settings';
import { connect } from '../../client';
import { startTemporal } from '../../sandbox/temporal';
import { claimStores } from '../../worker/ownership';
import { inspectStores } from '../../worker/ownership/inspect';
import { runCli } from '../support/cli';
import { contentOfStores, removeMarks } from '../support/ownership';
import { lacksPostgres, usePostgres } from '../support/postgres';
import { EXPENSE, textFile, useStack } from '../support/stack';

const naming = (...names) => ({ message: expect.stringMatching(new RegExp(names.join('.*'), 's')) });

/** Its file stays in the blob store. */
async function blockOne(stack) {
  stack.sandbox.faults.add({ kind: 'fail-before', method: 'checkinSord', code: 5024 });
  const { id, status } = await stack.file('newExpense', EXPENSE, { attachments: [textFile('a.txt')] });
  expect(status).toBe('blocked');
  return id;
}

async function clientWith(stack, env) {
  const client = await connect({ env: { ...stack.env, ...env } });
  onTestFinished(() => client.close());
  return client;
}

describe('the stores of an installation', () => {
  const stack = useStack();
  let second;
  beforeAll(async () => {
    second = await startTemporal({ allowDownload: false });
  });
  afterAll(() => second?.close());

  test.each([
    ['blob store', 'PILCROW_BLOBS', 'blobs'],
    ['database', 'PILCROW_DATABASE', 'pilcrow.db'],
  ])('a %s is refused to another task queue and another Temporal, with both names', async (kind, variable, name) => {
    const { TEMPORAL_ADDRESS: address, PILCROW_TASK_QUEUE: queue } = stack.env;
    const before = await contentOfStores(stack.folder);
    const elsewhere = join(stack.folder, randomUUID());
    const env = { ...stack.env, PILCROW_DATA_DIR: elsewhere, [variable]: join(stack.folder, name) };
    await expect(stack.addWorker({ env, taskQueue: 'staging' })).rejects.toMatchObject(
      naming(`The ${kind} ${env[variable]} belongs to`, queue, 'but this is', '"staging"', variable),
    );
    await expect(stack.addWorker({ env, address: second.address })).rejects.toMatchObject(
      naming(queue, address, 'but this is', queue, second.address),
    );
    expect(await contentOfStores(stack.folder)).toEqual(before);
    await expect(readdir(elsewhere)).rejects.toMatchObject({ code: 'ENOENT' });
  });

  test("another installation's client puts no file into the blob store", async () => {
    const client = await clientWith(stack, { PILCROW_TASK_QUEUE: 'staging' });
    const submission = { id: randomUUID(), form: 'newExpense', fields: EXPENSE, attachments: [textFile('a.txt')] };
    await expect(client.submit(submission)).rejects.toMatchObject(naming(stack.client.taskQueue, '"staging"'));
    await expect(client.report(submission.id)).rejects.toMatchObject({ name: 'SubmissionNotFoundError' });
    expect(await stack.blobs()).toEqual([]);
  });

  test('"unfiled" refuses them for another Temporal, to which every file would look left over', async () => {
    const env = { ...stack.env, TEMPORAL_ADDRESS: second.address };
    expect(await runCli(['unfiled', '-c', stack.configFile], { env })).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('belongs to'),
    });
  });

  test('the mark cannot be filed, and so removed, as an attachment', async () => {
    const folder = join(stack.folder, 'blobs', '.installation');
    const [name] = await readdir(folder);
    const content = await readFile(join(folder, name));
    const sha256 = createHash('sha256').update(content).digest('hex');
    const attachments = [{ key: `.installation/${name}`, name: 'a.txt', size: content.length, sha256 }];
    const { errors, warnings } = await stack.file('newExpense', EXPENSE, { attachments });
    expect([...errors, ...warnings]).toMatchObject([{ message: expect.stringContaining("Pilcrow's own") }]);
    expect(await readdir(folder)).toEqual([name]);
  });

  test('"adopt" takes them to another Temporal, and the former owner no longer sweeps them', async () => {
    const env = { ...stack.env, TEMPORAL_ADDRESS: second.address };
    const adopt = (...flags) => runCli(['adopt', '-c', stack.configFile, ...flags], { env });
    expect(await adopt()).toMatchObject({
      code: 2,
      stdout: expect.stringContaining(stack.env.TEMPORAL_ADDRESS),
      stderr: expect.stringContaining('--yes'),
    });
    await expect(stack.addWorker({ env })).rejects.toThrow(/belongs to/);
    expect((await adopt('--yes')).code).toBe(0);

    const client = await clientWith(stack, env);
    const { id } = await client.submit({ form: 'newExpense', fields: EXPENSE, attachments: [textFile('a.txt')] });
    const sweep = { workflowId: randomUUID(), taskQueue: stack.client.taskQueue, args: [0] };
    await expect(stack.temporal.workflow.execute('sweep', sweep)).rejects.toMatchObject({
      cause: { cause: { type: 'foreign-store' } },
    });
    const worker = await stack.addWorker({ env });
    onTestFinished(() => worker.shutdown());
    expect((await client.wait(id)).status).toBe('filed');
  });
});

describe('stores without a mark', () => {
  const stack = useStack();

  test("are adopted by two workers at once, but not by another task queue's", async () => {
    const id = await blockOne(stack);
    await stack.workers[0].shutdown();
    await removeMarks(stack.folder);
    const before = await contentOfStores(stack.folder);
    for (const variable of ['PILCROW_BLOBS', 'PILCROW_DATABASE']) {
      const env = { ...stack.env, [variable]: join(stack.folder, variable) };
      await expect(stack.addWorker({ env, taskQueue: 'staging' })).rejects.toMatchObject(
        naming(stack.client.taskQueue, '"staging"'),
      );
    }
    expect(await contentOfStores(stack.folder)).toEqual(before);

    await Promise.all([stack.addWorker(), stack.addWorker()]);
    expect((await stack.client.retry(id)).status).toBe('filed');
    const stores = await inspectStores({
      blobs: join(stack.folder, 'blobs'),
      database: join(stack.folder, 'pilcrow.db'),
    });
    expect(stores).toMatchObject(Array(2).fill({ owners: [{ taskQueue: stack.client.taskQueue }] }));
  });

  test('a damaged mark is named, and not taken for none', async () => {
    const folder = join(stack.folder, 'blobs', '.installation');
    const [name] = await readdir(folder);
    await writeFile(join(folder, name), '{');
    await expect(stack.addWorker()).rejects.toThrow(`${name} is damaged`);
  });

  describe.skipIf(lacksPostgres())('claimed by two installations at once', () => {
    const newDatabase = usePostgres();

    test.each(['blobs', 'database'])('%s never go to both, and the loser leaves no mark', async (shared) => {
      const temporal = await connectToTemporal(resolveTemporal({ env: stack.env }));
      onTestFinished(() => temporal.connection.close());
      const newStorage = async () => ({ blobs: join(stack.folder, randomUUID()), database: await newDatabase() });
      const one = await newStorage();
      const storages = [one, { ...(await newStorage()), [shared]: one[shared] }];
      const rivals = await Promise.all(['a', 'b'].map((queue) => identifyInstallation(temporal, 'here', queue)));
      const claims = await Promise.allSettled(rivals.map((ours, at) => claimStores(temporal, ours, storages[at])));

      const lost = claims.findIndex(({ status }) => status === 'rejected');
      expect(claims[lost]?.reason.message).toContain('belongs to');
      const owners = (await inspectStores(storages[lost])).flatMap((store) => store.owners);
      expect(owners).not.toContainEqual(rivals[lost]);
    });
  });
});

describe('a submission id', () => {
  const stack = useStack();
  const staging = () => ({ PILCROW_TASK_QUEUE: 'staging', PILCROW_BLOBS: join(stack.folder, 'staging') });

  test('is refused on a second task queue by every call, naming the first', async () => {
    const client = await clientWith(stack, staging());
    const submission = { form: 'newExpense', fields: EXPENSE, attachments: [textFile('a.txt')] };
    const filed = await stack.file('newExpense', EXPENSE, submission);
    const blocked = await blockOne(stack);
    const refusal = { name: 'ForeignSubmissionError', ...naming(stack.client.taskQueue, '"staging"') };
    for (const id of [filed.id, blocked]) {
      await expect(client.submit({ id, ...submission })).rejects.toMatchObject(refusal);
      for (const call of ['report', 'wait', 'historyUrl', 'retry', 'skip', 'abandon'])
        await expect(client[call](id), call).rejects.toMatchObject(refusal);
    }
    expect(await readdir(join(stack.folder, 'staging'))).toEqual([]);
    const report = await stack.client.report(blocked);
    expect([report.status, report.lastCommand]).toEqual(['blocked', undefined]);
    expect(await runCli(['status', filed.id], { env: { ...stack.env, ...staging() } })).toMatchObject({
      code: 1,
      stdout: '',
      stderr: expect.stringContaining(stack.client.taskQueue),
    });
  });

  test('is free for any task queue after a rejection', async () => {
    const { id } = await stack.file('onlyInStaging', {});
    const client = await clientWith(stack, staging());
    expect(await client.submit({ id, form: 'onlyInStaging', fields: {} })).toEqual({ id, isNew: true });
    await stack.handle(id).terminate();
  });
});
