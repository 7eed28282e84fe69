import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, request as httpRequest } from 'node:http';
import { afterAll, describe, expect, test } from 'vitest';
import { MalformedSubmission, SubmissionNotFoundError } from '../../client';
import { startRaw } from '../support/fuzz';
import { textsIn } from '../support/histories';
import { logLinesOf, spawnWorker } from '../support/pilcrow-process';
import { codesOf, EXPENSE, form, useStack } from '../support/stack';

const HALF = '\ud83d';
const ESCAPED_HALF = /\\ud83d/;
const HALVING = form(
  'halving',
  { folderName: 'Halved', mask: 'EXPENSE', fieldProcessor: [{ field: 'VENDOR', formula: 'SUBJECT[0]' }] },
  ['SUBJECT'],
);

describe.each([
  ['without encryption', ''],
  ['with encryption', `first:${randomBytes(32).toString('base64')}`],
])('%s', (_, keys) => {
  let nextRefusal;
  // It stands before the sandbox, whose own messages cannot be chosen.
  const gateway = createServer((request, response) => {
    if (nextRefusal && request.url.includes('checkinMap')) {
      response.setHeader('content-type', 'application/json');
      response.end(JSON.stringify({ exception: `[ELOIX:5024]${nextRefusal}` }));
      nextRefusal = undefined;
      return;
    }
    const { method, headers, url } = request;
    const onward = httpRequest(new URL(url, stack.sandbox.url), { method, headers }, (reply) =>
      reply.pipe(response.writeHead(reply.statusCode, reply.headers)),
    );
    request.pipe(onward.on('error', () => response.destroy()));
  });
  afterAll(() => void gateway.close());
  const stack = useStack(async () => {
    await once(gateway.listen(0, '127.0.0.1'), 'listening');
    const ELO_URL = `http://127.0.0.1:${gateway.address().port}/ix-Sandbox/ix`;
    return { forms: [HALVING], env: { PILCROW_ENCRYPTION_KEYS: keys, ELO_URL } };
  });

  test('a form id with half a character is rejected, and only the arguments keep it', async () => {
    const { workflowId } = await startRaw(stack, 'submission', [{ form: `form${HALF}\0`, fields: {} }]);
    const report = await stack.client.wait(workflowId);
    expect(report).toMatchObject({ status: 'rejected', form: 'form\ufffd\0', errors: [{ code: 'unknown-form' }] });
    expect(JSON.stringify(report)).not.toMatch(ESCAPED_HALF);

    const { events } = await stack.temporal.workflow.getHandle(workflowId).fetchHistory();
    for (const event of events) {
      delete (event.workflowExecutionStartedEventAttributes ?? event.activityTaskScheduledEventAttributes)?.input;
    }
    expect(textsIn(events)).not.toMatch(ESCAPED_HALF);
    expect(textsIn(events)).toContain('"form\ufffd\ufffd"');
  });

  test('so is the shortest one, whose message the SDK encodes differently', async () => {
    expect(await stack.file(HALF, {})).toMatchObject({ status: 'rejected', errors: [{ code: 'unknown-form' }] });
  });

  test.each(['section', 'entry'])('a subscription with half a character in its %s is refused', async (member) => {
    const request = { section: 'expenses', [member]: HALF, subscription: { endpoint: 'https://push.invalid/a' } };
    for (const method of ['subscribe', 'unsubscribe']) {
      await expect(stack.client[method](request)).rejects.toMatchObject({
        code: 'Refusal',
        message: expect.stringContaining('well-formed'),
      });
    }
  });

  test('the client sends no id with half a character', async () => {
    await expect(stack.submit('newExpense', EXPENSE, { id: HALF })).rejects.toThrow(MalformedSubmission);
    await expect(stack.client.report(HALF)).rejects.toThrow(SubmissionNotFoundError);
    await expect(stack.client.reindex(HALF)).rejects.toMatchObject({ code: 'unknown-source' });
    await expect(stack.client.list({ form: HALF })).resolves.toEqual([]);
  });

  test("half a character in ELO's message blocks like any other refusal", async () => {
    nextRefusal = `No${HALF}`;
    const { id, status, errors } = await stack.file('newExpense', EXPENSE);
    expect([status, errors[0].message]).toEqual(['blocked', expect.stringContaining('No\ufffd')]);
    expect((await stack.client.retry(id)).status).toBe('filed');
  });

  test('in a value it is replaced with a warning, and NUL is filed as it is', async () => {
    const { status, warnings, sord } = await stack.file('newExpense', {
      ...EXPENSE,
      SUBJECT: 'a\0😀',
      VENDOR: `b${HALF}`,
      note: HALF,
    });
    expect(status).toBe('filed-with-warnings');
    expect(warnings).toMatchObject(['VENDOR', 'note', 'NOTE'].map((subject) => ({ code: 'text-ill-formed', subject })));
    expect(stack.object(sord.id).attributes).toMatchObject({ SUBJECT: ['a\0😀'], VENDOR: ['b\ufffd'] });
  });

  test('so it is when a formula cuts a character in two', async () => {
    expect(codesOf((await stack.file('halving', { SUBJECT: '😀' })).warnings)).toEqual(['text-ill-formed']);
  });
});

describe('the log', () => {
  const stack = useStack({ withWorker: false });

  test('has no half characters, and leaves the text of an escape alone', async () => {
    const worker = await spawnWorker(stack);
    await stack.file(`${HALF} \\ud83d`, {});
    const line = logLinesOf(await worker.stop()).find(({ msg }) => msg === 'Submission rejected');
    expect(line.errors[0].subject).toBe('\ufffd \\ud83d');
  });
});
