import { randomUUID } from 'node:crypto';
import { readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import Sqlite from 'libsql';
import { beforeEach, describe, expect, test } from 'vitest';
import { blobFolderOf as folderOfRun } from '../../contract/blob-keys';
import { runCli } from '../support/cli';
import { blobFolderOf, expire, keysIn, sha256, stopWorkers, storeUnder, sweep } from '../support/files';
import { until } from '../support/gates';
import { logLinesOf, spawnWorker } from '../support/pilcrow-process';
import { EXPENSE, form, textFile, useStack } from '../support/stack';

const stack = useStack({
  forms: [form('strict', { path: '¶Strict', folderName: 'x', mask: 'NOWHERE' }, [{ name: 'files', type: 'File' }])],
});
const deny = (method, rest) =>
  stack.sandbox.faults.add({ kind: 'fail-before', code: 5024, method, times: Infinity, ...rest });
const cli = (...args) =>
  runCli(['unfiled', '--config', stack.configFile, ...args], { env: stack.env, cwd: stack.folder });
const unfiled = async () => JSON.parse((await cli('--json')).stdout);
const namesOf = (files) => files.map(({ name }) => name).sort();
const read = (key) => readFile(join(blobFolderOf(stack), key), 'utf8');
/** The content of every blob. A file of these tests holds its own name. */
const contents = async () => (await Promise.all((await keysIn(blobFolderOf(stack))).map(read))).sort();
const withFiles = (...names) => ({ attachments: names.map((name) => textFile(name, name)) });

const rejected = (rest) => stack.file('newExpense', {}, rest);
const blocked = (rest) => stack.file('strict', {}, rest);
const abandoned = async (rest) => stack.client.abandon((await blocked(rest)).id);
async function refused(rest) {
  const fault = deny('checkinDocEnd', { when: ({ body }) => !body.sord.name.startsWith('filed') });
  return stack.file('newExpense', EXPENSE, rest).finally(() => fault.remove());
}

/** Runs are started and terminated while no worker runs. */
async function unseen(start) {
  await stopWorkers(stack);
  for (const id of await start()) await stack.handle(id).terminate();
  await stack.addWorker();
}

const isListedAs = (id, status) =>
  until(
    async () =>
      (await stack.temporal.workflow.count(`WorkflowId = "submission/${id}" AND ExecutionStatus = "${status}"`)).count,
  );

function forget(...rows) {
  const database = new Sqlite(join(stack.folder, 'pilcrow.db'));
  database.exec(`pragma busy_timeout = 10000; ${rows.map((some) => `delete from ${some}`).join('; ')}`);
  database.close();
}

beforeEach(async () => {
  for (const name of ['submissions', 'uploads'])
    await rm(join(blobFolderOf(stack), name), { recursive: true, force: true });
});

describe('once the history has expired', () => {
  test('the sweep removes only what is filed, rejected or abandoned, and the rest is listed', async () => {
    const own = (name) => storeUnder(stack, `uploads/${name}`, name, name);
    const reports = [
      await rejected(withFiles('rejected')),
      await rejected({ attachments: [await own('own-rejected')] }),
      await abandoned(withFiles('abandoned')),
      await refused(withFiles('filed', 'refused')),
      await refused({ attachments: [await own('own-refused')] }),
      await blocked(withFiles('cancelled')),
      await blocked(withFiles('terminated')),
    ];
    await stack.handle(reports[5].id).cancel();
    await stack.client.wait(reports[5].id);
    await stack.handle(reports[6].id).terminate();

    const gate = stack.sandbox.faults.hold({ method: 'startWorkFlow' });
    const late = await stack.submit('newExpense', EXPENSE, withFiles('filed-then-terminated'));
    await gate.arrived();
    await stack.handle(late).terminate();
    await gate.release();

    const login = deny('checkinDocEnd', { code: 1002 });
    const skipped = await stack.file('newExpense', EXPENSE, withFiles('skipped'));
    login.remove();
    await stack.client.skip(skipped.id);
    await rejected(withFiles('has-history'));

    const all = await contents();
    expect([await sweep(stack, 0), await unfiled(), await contents()]).toEqual([{ blobs: 0, submissions: 0 }, [], all]);
    await expire(stack, ...reports.map(({ id }) => id), late, skipped.id);
    const kept = ['cancelled', 'own-refused', 'refused', 'skipped', 'terminated'];
    const listed = await unfiled();
    expect(namesOf(listed)).toEqual(kept);
    expect(listed).toContainEqual(
      expect.objectContaining({
        id: reports[3].id,
        form: 'newExpense',
        name: 'refused',
        size: 7,
        sha256: sha256('refused'),
      }),
    );

    expect(await sweep(stack)).toEqual({ blobs: 0, submissions: 0 });
    expect(await sweep(stack, 0)).toMatchObject({ blobs: 4 });
    expect(await contents()).toEqual([...kept, 'has-history'].sort());
    expect([await sweep(stack, 0), await unfiled()]).toEqual([{ blobs: 0, submissions: 0 }, listed]);
  });

  test('a file stays whose hold has expired, although the submission was once abandoned', async () => {
    const { id } = await abandoned(withFiles('revived'));
    await stack.editConfig(({ submissions }) => Object.assign(submissions, { holdFor: '1s' }));
    await stack.client.retry(id);
    await expect(stack.handle(id).result()).rejects.toMatchObject({
      cause: { message: expect.stringContaining('holdFor') },
    });
    await stack.editConfig(({ submissions }) => delete submissions.holdFor);
    await stack.file('not configured, which makes the worker read its configuration', {});
    await expire(stack, id);
    await sweep(stack, 0);
    expect(namesOf(await unfiled())).toEqual(['revived']);
  });

  test('the files of runs that no worker saw stay, with their names if a sweep saw the history', async () => {
    const [revived, reused] = [await abandoned(withFiles('revived')), await rejected(withFiles('rejected'))];
    const [surveyed, unknown] = [randomUUID(), randomUUID()];
    const attachments = [await storeUnder(stack, 'uploads/own', 'own', 'own')];
    await unseen(async () => {
      await stack.submit('newExpense', EXPENSE, { id: surveyed, attachments });
      await stack.submit('newExpense', EXPENSE, { id: unknown, ...withFiles('unknown') });
      await stack.submit('newExpense', EXPENSE, { id: reused.id, ...withFiles('corrected') });
      await stack.client.retry(revived.id, { wait: false }).catch(({ name }) => expect(name).toBe('NoWorkerError'));
      return [surveyed, unknown, reused.id, revived.id];
    });
    await expire(stack, unknown, reused.id);
    await isListedAs(surveyed, 'Terminated');
    await sweep(stack);
    await expire(stack, surveyed, revived.id);
    await sweep(stack, 0);

    expect(await contents()).toEqual(['corrected', 'own', 'revived', 'unknown']);
    expect(Object.fromEntries((await unfiled()).map(({ id, name }) => [id, name ?? null]))).toEqual({
      [surveyed]: 'own',
      [revived.id]: 'revived',
      [unknown]: null,
      [reused.id]: null,
    });
  });

  test('without records, as from 0.1.0 or a lost database, a history decides and otherwise the file stays', async () => {
    const early = await rejected(withFiles('in-doubt'));
    const later = [
      await rejected(withFiles('rejected')),
      await refused(withFiles('refused')),
      await refused({ attachments: [await storeUnder(stack, 'uploads/held', 'held', 'held')] }),
      await stack.file('newExpense', EXPENSE, withFiles('copy')),
    ];
    const folder = folderOfRun('default', `submission/${later[3].id}`);
    await storeUnder(stack, `${folder}${randomUUID()}-0`, 'copy');
    await storeUnder(stack, `${folder}map-${sha256('[]')}`, '[]');
    later.push(await refused({ attachments: [await storeUnder(stack, 'uploads/lost', 'lost', 'lost')] }));
    await isListedAs(later[4].id, 'Completed');
    forget('submitted_files', "blob_holds where blob_key = 'uploads/lost'", "variables where name = 'files-surveyed'");
    await expire(stack, early.id);
    await sweep(stack);
    await expire(stack, ...later.map(({ id }) => id));
    await sweep(stack, 0);
    expect(await contents()).toEqual(['held', 'in-doubt', 'lost', 'refused']);
    expect(namesOf(await unfiled())).toEqual(['held', 'lost', 'refused', undefined]);
  });

  test("a caller's key stays while another submission needs it, or when it holds a newer file", async () => {
    const attachments = [await storeUnder(stack, 'uploads/shared', 'shared', 'shared')];
    const reports = [await rejected({ attachments }), await refused({ attachments }), await refused({ attachments })];
    expect((await stack.file('newExpense', EXPENSE, { attachments })).status).toBe('filed');
    reports.push(await rejected({ attachments: [await storeUnder(stack, 'uploads/again', 'old')] }));
    await expire(stack, ...reports.map(({ id }) => id));
    await storeUnder(stack, 'uploads/again', 'new');
    await sweep(stack, 0);
    expect(await contents()).toEqual(['new', 'shared']);

    await cli('--discard', reports[1].id);
    expect(await contents()).toEqual(['new', 'shared']);
    await cli('--discard', reports[2].id);
    expect(await contents()).toEqual(['new']);
  });

  test('an id that is used again neither hides a file nor lists one that is filed now', async () => {
    const [other, same] = [await refused(withFiles('first')), await refused(withFiles('resent'))];
    await expire(stack, other.id, same.id);
    await stack.file('newExpense', EXPENSE, { id: other.id, ...withFiles('second') });
    await stack.file('newExpense', EXPENSE, { id: same.id, ...withFiles('resent') });
    expect([namesOf(await unfiled()), await contents()]).toEqual([['first'], ['first']]);
  });

  test("the store's mark stays, although submissions have named it as their file", async () => {
    const marks = () => readdir(join(blobFolderOf(stack), '.installation'));
    const [mark] = await marks();
    const attachments = [{ name: 'mark', key: `.installation/${mark}`, size: 1, sha256: sha256('x') }];
    const [first, second] = [await stack.file('newExpense', EXPENSE, { attachments }), await blocked({ attachments })];
    await stack.handle(second.id).terminate();
    await expire(stack, first.id, second.id);
    expect([first.status, await unfiled()]).toEqual(['rejected', []]);
    await sweep(stack, 0);
    expect(await marks()).toEqual([mark]);
  });

  test('the sweep logs what it removes and what it keeps', async () => {
    const [gone, kept] = [await rejected(withFiles('rejected')), await refused(withFiles('refused'))];
    await expire(stack, gone.id, kept.id);
    await stopWorkers(stack);
    const worker = await spawnWorker(stack);
    await sweep(stack, 0);
    const lines = logLinesOf(await worker.stop());
    await stack.addWorker();
    expect(lines.filter(({ key }) => key)).toHaveLength(2);
    const line = (text, { id }, file) =>
      expect.objectContaining({ msg: expect.stringContaining(text), submissionId: id, file });
    expect(lines).toEqual(expect.arrayContaining([line('removed', gone, 'rejected'), line('keeps', kept, 'refused')]));
  });
});

describe('pilcrow unfiled', () => {
  test('saves inside the folder, overwrites nothing and checks the content', async () => {
    const id = `../up ${randomUUID()}`;
    const attachments = [
      textFile('../../x.txt', 'one'),
      textFile('a.txt', 'two'),
      textFile('a.txt', 'three'),
      textFile('bad.txt', 'good'),
    ];
    await refused({ id, attachments });
    await expire(stack, id);
    const bad = (await unfiled()).find(({ name }) => name === 'bad.txt');
    await writeFile(join(blobFolderOf(stack), bad.key), 'evil');

    const first = await cli('--save', 'saved/here');
    expect([first.code, first.stderr]).toEqual([1, expect.stringMatching(/"bad.txt" .* not saved: .*SHA-256/)]);
    const [folder, ...others] = await readdir(join(stack.folder, 'saved/here'));
    const path = (name = '') => join(stack.folder, 'saved/here', folder, name);
    expect([others, (await readdir(path())).sort()]).toEqual([[], ['_._.._x.txt', 'a (2).txt', 'a.txt']]);

    await writeFile(path('_._.._x.txt'), 'ONE');
    await writeFile(join(blobFolderOf(stack), bad.key), 'good');
    const second = await cli('--save', 'saved/here', '--json');
    expect([second.code, JSON.parse(second.stdout).length]).toEqual([0, 4]);
    const saved = await Promise.all((await readdir(path())).map((name) => readFile(path(name), 'utf8')));
    expect(saved.sort()).toEqual(['ONE', 'good', 'one', 'three', 'two']);
    expect(await contents()).toEqual(['good', 'one', 'three', 'two']);
  });

  test('discards the files of one id, and none that a retry can still reach', async () => {
    const [first, second, alive] = [
      await refused(withFiles('a', 'b')),
      await refused(withFiles('c')),
      await refused(withFiles('d')),
    ];
    await expire(stack, first.id, second.id);
    expect((await cli()).stdout).toMatch(new RegExp(`^ID +FORM +FILE .*\\n${first.id} +newExpense +[ab] +1 `));
    expect(await cli('--discard', alive.id)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('has not expired'),
    });
    expect((await cli('--discard', first.id, '--save', 'x')).code).toBe(2);
    expect((await cli('--discard', first.id)).code).toBe(0);
    expect([await contents(), namesOf(await unfiled())]).toEqual([['c', 'd'], ['c']]);
  });

  test('does not take a folder that is not there for an empty one', async () => {
    const env = { ...stack.env, PILCROW_BLOBS: join(stack.folder, 'typo') };
    const { code, stderr } = await runCli(['unfiled'], { env, cwd: stack.folder });
    expect([code, stderr]).toEqual([2, expect.stringMatching(/typo.*does not exist/)]);
  });
});
