import { randomUUID } from 'node:crypto';
import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import Sqlite from 'libsql';
import { afterEach, describe, expect, test } from 'vitest';
import { runCli } from '../support/cli';
import { blobFolderOf, clientWithOtherStore, keysIn, sha256, stopWorkers, storeUnder } from '../support/files';
import { lacksPostgres, usePostgres } from '../support/postgres';
import { codesOf, EXPENSE, textFile, useStack } from '../support/stack';

const stack = useStack();
const attachments = [textFile('a.txt'), textFile('b.txt')];
const expense = (rest) => {
  const id = randomUUID();
  return { id, form: 'newExpense', fields: { ...EXPENSE, SUBJECT: id }, attachments, ...rest };
};
const file = async (submission, client = stack.client) => client.wait((await client.submit(submission)).id);
const stored = () => keysIn(blobFolderOf(stack));
const pathOf = async (position) =>
  join(
    blobFolderOf(stack),
    (await stored()).find((key) => key.endsWith(`-${position}`)),
  );
const deny = (method, rest) =>
  stack.sandbox.faults.add({ kind: 'fail-before', code: 5024, method, times: Infinity, ...rest });
const objectsOf = ({ id }) => stack.sandbox.snapshot().filter(({ path }) => path.includes(id));

async function expectFiled(report) {
  expect(report.status).toBe('filed');
  const documents = stack.children(report.sord.id).sort((a, b) => a.name.localeCompare(b.name));
  expect(documents).toMatchObject(attachments.map(({ content }) => ({ versions: [{ sha256: sha256(content) }] })));
  expect(await stored()).toEqual([]);
}

afterEach(() =>
  Promise.all(
    ['submissions', 'uploads'].map((name) => rm(join(blobFolderOf(stack), name), { recursive: true, force: true })),
  ),
);

describe('validate', () => {
  test('blocks before any write when the files went to another store, and names both stores', async () => {
    const other = await clientWithOtherStore(stack);
    const submission = expense();
    const report = await file(submission, other.client);
    expect(report).toMatchObject({ status: 'blocked', errors: [{ step: 'validate', code: 'blob-missing' }] });
    for (const part of ['"a.txt"', '"b.txt"', blobFolderOf(stack), other.folder])
      expect(report.errors[0].message).toContain(part);
    expect(objectsOf(submission)).toEqual([]);
  });

  test('blocks for a file of another size', async () => {
    const submission = expense({ attachments: [{ ...(await storeUnder(stack, 'uploads/a', 'four')), size: 5 }] });
    expect(await file(submission)).toMatchObject({
      status: 'blocked',
      errors: [{ step: 'validate', code: 'blob-corrupt' }],
    });
    expect(objectsOf(submission)).toEqual([]);
  });

  test('rejects faulty content first', async () => {
    const { client } = await clientWithOtherStore(stack);
    expect((await file(expense({ fields: {} }), client)).status).toBe('rejected');
  });

  test('does not miss a file that is in ELO, even without its receipt', async () => {
    const fault = deny('checkinDocEnd', { when: ({ body }) => body.sord.name === 'b' });
    const { id, status } = await file(expense());
    expect([status, (await stored()).length]).toEqual(['filed-with-warnings', 1]);
    fault.remove();
    const database = new Sqlite(join(stack.folder, 'pilcrow.db'));
    database.exec("pragma busy_timeout = 10000; delete from receipts where name = 'accepted'");
    database.close();
    await expectFiled(await stack.client.retry(id));
  });
});

describe('submitting again', () => {
  test('to the right store restores the files, also from streams, and the submission goes on', async () => {
    const submission = expense();
    await file(submission, (await clientWithOtherStore(stack)).client);
    const streams = attachments.map(({ name, content }) => ({ name, content: Readable.from([content]) }));
    expect(await stack.client.submit({ ...submission, attachments: streams })).toEqual({
      id: submission.id,
      isNew: false,
    });
    await expectFiled(await stack.client.wait(submission.id));
  });

  test('twice at once files it once', async () => {
    const submission = expense();
    await file(submission, (await clientWithOtherStore(stack)).client);
    const [report] = await Promise.all([file(submission), file(submission)]);
    await expectFiled(report);
  });

  test('to a wrong store leaves it blocked, keeps the first copies and adds none', async () => {
    const [first, second] = [await clientWithOtherStore(stack), await clientWithOtherStore(stack)];
    const submission = expense();
    await file(submission, first.client);
    const keys = await keysIn(first.folder);
    for (const { client } of [first, second])
      expect(codesOf((await file(submission, client)).errors)).toEqual(['blob-missing']);
    expect([keys.length, await keysIn(first.folder), await keysIn(second.folder)]).toEqual([2, keys, []]);
    await expectFiled(await file(submission));
  });

  test('leaves nothing behind while it runs or once it is filed', async () => {
    const other = await clientWithOtherStore(stack);
    const gate = stack.sandbox.faults.hold({ method: 'checkinSord' });
    const submission = expense();
    await stack.client.submit(submission);
    await gate.arrived();
    const keys = await stored();
    for (const client of [stack.client, other.client]) await client.submit(submission);
    expect([await stored(), await keysIn(other.folder)]).toEqual([keys, []]);
    await gate.release();
    await stack.client.wait(submission.id);
    await other.client.submit(submission);
    await expectFiled(await file(submission));
    expect(await keysIn(other.folder)).toEqual([]);
  });

  test.each([
    ['missing', (path) => rm(path), 'blob-missing'],
    ['corrupt', (path) => writeFile(path, 'CONTENT OF B.TXT'), 'blob-corrupt'],
  ])('restores a file that its upload found %s', async (_, damage, code) => {
    const gate = stack.sandbox.faults.hold({ method: 'checkinSord' });
    const submission = expense();
    await stack.client.submit(submission);
    await gate.arrived();
    await damage(await pathOf(1));
    await gate.release();
    const { errors } = await stack.client.wait(submission.id);
    expect(errors).toMatchObject([{ step: 'uploadAttachment', code, subject: 'b.txt' }]);
    await expectFiled(await file(submission));
  });

  test('restores only what is not in ELO, and leaves another cause to the operator', async () => {
    const fault = deny('checkinDocEnd', { when: ({ body }) => body.sord.name === 'b' });
    const submission = expense();
    const before = await file(submission);
    const keys = await stored();
    await rm(await pathOf(1));
    fault.remove();
    expect(await file(submission)).toEqual(before);
    expect(await stored()).toEqual(keys);
    await expectFiled(await stack.client.retry(submission.id));
  });

  test('does not undo an abandon', async () => {
    const submission = expense();
    await file(submission, (await clientWithOtherStore(stack)).client);
    const abandoned = await stack.client.abandon(submission.id);
    expect(await file(submission)).toEqual(abandoned);
    await expectFiled(await stack.client.retry(submission.id));
  });

  test('goes on once a caller has stored its own file, under the same key or another', async () => {
    for (const key of ['uploads/first', 'uploads/second']) {
      const reference = { name: 'scan.pdf', key: 'uploads/first', size: 4, sha256: sha256('scan') };
      const submission = expense({ attachments: [reference] });
      expect((await file(submission)).status).toBe('blocked');
      expect((await file({ ...submission, attachments: [await storeUnder(stack, key, 'scan')] })).status).toBe('filed');
    }
    expect(await stored()).toEqual(['uploads/second']);
  });

  test('works on the command line', async () => {
    const { id, fields } = expense();
    await writeFile(join(stack.folder, 'data.json'), JSON.stringify(fields));
    for (const { name, content } of attachments) await writeFile(join(stack.folder, name), content);
    const args = ['submit', 'newExpense', '--id', id, '--data', 'data.json', '--attach', 'a.txt', '--attach', 'b.txt'];
    const wrong = await runCli(args, { cwd: stack.folder, env: { ...stack.env, PILCROW_DATA_DIR: '' } });
    expect(wrong.stdout).toContain(join(stack.folder, '.pilcrow', 'blobs'));
    expect(wrong.code).toBe(1);
    const right = await runCli([...args, '--json'], { cwd: stack.folder, env: stack.env });
    await expectFiled(JSON.parse(right.stdout));
  });

  test('works while no worker runs, for one that is blocked and one that has not started', async () => {
    const { client } = await clientWithOtherStore(stack);
    const [blocked, unstarted] = [expense(), expense()];
    await file(blocked, client);
    await stopWorkers(stack);
    await client.submit(unstarted);
    await Promise.all([blocked, unstarted].map((submission) => stack.client.submit(submission)));
    await stack.addWorker();
    for (const { id } of [blocked, unstarted]) await stack.handle(id).result();
    for (const { id } of [blocked, unstarted]) await expectFiled(await stack.client.report(id));
  });
});

describe.skipIf(lacksPostgres())('on PostgreSQL', () => {
  const newDatabase = usePostgres();
  const onPostgres = useStack(async () => ({ env: { PILCROW_DATABASE: await newDatabase() } }));
  let drawn = 0;
  // Scattered characters, since PostgreSQL compresses a repeated one until it fits an index.
  const cjk = (length) =>
    Array.from({ length }, () =>
      String.fromCodePoint(0x4e00 + (Number.parseInt(sha256(`${drawn++}`).slice(0, 8), 16) % 20_000)),
    ).join('');

  test.each([
    ['1,000 CJK characters', cjk(1_000)],
    ['1,000 CJK characters in short parts', Array.from({ length: 100 }, () => cjk(9)).join('/')],
    ['a part of 300 bytes', `uploads/${cjk(100)}`],
    ['a NUL', 'uploads/a\0b'],
  ])('a key with %s is rejected', async (_, key) => {
    const report = await file(
      expense({ attachments: [{ name: 'a.txt', key, size: 1, sha256: sha256('a') }] }),
      onPostgres.client,
    );
    expect(report).toMatchObject({ status: 'rejected', errors: [{ code: 'blob-key-invalid' }] });
  });

  test('the longest key is filed', async () => {
    const key = Array.from({ length: 4 }, () => cjk(85)).join('/');
    const report = await file(expense({ attachments: [await storeUnder(onPostgres, key, 'scan')] }), onPostgres.client);
    expect([report.status, await keysIn(blobFolderOf(onPostgres))]).toEqual(['filed', []]);
  });
});
