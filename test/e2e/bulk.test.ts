import { randomUUID } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { exitCodeOfAll, toJson } from '../../cli/bulk/outcomes';
import { runBulk } from '../../cli/bulk/run';
import { runCli, spawnCli } from '../support/cli';
import { codesOf, form, useStack } from '../support/stack';
import { hasTerminal, spawnOnTerminal } from '../support/terminal';

// Each test has a form of its own, whose submissions block in validate until the sandbox gets a mask of that name.
const FORMS = ['spared', 'stale', 'raced', 'asked', 'declined', 'scripted', 'interrupted', 'corrected'];
const stack = useStack({
  forms: FORMS.map((id) => form(id, { path: `¶${id}`, folderName: '{{NAME}}', mask: id }, ['NAME'])),
});
const options = () => ({ env: stack.env, cwd: stack.folder });
const pilcrow = (...args) => runCli(args, options());
const mend = (name) => stack.sandbox.addMask({ name, fields: ['NAME'] });
const blockedOf = (formId) => ['--status', 'blocked', '--form', formId];
const statusesOf = (ids) => Promise.all(ids.map(async (id) => (await stack.client.report(id)).status));
const namesIn = (formId) => stack.live().flatMap(({ path, name }) => (path.startsWith(`¶${formId}¶`) ? [name] : []));

async function untilListed(filter, ids) {
  const listed = async () => (await stack.client.list(filter)).map(({ id }) => id);
  await expect.poll(listed).toEqual(expect.arrayContaining(ids));
}

/** Each folder would be named after its submission's id. */
async function block(formId, count) {
  const ids = Array.from({ length: count }, () => randomUUID());
  await Promise.all(ids.map((id) => stack.submit(formId, { NAME: id }, { id })));
  await untilListed({ status: 'blocked', form: formId }, ids);
  return ids;
}

async function retryListed(listed, client = stack.client) {
  const order = { command: 'retry', filter: { status: 'blocked' } };
  const outcomes = await runBulk(client, order, listed, {
    wait: true,
    signal: new AbortController().signal,
    onProgress() {},
  });
  const reports = Object.fromEntries(outcomes.map(toJson).map((report) => [report.id, report]));
  return { reports, code: exitCodeOfAll('retry', outcomes) };
}

test('a bulk retry leaves the abandoned alone, unless --code names them, and a dry run changes nothing', async () => {
  const [abandoned, terminated] = await block('spared', 2);
  await stack.client.abandon(abandoned);
  await stack.handle(terminated).terminate();
  await untilListed({ status: 'failed' }, [abandoned, terminated]);
  mend('spared');
  const failed = ['retry', '--status', 'failed', '--form', 'spared'];

  const dry = await pilcrow(...failed, '--dry-run', '--json');
  expect([dry.code, JSON.parse(dry.stdout)]).toMatchObject([0, [{ id: terminated, bulk: { result: 'dry-run' } }]]);
  expect(await statusesOf([abandoned, terminated])).toEqual(['failed', 'failed']);

  expect(await pilcrow(...failed)).toEqual({
    code: 0,
    stdout: `${terminated}  filed\n`,
    stderr: expect.stringContaining(`Left alone, because abandoned: ${abandoned}.`),
  });
  expect(namesIn('spared')).toEqual([terminated]);

  expect(await pilcrow(...failed, '--code', 'abandoned')).toMatchObject({ code: 0, stdout: `${abandoned}  filed\n` });
});

test('after the list, one run is deleted and one abandoned: the rest is done, and the report says what was not', async () => {
  const [deleted, abandoned, ...rest] = await block('stale', 4);
  const listed = await stack.client.list({ status: 'blocked', form: 'stale' });
  const workflowExecution = { workflowId: `submission/${deleted}` };
  await stack.temporal.workflowService.deleteWorkflowExecution({ namespace: 'default', workflowExecution });
  await stack.client.abandon(abandoned);
  await expect.poll(() => stack.client.report(deleted).catch(({ name }) => name)).toBe('SubmissionNotFoundError');
  mend('stale');

  const { reports, code } = await retryListed(listed);
  expect(reports).toMatchObject({
    [deleted]: { errors: [], bulk: { result: 'error', reason: expect.stringContaining('There is no submission') } },
    [abandoned]: { status: 'failed', bulk: { result: 'left-alone', reason: 'It has been abandoned.' } },
    ...Object.fromEntries(rest.map((id) => [id, { status: 'filed', bulk: { result: 'accepted' } }])),
  });
  expect([code, namesIn('stale').sort()]).toEqual([1, rest.sort()]);
});

test('a submission that is abandoned between the look at its report and the retry is not revived', async () => {
  const [id] = await block('raced', 1);
  mend('raced');
  const retry = (_, { onlyIf, ...rest }) =>
    stack.client.retry(id, { ...rest, onlyIf: (report) => stack.client.abandon(id).then(() => onlyIf(report)) });
  const listed = await stack.client.list({ status: 'blocked', form: 'raced' });
  const { reports } = await retryListed(listed, { ...stack.client, retry });
  expect(reports[id]).toMatchObject({ status: 'failed', bulk: { result: 'refused' } });
  expect([codesOf((await stack.client.report(id)).errors), namesIn('raced')]).toEqual([
    expect.arrayContaining(['abandoned']),
    [],
  ]);
});

describe.skipIf(!hasTerminal)('abandon on a terminal', () => {
  async function askedFor(formId) {
    const terminal = spawnOnTerminal(['abandon', ...blockedOf(formId)], options());
    await expect.poll(() => terminal.screen).toContain('[y/N]');
    return terminal;
  }

  test('asks, and abandons only what it has listed', async () => {
    const listed = await block('asked', 2);
    const terminal = await askedFor('asked');
    expect(terminal.screen).toMatch(/2 +asked +validate +mask-not-found .*Abandon these 2 submissions\?/s);
    const later = await block('asked', 1);
    expect(await statusesOf(listed)).toEqual(['blocked', 'blocked']);

    terminal.type('y\n');
    expect(await terminal.ended).toEqual({
      code: 0,
      screen: expect.stringMatching(/Sending abandon: 1 of 2.*accepted: 2 \(2 failed\)/s),
    });
    expect(await statusesOf([...listed, ...later])).toEqual(['failed', 'failed', 'blocked']);
  });

  test('takes Enter, Ctrl-D and Ctrl-C for no, and does not ask with --yes', async () => {
    const ids = await block('declined', 1);
    for (const [keys, code] of Object.entries({ '\n': 1, '\u0004': 1, '\u0003': 130 })) {
      const terminal = await askedFor('declined');
      terminal.type(keys);
      expect(await terminal.ended).toEqual({ code, screen: expect.stringContaining('Nothing was abandoned.') });
    }
    expect(await statusesOf(ids)).toEqual(['blocked']);

    const confirmed = await spawnOnTerminal(['abandon', ...blockedOf('declined'), '--yes'], options()).ended;
    expect([confirmed.code, await statusesOf(ids)]).toEqual([0, ['failed']]);
  });
});

test('a script is not asked, and gets an array of reports', async () => {
  const [id] = await block('scripted', 1);
  const { code, stdout, stderr } = await pilcrow('abandon', ...blockedOf('scripted'), '--json');
  expect([code, JSON.parse(stdout)]).toMatchObject([0, [{ id, status: 'failed', bulk: { result: 'accepted' } }]]);
  expect(stderr).toBe('1 submission matches.\nOf 1, accepted: 1 (1 failed).\n');
});

test('Ctrl-C says what was done, and what was sent goes on', async () => {
  const [id] = await block('interrupted', 1);
  mend('interrupted');
  const gate = stack.sandbox.faults.hold({ method: 'checkinSord' });
  const bulk = spawnCli(['retry', ...blockedOf('interrupted')], options());
  await gate.arrived();
  expect(await bulk.stop('SIGINT')).toEqual({
    code: 130,
    stdout: `${id}  running\n`,
    stderr: expect.stringMatching(/Stopping\..*accepted: 1 \(1 running\)/s),
  });
  gate.release();
  expect((await stack.client.wait(id)).status).toBe('filed');
});

test('retry --set corrects one submission, and a refused correction or abandon fails although it is filed', async () => {
  const [id] = await block('corrected', 1);
  mend('corrected');
  expect((await pilcrow('retry', id, '--set', 'NAME=a=b')).code).toBe(0);
  expect(namesIn('corrected')).toEqual(['a=b']);
  expect(await pilcrow('retry', id, '--set', `NAME=${'x'.repeat(300)}`)).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/was refused/),
  });
  expect(await pilcrow('abandon', id)).toMatchObject({ code: 1, stderr: expect.stringMatching(/not blocked/) });
  expect([namesIn('corrected'), await statusesOf([id])]).toEqual([['a=b'], ['filed']]);
});

test.each([
  [['retry', '--status', 'blocked', '--set', 'A=1'], /correct one submission/],
  [['retry', 'some-id', '--dry-run'], /Nothing was done/],
  [['abandon', 'some-id', '--code', 'elo-locked'], /either one id/],
])('%j is wrong usage', async (args, message) => {
  expect(await pilcrow(...args)).toEqual({ code: 2, stdout: '', stderr: expect.stringMatching(message) });
});
