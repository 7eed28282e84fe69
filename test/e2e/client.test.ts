import { execFile } from 'node:child_process';
import { createHash, randomUUID } from 'node:crypto';
import { mkdir, readFile, symlink, truncate, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { promisify } from 'node:util';
import { RawValue } from '@temporalio/common';
import { describe, expect, inject, test } from 'vitest';
import { SubmissionConflictError } from '../../client';
import { codesOf, EXPENSE, form, textFile, useStack } from '../support/stack';

const ODD_FORM = 'say "hi" \\ or \'bye\'';
const stack = useStack({ forms: [form(ODD_FORM, { path: '¶Odd', folderName: 'x' })] });
const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');

describe('submit', () => {
  test('takes the same id twice as one submission, whenever it comes and in whatever order its fields are', async () => {
    const submission = {
      id: randomUUID(),
      form: 'newExpense',
      fields: { ...EXPENSE, SUBJECT: 'Once' },
      attachments: [textFile('a.txt')],
    };
    const atOnce = await Promise.all([stack.client.submit(submission), stack.client.submit(submission)]);
    expect(atOnce.map(({ isNew }) => isNew).sort()).toEqual([false, true]);
    const { sord } = await stack.client.wait(submission.id);
    const reordered = Object.fromEntries(Object.entries(submission.fields).reverse());
    expect(await stack.client.submit({ ...submission, fields: reordered })).toEqual({
      id: submission.id,
      isNew: false,
    });
    expect([stack.at(sord.path).length, stack.children(sord.id).length]).toEqual([1, 1]);
    expect(await stack.blobs()).toEqual([]);
  });

  test('removes its copy of a repeated file, even if the caller gave that file a key', async () => {
    const attachments = [{ ...textFile('a.txt'), key: 'unused' }];
    const { id } = await stack.file('newExpense', EXPENSE, { attachments });
    await stack.client.submit({ id, form: 'newExpense', fields: EXPENSE, attachments });
    expect(await stack.blobs()).toEqual([]);
  });

  test.each([
    ['fields', { fields: { ...EXPENSE, AMOUNT: 13 } }],
    ['a file', { attachments: [textFile('a.txt', 'other')] }],
    ['a user', { user: { id: 'other' } }],
  ])('refuses the same id with other %s', async (_, change) => {
    const { id } = await stack.file('newExpense', EXPENSE, { attachments: [textFile('a.txt')] });
    const again = { id, form: 'newExpense', fields: EXPENSE, attachments: [textFile('a.txt')], ...change };
    await expect(stack.client.submit(again)).rejects.toThrow(SubmissionConflictError);
    expect(await stack.blobs()).toEqual([]);
  });

  test('lets a corrected submission take the id of a rejected one', async () => {
    const { id, status } = await stack.file('newExpense', {});
    expect([status, (await stack.file('newExpense', EXPENSE, { id })).status]).toEqual(['rejected', 'filed']);
  });

  test('keeps the bytes of a file out of the history, and takes them from a stream or a path', async () => {
    const path = join(stack.folder, 'on disk.txt');
    await writeFile(path, 'bytes-from-disk');
    const attachments = [
      { path },
      { name: 'streamed.txt', content: Readable.from([Buffer.from('bytes-'), Buffer.from('streamed')]) },
    ];
    const { id, sord } = await stack.file('newExpense', EXPENSE, { attachments });
    expect(
      stack
        .children(sord.id)
        .map(({ name, versions }) => [name, versions[0].sha256])
        .sort(),
    ).toEqual([
      ['on disk', sha256('bytes-from-disk')],
      ['streamed', sha256('bytes-streamed')],
    ]);
    const history = JSON.stringify(await stack.handle(id).fetchHistory(), (key, value) =>
      key === 'data' && typeof value === 'string' ? atob(value) : value,
    );
    expect(history).toContain('streamed.txt');
    expect(history).not.toMatch(/bytes-(from-disk|streamed)/);
  });

  test('refuses what is beyond a limit before it copies or sends anything', async () => {
    const huge = join(stack.folder, 'huge.bin');
    await writeFile(huge, '');
    await truncate(huge, 3 * 2 ** 30);
    const nested = Array.from({ length: 40 }).reduce((inner) => [inner], []);
    const refusals = [
      [{ fields: { note: 'x'.repeat(3_000_000) } }, /bytes as JSON.*1500000/],
      [{ fields: { note: nested } }, /32 levels/],
      [{ fields: Object.fromEntries(Array.from({ length: 2001 }, (_, at) => [`f${at}`, 1])) }, /2001 fields.*2000/],
      [{ attachments: Array(501).fill(textFile('a.txt')) }, /501 attachments.*500/],
      [{ attachments: [{ path: huge }] }, /huge\.bin.*2147483648/],
      [{ attachments: [{ path: join(stack.folder, 'nothing.pdf') }] }, /nothing\.pdf does not exist/],
      [{ id: 'x'.repeat(181) }, /bytes in its id/],
      [{ id: '' }, /one line of text/],
    ];
    for (const [change, message] of refusals) {
      await expect(
        stack.client.submit({ form: 'newExpense', fields: EXPENSE, attachments: [textFile('a.txt')], ...change }),
      ).rejects.toThrow(message);
    }
    expect(await stack.blobs()).toEqual([]);
  });

  test('leaves no blob behind when one of its streams fails', async () => {
    const content = Readable.from([Buffer.from('half')]).map(() => Promise.reject(new Error('The upload broke off')));
    await expect(
      stack.submit('newExpense', EXPENSE, { attachments: [textFile('a.txt'), { name: 'b.txt', content }] }),
    ).rejects.toThrow(/broke off/);
    expect(await stack.blobs()).toEqual([]);
  });
});

test('ids and form names stay text in a list, a link and a blob key', async () => {
  const id = `../"${randomUUID()}" OR 'x'\\ ü`;
  expect((await stack.file(ODD_FORM, {}, { id, attachments: [textFile('a.txt')] })).status).toBe('filed');
  await expect
    .poll(() => stack.client.list({ form: ODD_FORM, status: 'filed' }))
    .toMatchObject([{ id, mode: 'CREATE' }]);
  expect(await stack.client.list({ form: 'x" OR PilcrowStatus = "filed' })).toEqual([]);
  expect(await stack.client.historyUrl(id)).toContain(
    `${inject('temporal').uiUrl}/namespaces/default/workflows/${encodeURIComponent(`submission/${id}`)}/`,
  );
  expect(await stack.client.list({ limit: 2 })).toHaveLength(2);
});

describe('another SDK', () => {
  async function start(...args) {
    const id = randomUUID();
    await stack.temporal.workflow.start('submission', {
      workflowId: `submission/${id}`,
      taskQueue: stack.client.taskQueue,
      args,
    });
    return stack.client.wait(id, { signal: AbortSignal.timeout(60_000) });
  }
  async function storeBlob(key, text) {
    await mkdir(join(stack.folder, 'blobs', 'uploads'), { recursive: true });
    await writeFile(join(stack.folder, 'blobs', key), text);
    return { name: 'scan.pdf', key, size: text.length, sha256: sha256(text) };
  }
  const raw = (encoding, text) =>
    RawValue.fromPayload({ metadata: { encoding: Buffer.from(encoding) }, data: Buffer.from(text) });

  test('files a submission with `temporal workflow start` and plain JSON', async () => {
    const input = {
      form: 'newExpense',
      fields: { ...EXPENSE, SUBJECT: 'Plain' },
      user: null,
      attachments: [await storeBlob('uploads/scan', '%PDF')],
    };
    const id = randomUUID();
    const { binary, address } = inject('temporal');
    const flags = [
      '--address',
      address,
      '--type',
      'submission',
      '--task-queue',
      stack.client.taskQueue,
      '--workflow-id',
      id,
    ];
    await promisify(execFile)(binary, ['workflow', 'start', ...flags, '--input', JSON.stringify(input)]);

    const { sord } = await stack.temporal.workflow.getHandle(id).result();
    expect(stack.at('¶Finance¶Expenses¶2026¶03¶Plain (Canteen)¶scan')).toMatchObject([
      { parentId: sord.id, versions: [{ sha256: sha256('%PDF') }] },
    ]);
    expect(await stack.client.report(id)).toMatchObject({ id, status: 'filed' });
    expect(await stack.blobs()).toEqual([]);
  });

  test('cannot overwrite a folder by using an id again with other content, nor double one with the same', async () => {
    const options = { workflowId: `submission/${randomUUID()}`, taskQueue: stack.client.taskQueue };
    const file = async (SUBJECT) =>
      (
        await stack.temporal.workflow.execute('submission', {
          ...options,
          args: [{ form: 'newExpense', fields: { ...EXPENSE, SUBJECT } }],
        })
      ).sord.id;
    const [first, second, repeated] = [await file('First'), await file('Second'), await file('First')];
    expect([first, second].map((id) => stack.object(id).attributes.SUBJECT)).toEqual([['First'], ['Second']]);
    expect([repeated, stack.object(first).workflows.length]).toEqual([first, 1]);
  });

  const valid = { form: 'newExpense', fields: EXPENSE };
  test.each([
    ['no input', []],
    ['null', [null]],
    ['a text', ['newExpense']],
    ['a list', [[valid]]],
    ['fields that are a list', [{ ...valid, fields: [] }]],
    ['a form that is no text', [{ ...valid, form: { a: 1 } }]],
    ['a form of 5,000 characters', [{ ...valid, form: '😀'.repeat(2500) }]],
    ['a misspelt member', [{ ...valid, attachment: [] }]],
    ['an attachment without a checksum', [{ ...valid, attachments: [{ name: 'a', key: 'a', size: 1 }] }]],
    ['a user without an id', [{ ...valid, user: {} }]],
    ['a second argument', [valid, { steps: [null] }]],
    ['1.9 MB', [{ ...valid, fields: { ...EXPENSE, note: 'x'.repeat(1_900_000) } }]],
    [
      '100,000 levels',
      [raw('json/plain', `{"form":"newExpense","fields":{"a":${'['.repeat(100_000)}${']'.repeat(100_000)}}}`)],
    ],
    ['broken JSON', [raw('json/plain', '{"form":')]],
    ['a foreign encoding', [raw('binary/protobuf', '\n\u0003abc')]],
  ])('is rejected for %s, without a failing workflow task', async (_, args) => {
    const report = await start(...args);
    expect([report.status, ...codesOf(report.errors)]).toEqual([
      'rejected',
      expect.stringMatching(/^(malformed-submission|submission-too-large)$/),
    ]);
    const { events } = await stack.handle(report.id).fetchHistory();
    expect(events.filter((event) => event.workflowTaskFailedEventAttributes)).toEqual([]);
  });

  test('cannot reach outside the blob store', async () => {
    const outside = join(stack.folder, 'outside.txt');
    await writeFile(outside, 'private');
    await symlink(outside, join(stack.folder, 'blobs', 'link'));
    const attachment = { name: 'a.txt', size: 7, sha256: sha256('private') };
    for (const key of ['../outside.txt', outside])
      expect((await start({ ...valid, attachments: [{ ...attachment, key }] })).status).toBe('rejected');
    const linked = await start({ ...valid, attachments: [{ ...attachment, key: 'link' }] });
    expect([linked.status, ...codesOf(linked.errors)]).toEqual(['rejected', 'blob-key-invalid']);
    expect(await readFile(outside, 'utf8')).toBe('private');
  });

  test.each([
    ['a wrong checksum', { sha256: sha256('other') }, 'blob-corrupt'],
    ['a size that is too small', { size: 5 }, 'blob-corrupt'],
    ['a size that is too large', { size: 500_000 }, 'blob-corrupt'],
    ['a key with no blob', { key: 'uploads/none' }, 'blob-missing'],
  ])('is blocked, with no document, for %s', async (_, change, code) => {
    const report = await start({
      ...valid,
      attachments: [{ ...(await storeBlob('uploads/bad', 'x'.repeat(300_000))), ...change }],
    });
    expect([report.status, ...codesOf(report.errors)]).toEqual(['blocked', code]);
    expect(report.sord ? stack.children(report.sord.id) : []).toEqual([]);
  });
});
