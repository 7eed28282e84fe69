import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { startPushService } from '../../sandbox/push';
import { rawRuns, textsIn } from '../support/histories';
import { logLinesOf, spawnWorker } from '../support/pilcrow-process';
import { EXPENSE, form, textFile, useStack } from '../support/stack';

const RIGHT = 'right-password-7391';
const WRONG = 'wrong-password-4628';
const SCHEMES = ['basic', 'bearer'];
const ACCESS_DENIED = 5024;
/** A connection, and a form of the same name, for each scheme with each password. */
const LOGINS = SCHEMES.flatMap((authentication) => [
  { id: authentication, authentication, username: 'pilcrow', password: RIGHT },
  { id: `${authentication}-wrong`, authentication, username: 'anna', password: WRONG },
]);

let push;
afterAll(() => push?.close());
const stack = useStack(async () => {
  push = await startPushService();
  return {
    withWorker: false,
    env: { ELO_PASSWORD: RIGHT },
    seed: { users: ['pilcrow', 'anna'].map((name) => ({ name, password: RIGHT })) },
    forms: LOGINS.map(({ id }) =>
      form(id, { connection: id, path: '¶A', folderName: id, mask: 'EXPENSE' }, ['VENDOR']),
    ),
    edit({ connections: { connection }, application }) {
      connection.push(...LOGINS.map((login) => ({ ...connection[0], ...login })));
      Object.assign(application.push, { delay: 0, allowedOrigins: [push.origin] });
    },
  };
});

test('no secret reaches a history or the log, and the log is JSON that names each submission', async () => {
  const warns = join(stack.folder, 'warns.cjs');
  await writeFile(warns, String.raw`process.on('SIGTERM', () => process.emitWarning('Mind\nthis'));`);
  const worker = await spawnWorker(stack, { PILCROW_LOG_LEVEL: 'trace', NODE_OPTIONS: `--require "${warns}"` });
  const fields = { VENDOR: 'Quiet Vendor' };
  const reports = [];
  const expectStatus = async (status, ...submission) => {
    reports.push(await stack.file(...submission));
    expect(reports.at(-1).status).toBe(status);
  };
  for (const scheme of SCHEMES) {
    await expectStatus('filed', scheme, fields);
    await expectStatus('blocked', `${scheme}-wrong`, fields);
    stack.sandbox.faults.add({ kind: 'expire-session', method: 'checkinSord' });
    stack.sandbox.faults.add({ kind: 'fail-before', method: 'checkinSord', code: ACCESS_DENIED });
    await expectStatus('blocked', scheme, fields);
  }
  await stack.client.reindex('expenses');
  await stack.client.subscribe({ section: 'expenses', subscription: push.addDevice().subscription, user: { id: 'u' } });
  await expectStatus(
    'filed',
    'newExpense',
    { ...EXPENSE, ...fields },
    { attachments: [textFile('a.txt', 'File bytes')] },
  );
  await expectStatus('filed', 'editExpense', { key: reports.at(-1).sord.id, AMOUNT: 1 });
  await push.waitForMessages();
  const end = await worker.stop();

  const tickets = new Set(stack.sandbox.calls.flatMap(({ body }) => body.ci?.ticket || []));
  expect(tickets.size).toBeGreaterThan(1);
  const secrets = [
    ...[RIGHT, WRONG, 'TICKET:', 'File bytes'],
    ...LOGINS.map(({ username, password }) => btoa(`${username}:${password}`)),
    // ELO's exceptions show how a ticket begins.
    ...[...tickets].map((ticket) => ticket.slice(0, 8)),
    (await readFile(join(stack.folder, 'vapid_private_key'), 'utf8')).trim(),
  ];
  // Temporal's list of runs lags behind.
  const expected = ['objectQueue', 'subscribe', 'notification', ...reports.map(({ id }) => `submission/${id}`)];
  const listed = async () => (await rawRuns(stack)).flatMap(({ type, workflowId }) => [type, workflowId]);
  await expect.poll(listed).toEqual(expect.arrayContaining(expected));
  const runs = await rawRuns(stack);
  const histories = textsIn(runs);
  for (const shown of ['Quiet Vendor', 'ELOIX:5024', 'login was refused']) expect(histories).toContain(shown);
  expect(secrets.filter((secret) => histories.includes(secret) || end.stderr.includes(secret))).toEqual([]);

  const lines = logLinesOf(end);
  expect(end).toMatchObject({ code: 0, stdout: '' });
  expect(lines.filter(({ level, time, msg }) => !(level && time && msg))).toEqual([]);
  expect(lines).toContainEqual(expect.objectContaining({ level: 40, msg: 'Mind\nthis' }));
  for (const payload of ['Quiet Vendor', 'payloads', 'taskToken']) expect(end.stderr).not.toContain(payload);

  for (const { workflowId, type, description } of runs.filter((run) => ['submission', 'sord'].includes(run.type))) {
    const { execution, parentExecution } = description.workflowExecutionInfo;
    const owner = (type === 'sord' ? parentExecution.workflowId : workflowId).replace('submission/', '');
    const about = lines.filter((line) => [workflowId, execution.runId].some((id) => JSON.stringify(line).includes(id)));
    expect(about.map(({ sdkComponent }) => sdkComponent)).toContain('worker');
    expect(about.filter(({ submissionId }) => submissionId !== owner)).toEqual([]);
  }
});
