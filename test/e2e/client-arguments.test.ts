import { createHash, randomInt, randomUUID } from 'node:crypto';
import { expect, test } from 'vitest';
import { connect } from '../../client';
import { EXPENSE, textFile, useStack } from '../support/stack';

const stack = useStack();
const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');
const failure = (name, part) => ({ name, message: expect.stringContaining(part) });

test('files what a browser has sent, under a numeric id, and knows it again in plain JSON', async () => {
  const id = randomInt(2 ** 40);
  const fields = { ...EXPENSE, RECEIPT_DATE: new Date('2026-03-09T12:00:00Z'), note: undefined };
  const attachments = [
    new File([], ''),
    new File(['one'], 'a.txt'),
    { name: 'b.txt', content: new TextEncoder().encode('two').buffer },
  ];
  const submitted = stack.client.submit({ id, form: 'newExpense', fields, attachments });
  const plain = JSON.parse(JSON.stringify(fields));
  fields.AMOUNT = Number.NaN;
  expect(await submitted).toEqual({ id: String(id), isNew: true });

  const { status, sord } = await stack.client.wait(id, null);
  const documents = stack.children(sord.id).map(({ name, versions }) => [name, versions[0].sha256]);
  expect([status, Object.fromEntries(documents)]).toEqual(['filed', { a: sha256('one'), b: sha256('two') }]);
  const again = {
    form: 'newExpense',
    fields: plain,
    attachments: [textFile('a.txt', 'one'), textFile('b.txt', 'two')],
  };
  expect(await stack.client.submit({ id: String(id), ...again })).toMatchObject({ isNew: false });
});

test('takes null for what is absent', async () => {
  const { id } = await stack.client.submit({
    id: null,
    form: 'newExpense',
    fields: EXPENSE,
    user: null,
    attachments: null,
  });
  expect((await stack.client.wait(id, { onProgress: null, signal: null })).status).toBe('filed');
  await expect.poll(() => stack.client.list({ form: null, limit: 1 })).toHaveLength(1);
});

test.each([
  [{ fields: { ...EXPENSE, AMOUNT: Number.NaN } }, '"fields.AMOUNT" is NaN'],
  [{ fields: new Map() }, '"fields" is of the type Map'],
  [{ form: 5n }, '"form" is a BigInt'],
  [{ id: 1.5 }, '"id" must be'],
  [{ attachment: 5n }, 'unknown member "attachment"'],
  [{ attachments: [textFile('a.txt'), { name: 'b.txt', content: [1] }] }, '"attachments[1].content"'],
])('refuses %o, and neither sends nor keeps anything', async (change, message) => {
  const id = randomUUID();
  const submission = { id, form: 'newExpense', fields: EXPENSE, attachments: [textFile('a.txt')], ...change };
  await expect(stack.client.submit(submission)).rejects.toMatchObject(failure('MalformedSubmission', message));
  await expect(stack.client.report(id)).rejects.toMatchObject({ name: 'SubmissionNotFoundError' });
  expect(await stack.blobs()).toEqual([]);
});

test.each([Number.NaN, 5n, new Set(), [undefined]])('refuses the correction %o', async (AMOUNT) => {
  const retry = stack.client.retry('any', { fields: { AMOUNT } });
  await expect(retry).rejects.toMatchObject(failure('MalformedSubmission', '"fields.AMOUNT'));
});

test.each([
  [{ entry: Number.NaN }, '"entry" is NaN'],
  [{ user: { id: 'a', customFields: new Map([['CLIENT', '7']]) } }, '"user.customFields"'],
])('refuses a subscription with %o, which would hear of too much', async (change, message) => {
  const request = stack.client.subscribe({ section: 'expenses', subscription: {}, user: { id: 'a' }, ...change });
  await expect(request).rejects.toMatchObject(failure('RequestFailedError', message));
});

const ODD = [undefined, null, true, Number.NaN, Symbol('a'), () => 1, [], Object.create(null), '', 'x'.repeat(5_000)];

test.each([
  ['submit', /^MalformedSubmission$/],
  ...['report', 'wait', 'retry', 'skip', 'abandon', 'historyUrl'].map((method) => [
    method,
    /^(MalformedSubmission|SubmissionNotFoundError)$/,
  ]),
  ...['subscribe', 'unsubscribe', 'reindex'].map((method) => [method, /^RequestFailedError$/]),
])('%s rejects any odd argument with a documented error', async (method, expected) => {
  // These reach a worker, and it is enough that two of them do.
  const odd = /subscribe/.test(method) ? [undefined, Symbol('a'), { section: 5n }] : ODD;
  const results = await Promise.allSettled(odd.map((argument) => stack.client[method](argument)));
  expect(results.map(({ reason }) => reason?.name)).toEqual(odd.map(() => expect.stringMatching(expected)));
});

test.each([
  ['signal', () => stack.client.wait('any', { signal: new AbortController() })],
  ['onProgress', () => stack.client.reindex('expenses', { onProgress: true })],
  ['onlyIf', () => stack.client.abandon('any', { onlyIf: 'blocked' })],
  ['form', () => stack.client.list({ form: Symbol('a') })],
  ['limit', () => stack.client.list({ limit: -1 })],
  ['options', () => stack.client.retry('any', 'now')],
  ['blobs', () => connect({ blobs: 5 })],
  ['address', () => connect({ address: 7233 })],
])('names a wrong %s', async (option, call) => {
  await expect(call()).rejects.toMatchObject(failure('UsageError', option));
});
