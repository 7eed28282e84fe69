import { once } from 'node:events';
import { rm } from 'node:fs/promises';
import { createServer, request as httpRequest } from 'node:http';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { readSeed, startSandbox } from '../../sandbox/elo';
import { isCheckIn } from '../support/calls';
import { blockAt, problemsOf } from '../support/cases';
import { expire, stopWorkers, sweep } from '../support/files';
import { until } from '../support/gates';
import { personAt } from '../support/person';
import { reset, resetPointsOf } from '../support/reset';
import { EXPENSE, example, form, stepsOf, textFile, useStack } from '../support/stack';

const attachments = [textFile('a.txt')];
const filing = { path: '¶Filed', folderName: 'x', mask: 'EXPENSE', workflow: 'ExpenseApproval', index: 'expenses' };
const maps = ['first', 'second'].map((domain) => ({
  domain,
  fieldProcessor: [{ field: 'M', value: '{{TEXT}}' }],
  type: 'blob',
}));
const forms = [
  form('strict', { ...filing, severity: { uploadAttachment: 'error', startEloWorkflow: 'error' } }),
  form('copy', { ...filing, mask: undefined, sourcePath: '¶Templates¶Service call' }),
  form('remask', { mode: 'UPDATE', mask: 'EXPENSE' }, ['key']),
  form('unknownMask', { mode: 'UPDATE', mask: 'NOWHERE' }, ['key']),
  form('large', { mode: 'UPDATE', maps }, ['key', 'SUBJECT', 'TEXT']),
];
const refuse = ({ sandbox }, method, more) =>
  sandbox.faults.add({ kind: 'fail-before', code: 5024, method, times: Infinity, ...more });

describe('with a worker and its stores', () => {
  const stack = useStack({ forms });

  test.each([
    ['uploadAttachment', 'checkinDocEnd'],
    ['startEloWorkflow', 'startWorkFlow'],
  ])("onSubmit.severity makes ELO's refusal of %s an error", async (step, method) => {
    const fault = refuse(stack, method);
    const { id, status, errors } = await stack.file('strict', {}, { attachments });
    expect({ status, errors }).toMatchObject({ status: 'blocked', errors: [{ step, code: 'elo-access-denied' }] });
    fault.remove();
    expect((await stack.client.retry(id)).status).toBe('filed');
  });

  test('a file that vanishes after validate blocks its upload, and no workflow starts without it', async () => {
    const gate = stack.sandbox.faults.hold({ method: 'checkinSord' });
    const id = await stack.submit('newExpense', EXPENSE, { attachments });
    await gate.arrived();
    await Promise.all((await stack.blobs()).map((path) => rm(path)));
    await gate.release();
    const report = await stack.client.wait(id);
    expect([report.status, ...problemsOf(report)]).toEqual(['blocked', 'blob-missing a.txt']);
    expect(stack.object(report.sord.id).workflows).toEqual([]);
  });

  test.each([
    ['writeMapFields', { method: 'checkoutSord', skip: 2, at: 'after' }],
    ['uploadAttachment', { method: 'checkinMap', skip: 1, at: 'after' }],
    ['startEloWorkflow', { method: 'checkinDocEnd', at: 'after' }],
    ['reindex', { method: 'startWorkFlow', at: 'after' }],
  ])('a folder that is deleted before %s blocks it', async (step, where) => {
    const gate = stack.sandbox.faults.hold(where);
    const id = await stack.submit('newExpense', EXPENSE, { attachments });
    await gate.arrived();
    await personAt(stack.sandbox).delete((await stack.client.report(id)).sord.id);
    await gate.release();
    const { status, warnings, errors } = await stack.client.wait(id);
    expect({ status, warnings, error: errors[0] }).toMatchObject({
      status: 'blocked',
      warnings: [],
      error: { step, code: 'sord-deleted' },
    });
  });

  test('a lost reply to a change of mask still reports the dropped values', async () => {
    const [key] = stack.sandbox.addObjects([{ path: '¶Remask', mask: 'SERVICE_CALL', attributes: { ISSUE: 'Leak' } }]);
    stack.sandbox.faults.add({ kind: 'drop-reply', method: 'checkinSord' });
    const { id, steps } = await stack.file('remask', { key });
    expect(steps.find(({ step }) => step === 'setMask')).toMatchObject({ status: 'done', dropped: ['ISSUE'] });
    const { events } = await stack.handle(id).fetchHistory();
    const results = events.flatMap((event) => event.activityTaskCompletedEventAttributes?.result?.payloads ?? []);
    expect(results.map(({ data }) => String(data))).toContain('{"dropped":{"ISSUE":["Leak"]}}');
  });

  test('a skipped step stays skipped when the history rolls over', async () => {
    const [key] = stack.sandbox.addObjects([{ path: '¶Large', mask: 'EXPENSE' }]);
    const skipped = refuse(stack, 'checkinSord', { when: isCheckIn });
    const failing = refuse(stack, 'checkinMap');
    const { id } = await stack.file('large', { key, SUBJECT: 'Skipped', TEXT: 't'.repeat(1_000_000) });
    await stack.client.skip(id);
    skipped.remove();
    const { runId } = await stack.handle(id).describe();
    for (let retries = 0; retries < 5; retries++) await stack.client.retry(id);
    expect((await stack.handle(id).describe()).runId).not.toBe(runId);
    failing.remove();
    const report = await stack.client.retry(id);
    expect([report.status, ...problemsOf(report)]).toEqual(['filed-with-warnings', 'skipped-by-operator']);
    expect(stepsOf(report)).toContain('setAttributes: skipped');
    expect(stack.object(report.sord.id).attributes).toEqual({});
  });
});

describe('behind a proxy that answers uploads with 413', () => {
  const stack = useStack();

  test('the submission is filed with a warning, and its file outlives the history', async () => {
    const proxy = createServer((request, response) => {
      if (request.url.endsWith('checkinDocEnd')) return request.resume().on('end', () => response.writeHead(413).end());
      const { method, headers } = request;
      const pass = (reply) => reply.pipe(response.writeHead(reply.statusCode, reply.headers));
      const onward = httpRequest(new URL(request.url, stack.sandbox.url), { method, headers }, pass);
      request.pipe(onward.on('error', () => response.destroy()));
    });
    await once(proxy.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => proxy.close().closeAllConnections());
    const url = Object.assign(new URL(stack.sandbox.url), { port: proxy.address().port }).href;
    await stack.editConfig((config) => Object.assign(config.connections.connection[0], { url }));
    await stack.file('not configured, which makes the worker read its configuration', {});

    const report = await stack.file('newExpense', EXPENSE, { attachments });
    expect([report.status, ...problemsOf(report)]).toEqual(['filed-with-warnings', 'elo-request-refused a.txt']);
    await expire(stack, report.id);
    await sweep(stack, 0);
    expect(await stack.blobs()).toHaveLength(1);
  });
});

describe('after ELO has been restored from a backup', () => {
  const stack = useStack({ forms });

  test('an object that has got the old numeric id is neither overwritten nor deleted', async () => {
    const folders = (names) =>
      names.map((name) => ({ path: `¶${name}`, mask: 'EXPENSE', attributes: { SUBJECT: name } }));
    const [edited, deleted] = stack.sandbox.addObjects(folders(['Edited', 'Deleted'])).map(stack.object);
    const blocked = [
      await blockAt(stack, 'checkinSord', 'editExpense', { key: edited.guid, SUBJECT: 'Overwritten' }),
      await blockAt(stack, 'deleteSord', 'deleteExpense', { key: deleted.guid }),
      await stack.file('unknownMask', { key: edited.id }),
    ];
    const restored = await startSandbox({ seed: readSeed(example('sandbox.yml')) });
    onTestFinished(() => restored.close());
    expect(restored.addObjects(folders(['Unrelated', 'Innocent']))).toEqual([edited.id, deleted.id]);
    const archive = restored.snapshot();
    await stack.editConfig((config) => Object.assign(config.connections.connection[0], { url: restored.url }));

    for (const { id } of blocked) {
      const report = await stack.client.retry(id);
      expect([report.status, ...problemsOf(report)]).toEqual(['blocked', 'sord-missing']);
    }
    expect(restored.snapshot()).toEqual(archive);
  });
});

describe('when time runs out', () => {
  const stack = useStack({ edit: (config) => Object.assign(config.submissions, { retryFor: '6s' }) });

  test('an outage during an upload blocks', async () => {
    stack.sandbox.faults.add({ kind: 'refuse', method: 'createDoc', times: Infinity });
    const report = await stack.file('newExpense', EXPENSE, { attachments });
    expect([report.status, ...problemsOf(report)]).toEqual(['blocked', 'elo-unreachable a.txt']);
  });

  test('an upload without a worker blocks, and a retry files it', async () => {
    const outage = stack.sandbox.faults.add({ kind: 'refuse', method: 'createDoc', times: Infinity });
    const id = await stack.submit('newExpense', EXPENSE, { attachments });
    await until(() => outage.fired > 0);
    await stack.workers[0].shutdown();
    outage.remove();
    await until(async () => (await stack.handle(id).describe()).raw.pendingActivities.length === 0);
    // The retry is to have all the time that it needs.
    await stack.editConfig(({ submissions }) => delete submissions.retryFor);
    await stack.addWorker();
    expect(await stack.client.wait(id)).toMatchObject({ status: 'blocked', errors: [{ step: 'uploadAttachment' }] });
    const { status, sord } = await stack.client.retry(id);
    expect([status, stack.children(sord.id).length]).toEqual(['filed', 1]);
  });
});

describe('after the database has been lost', () => {
  const stack = useStack({ forms });
  async function loseDatabase() {
    await stopWorkers(stack);
    for (const suffix of ['', '-wal', '-shm']) await rm(join(stack.folder, `pilcrow.db${suffix}`), { force: true });
    await stack.addWorker();
  }

  test('the history of a copy is trusted, so a retry adds only the missing file', async () => {
    const fault = refuse(stack, 'checkinDocEnd');
    const { id, sord } = await stack.file('copy', {}, { attachments });
    fault.remove();
    await loseDatabase();
    expect(await stack.client.retry(id)).toMatchObject({ status: 'filed', sord });
    expect(stack.at(sord.path)).toMatchObject([{ workflows: [{}] }]);
    expect(stack.at(`${sord.path}¶a`)).toHaveLength(1);
  });

  test('an UPDATE that may have written blocks, and so does a Reset', async () => {
    const [key] = stack.sandbox.addObjects([{ path: '¶Lost', mask: 'EXPENSE' }]);
    const update = await blockAt(stack, 'checkinSord', 'editExpense', { key, SUBJECT: 'Lost' });
    const copy = await stack.file('copy', {});
    await loseDatabase();
    const archive = stack.sandbox.snapshot();
    await reset(stack, copy.id, (await resetPointsOf(stack, copy.id))[1]);
    for (const report of [await stack.client.retry(update.id), await stack.client.wait(copy.id)])
      expect([report.status, ...problemsOf(report)]).toEqual(['blocked', 'receipts-lost']);
    expect(stack.sandbox.snapshot()).toEqual(archive);
  });
});
