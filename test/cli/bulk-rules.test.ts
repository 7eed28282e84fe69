import { expect, test } from 'vitest';
import { exitCodeOfAll, totalsOf } from '../../cli/bulk/outcomes';
import { reasonToLeaveAlone } from '../../cli/bulk/rules';
import { runBulk } from '../../cli/bulk/run';
import { readCorrection } from '../../cli/input-files';
import { NoWorkerError, SubmissionNotFoundError } from '../../client';

const problem = (code, step = 'createFolder') => ({ step, code, message: code });
const report = (status, errors = [], warnings = []) => ({ status, errors, warnings });
const DENIED = problem('elo-access-denied');
const UNCONFIRMED = problem('elo-workflow-unconfirmed', 'startEloWorkflow');
const SKIPPED = problem('skipped-by-operator', 'startEloWorkflow');
const NO_FILE = problem('skipped-by-operator', 'uploadAttachment');
const BLOCKED = report('blocked', [DENIED]);
const ABANDONED = report('failed', [DENIED, problem('abandoned')]);
const WARNED = report('filed-with-warnings', [], [SKIPPED]);
const listedAs = (status, { step, code } = DENIED) => ({ status, step, code });

test.each([
  ['retry', {}, listedAs('blocked'), BLOCKED, undefined],
  ['retry', {}, listedAs('blocked'), ABANDONED, /abandoned/],
  ['retry', {}, listedAs('failed', problem('hold-expired')), ABANDONED, /abandoned/],
  ['retry', { code: 'abandoned' }, listedAs('failed', problem('abandoned')), ABANDONED, undefined],
  ['abandon', {}, listedAs('blocked'), report('paused'), /no longer blocked/],
  ['retry', {}, listedAs('blocked'), report('running'), /no longer blocked/],
  ['retry', {}, listedAs('blocked'), report('blocked', [problem('elo-locked')]), undefined],
  ['retry', { code: DENIED.code }, listedAs('blocked'), report('blocked', [problem('elo-locked')]), /now elo-locked/],
  ['abandon', {}, listedAs('blocked'), BLOCKED, undefined],
  ['abandon', {}, listedAs('blocked'), report('blocked', [problem('elo-locked')]), /now elo-locked/],
  ['skip', {}, listedAs('blocked'), report('blocked', [{ ...DENIED, step: 'setAttributes' }]), /in setAttributes/],
  ['retry', {}, listedAs('blocked', UNCONFIRMED), report('blocked', [UNCONFIRMED]), /may exist already/],
  ['retry', { code: UNCONFIRMED.code }, listedAs('blocked', UNCONFIRMED), report('blocked', [UNCONFIRMED]), undefined],
  ['skip', {}, listedAs('blocked', UNCONFIRMED), report('blocked', [UNCONFIRMED]), undefined],
  ['retry', {}, listedAs('failed'), report('failed', [UNCONFIRMED, problem('hold-expired')]), /may exist already/],
  ['retry', { incomplete: true }, listedAs(WARNED.status, SKIPPED), WARNED, /may exist already/],
  ['retry', { code: SKIPPED.code }, listedAs(WARNED.status, SKIPPED), WARNED, /may exist already/],
  ['retry', SKIPPED, listedAs(WARNED.status, SKIPPED), WARNED, undefined],
  [
    'retry',
    NO_FILE,
    listedAs(WARNED.status, NO_FILE),
    { ...WARNED, warnings: [NO_FILE, SKIPPED] },
    /may exist already/,
  ],
])('%s with %j leaves alone only what it should (%#)', (command, filter, listed, now, reason) => {
  expect(reasonToLeaveAlone({ command, filter }, listed, now)).toEqual(reason && expect.stringMatching(reason));
});

test.each([
  ['retry', 'accepted', report('filed'), 0],
  ['retry', 'accepted', report('running'), 0],
  ['retry', 'accepted', BLOCKED, 1],
  ['retry', 'left-alone', report('filed'), 0],
  ['retry', 'left-alone', ABANDONED, 0],
  ['retry', 'left-alone', report('blocked', [UNCONFIRMED]), 1],
  ['retry', 'error', undefined, 1],
  ['skip', 'refused', BLOCKED, 1],
  ['abandon', 'accepted', ABANDONED, 0],
  ['abandon', 'left-alone', ABANDONED, 0],
  ['abandon', 'refused', report('filed'), 1],
  ['abandon', 'left-alone', report('filed'), 1],
])('%s, %s: the exit code (%#)', (command, result, now, code) => {
  expect(exitCodeOfAll(command, [{ listed: listedAs('blocked'), result, report: now }])).toBe(code);
});

async function retryMany(errorFor, client) {
  const listed = Array.from({ length: 200 }, (_, id) => ({ ...listedAs('blocked'), id }));
  const retry = async (id) => (errorFor(id) ? Promise.reject(errorFor(id)) : report('filed'));
  const options = { wait: true, signal: new AbortController().signal, onProgress() {} };
  return runBulk({ retry, ...client }, { command: 'retry', filter: {} }, listed, options);
}

test('a few unanswered submissions in a row end a bulk command, but other errors and single ones do not', async () => {
  const stopped = await retryMany(() => new NoWorkerError('queue'));
  expect(stopped.filter(({ result }) => result === 'error').length).toBeLessThanOrEqual(12);
  expect(stopped.at(-1)).toMatchObject({ result: 'not-tried', reason: '5 submissions in a row got no answer.' });
  expect(exitCodeOfAll('retry', stopped)).toBe(3);

  const deleted = await retryMany((id) => id < 50 && new SubmissionNotFoundError(id));
  expect(totalsOf(deleted)).toBe('accepted: 150 (150 filed), error: 50');
  const sporadic = await retryMany((id) => id % 10 === 0 && new NoWorkerError('queue'));
  expect(totalsOf(sporadic)).toBe('accepted: 180 (180 filed), error: 20');
});

test('a run that is deleted while its outcome is awaited is not called running', async () => {
  const outcomes = await retryMany(undefined, {
    retry: async () => report('running'),
    wait: async (id) => (id === 199 ? Promise.reject(new SubmissionNotFoundError(id)) : report('filed')),
  });
  expect([totalsOf(outcomes), exitCodeOfAll('retry', outcomes)]).toEqual(['accepted: 200 (199 filed, 1 unknown)', 1]);
});

test('--set splits at the first equals sign, gives a list for a repeated field, and wins over --data', async () => {
  const set = ['SUBJECT=a=b', 'TAGS=1', 'TAGS=2', 'note=', 'LINES=x\ny', '__proto__=p'];
  const fields = await readCorrection({ set, data: 'examples/expense.json' });
  expect(fields).toMatchObject({
    SUBJECT: 'a=b',
    TAGS: ['1', '2'],
    note: '',
    LINES: 'x\ny',
    VENDOR: "Müller & O'Neil",
  });
  expect(Object.keys(fields)).toContain('__proto__');
  for (const wrong of ['SUBJECT', '=x']) await expect(readCorrection({ set: [wrong] })).rejects.toThrow('FIELD=VALUE');
});
