import { describe, expect, test } from 'vitest';
import { isResumption, resumptionOf } from '../../contract/resumption';
import { recordFailure, recordResult } from '../../workflows/submission/records';
import { applyPlan, filedBlobs } from '../../workflows/submission/replan';
import {
  finalStatus,
  initialState,
  isDue,
  recordOutdatedPlan,
  refusalReason,
  reopenFailed,
  reportOf,
  rolloverOf,
  skipFailed,
} from '../../workflows/submission/state';
import { severityOf } from '../../workflows/submission/steps';

const START = { id: 'one', form: 'expense', submittedAt: '2026-03-09T10:00:00.000Z' };
const SORD = { id: 7, guid: '(0CC5AFE1-A87D-E907-C745-CAEAEBA91153)', name: 'Lunch', path: '¶Lunch' };
const DENIED = { code: 'elo-access-denied', message: 'No.' };

const task = (more) => ({ summary: '', input: {}, ...more });
// Deliberately not in the order in which the steps run.
const TASKS = {
  reindex: [task({ subject: 'expenses' })],
  startEloWorkflow: [],
  uploadAttachment: [task({ subject: 'a.txt', blob: 'a' }), task({ subject: 'b.txt', blob: 'b' })],
  writeMapFields: [task({ subject: 'objekte/string', keys: ['STATE'] })],
  setAttributes: [task({ keys: ['AMOUNT'] })],
  renameFolder: [],
};
const planWith = (tasks, more) => ({
  key: 'key',
  route: { mode: 'UPDATE', connection: 'archive' },
  sord: SORD,
  tasks: { ...TASKS, ...tasks },
  warnings: [],
  ...more,
});

/** Plans, then ends each pending step in turn: with its failure in `failures`, or as done. An error stops it. */
function run(state, failures = {}, plan = planWith()) {
  if (state.validation.status === 'pending') applyPlan(state, plan);
  for (const record of state.records.filter(({ status }) => status === 'pending')) {
    const failure = failures[record.subject ?? record.step];
    if (failure) recordFailure(record, [failure], severityOf(record.step, { ...failure, isFinal: true }));
    else recordResult(record, {});
    if (record.status === 'error') return Object.assign(state, { status: 'blocked' });
  }
  return state;
}
const blockedAtMap = () => run(initialState(START), { 'objekte/string': DENIED });
const withStatus = (state, wanted) =>
  state.records.filter(({ status }) => status === wanted).map(({ step, subject }) => subject ?? step);

function retry(state, plan) {
  reopenFailed(state);
  applyPlan(state, plan);
  return withStatus(state, 'pending');
}

function resume(state, plan = planWith()) {
  const resumption = JSON.parse(JSON.stringify(resumptionOf(reportOf(state))));
  expect(isResumption(resumption)).toBe(true);
  const next = initialState({ ...START, submittedAt: '2030-01-01T00:00:00.000Z' }, resumption);
  applyPlan(next, plan);
  return next;
}

describe('a first plan', () => {
  test('lists its steps in the order in which they run, and skips those without a task', () => {
    const state = initialState(START);
    applyPlan(state, planWith());
    expect(reportOf(state).steps.map(({ step, status }) => `${step}: ${status}`)).toEqual([
      'validate: done',
      'renameFolder: skipped',
      'setAttributes: pending',
      'writeMapFields: pending',
      'uploadAttachment: pending',
      'uploadAttachment: pending',
      'startEloWorkflow: skipped',
      'reindex: pending',
    ]);
  });

  test("gives validate the plan's warnings", () => {
    const state = run(
      initialState(START),
      {},
      planWith({}, { warnings: [{ code: 'unknown-field', message: 'm', subject: 'X' }] }),
    );
    expect(reportOf(state).warnings).toEqual([{ step: 'validate', code: 'unknown-field', message: 'm', subject: 'X' }]);
    expect(finalStatus(state, 'filed')).toBe('filed-with-warnings');
  });
});

describe('a failure', () => {
  test('is an error in a map and a warning in an upload, and names its subject', () => {
    expect(reportOf(blockedAtMap()).errors).toEqual([{ step: 'writeMapFields', subject: 'objekte/string', ...DENIED }]);
    const { warnings, errors } = reportOf(run(initialState(START), { 'a.txt': DENIED }));
    expect({ warnings, errors }).toEqual({
      warnings: [{ step: 'uploadAttachment', subject: 'a.txt', ...DENIED }],
      errors: [],
    });
  });

  test('is an error in an upload too when the login was refused', () => {
    expect(
      withStatus(run(initialState(START), { 'a.txt': { ...DENIED, code: 'elo-login-refused' } }), 'error'),
    ).toEqual(['a.txt']);
  });
});

describe('a step that may end with a warning', () => {
  const severity = (code, isFinal = true, raised = []) => severityOf('uploadAttachment', { code, isFinal }, raised);

  test.each(['elo-access-denied', 'elo-request-refused', 'elo-server-error'])("does so on ELO's refusal %s", (code) => {
    expect([severity(code), severity(code, true, ['reindex'])]).toEqual(['warning', 'warning']);
    expect([severity(code, false), severity(code, true, ['uploadAttachment'])]).toEqual(['error', 'error']);
  });

  test.each([
    'blob-missing',
    'blob-corrupt',
    'storage-unavailable',
    'timed-out',
    'elo-unreachable',
    'elo-wrong-url',
    'sord-deleted',
    'worker-error',
    'a code of the future',
  ])('blocks on %s', (code) => expect(severity(code)).toBe('error'));
});

describe('a plan whose ORIGIN_ values have changed', () => {
  const OUTDATED = { code: 'plan-outdated', message: 'COUNT changed.' };
  const fresh = planWith({ renameFolder: [task()] }, { origin: { values: {}, computed: [], isFresh: true } });

  test('is made again before any other step, and reopens the steps that had found nothing to write', () => {
    const state = initialState(START);
    applyPlan(state, fresh);
    recordResult(state.records[0], {});
    recordOutdatedPlan(state, state.records[1], OUTDATED);
    expect([isDue(state, 'validate'), isDue(state, 'setAttributes')]).toEqual([true, false]);
    applyPlan(state, fresh);
    expect([isDue(state, 'validate'), isDue(state, 'renameFolder')]).toEqual([false, true]);
  });

  test('blocks when that has happened ten times', () => {
    const state = initialState(START);
    for (let round = 0; round <= 10; round++) {
      expect(reportOf(state).errors).toEqual([]);
      applyPlan(state, fresh);
      recordOutdatedPlan(state, state.records[1], OUTDATED);
    }
    expect(reportOf(state).errors).toMatchObject([{ step: 'setAttributes', code: 'origin-changed' }]);
  });
});

test('a rollover keeps skips and warnings, and reopens only what failed', () => {
  const state = blockedAtMap();
  skipFailed(state);
  run(state, { 'a.txt': DENIED, 'b.txt': { ...DENIED, code: 'blob-missing' } });
  const rollover = JSON.parse(JSON.stringify(rolloverOf(state)));
  expect(isResumption(rollover)).toBe(true);
  const next = initialState(START, rollover);
  applyPlan(next, planWith());
  retry(state, planWith());
  expect(reportOf(next)).toEqual({ ...reportOf(state), status: 'running' });
  expect(withStatus(next, 'pending')).toEqual(['b.txt', 'expenses']);
});

test('a resumption cannot claim a time in the future, which would outrank every later submission', () => {
  const resumption = { ...resumptionOf(reportOf(blockedAtMap())), submittedAt: '2999-01-01T00:00:00.000Z' };
  expect(initialState(START, resumption).submittedAt).toBe(START.submittedAt);
});

describe('replanning after a retry', () => {
  const REST = ['objekte/string', 'a.txt', 'b.txt', 'expenses'];

  test('reopens the failed step, drops its error and leaves finished work alone', () => {
    const state = blockedAtMap();
    expect(retry(state, planWith())).toEqual(REST);
    expect(reportOf(state).errors).toEqual([]);
  });

  test('reopens a finished step that has gained a key, and remembers the keys that it has written', () => {
    const state = blockedAtMap();
    expect(retry(state, planWith({ setAttributes: [task({ keys: ['AMOUNT', 'NEW'] })] }))).toEqual([
      'setAttributes',
      ...REST,
    ]);
    expect(state.records[1].written).toEqual(['AMOUNT']);
  });

  test('gives work to a step that had none, unless the run has passed it', () => {
    const pending = retry(blockedAtMap(), planWith({ renameFolder: [task()], startEloWorkflow: [task()] }));
    expect(pending).toContain('startEloWorkflow');
    expect(pending).not.toContain('renameFolder');
  });

  test('drops a failed task that is no longer planned, and keeps a finished one in the report', () => {
    const state = blockedAtMap();
    expect(retry(state, planWith({ writeMapFields: [], setAttributes: [] }))).toEqual(REST.slice(1));
    expect(withStatus(state, 'done')).toEqual(['setAttributes']);
  });

  test('begins again when the folder no longer exists', () => {
    expect(retry(blockedAtMap(), planWith({}, { sord: undefined }))).toEqual(['setAttributes', ...REST]);
  });
});

describe('skipping', () => {
  test('turns the error into a warning that quotes it', () => {
    const state = blockedAtMap();
    expect(refusalReason('skip', state)).toBeUndefined();
    expect(skipFailed(state)).toEqual([
      {
        step: 'writeMapFields',
        subject: 'objekte/string',
        code: 'skipped-by-operator',
        message: expect.stringMatching(/: No\.$/),
      },
    ]);
    expect(reportOf(state).errors).toEqual([]);
    expect(finalStatus(run(state), 'filed')).toBe('filed-with-warnings');
  });

  test('holds when a later step is retried', () => {
    const state = blockedAtMap();
    skipFailed(state);
    run(state, { 'b.txt': { ...DENIED, code: 'elo-login-refused' } });
    expect(retry(state, planWith())).toEqual(['b.txt', 'expenses']);
  });

  test.each(['createFolder', 'copyFolder', 'setMask'])('is refused for %s, while retry and abandon are not', (step) => {
    const state = run(initialState(START), { [step]: DENIED }, planWith({ [step]: [task()] }));
    expect(['skip', 'retry', 'abandon'].map((command) => refusalReason(command, state))).toEqual([
      `The step ${step} cannot be skipped, because later steps need it.`,
      undefined,
      undefined,
    ]);
  });

  test.each(['retry', 'skip', 'abandon'])('%s is refused while nothing is blocked', (command) => {
    expect(refusalReason(command, initialState(START))).toBe('The submission is running, not blocked.');
  });
});

describe('resuming in a new run', () => {
  test('keeps the time, the route and the revision', () => {
    const state = Object.assign(blockedAtMap(), { revision: 9 });
    const next = resume(state, planWith({}, { route: { mode: 'DELETE', connection: 'other' } }));
    expect(reportOf(next)).toMatchObject({
      submittedAt: START.submittedAt,
      mode: 'UPDATE',
      connection: 'archive',
      revision: 9,
    });
  });

  test('redoes only the upload that ended with a warning', () => {
    expect(withStatus(resume(run(initialState(START), { 'b.txt': DENIED })), 'pending')).toEqual(['b.txt']);
  });

  test('gives no work to a step that had none, once every step has been passed', () => {
    const next = resume(run(initialState(START)), planWith({ startEloWorkflow: [task()] }));
    expect(withStatus(next, 'pending')).toEqual([]);
  });

  test('makes up for a skipped step, and indexes the object again', () => {
    const state = blockedAtMap();
    skipFailed(state);
    expect(withStatus(resume(run(state)), 'pending')).toEqual(['objekte/string', 'expenses']);
  });

  test('leaves out the keys that a step could not write from those that it has written', () => {
    const state = initialState(START);
    applyPlan(state, planWith({ setAttributes: [task({ keys: ['AMOUNT', 'COLOUR'] })] }));
    recordResult(state.records[1], { unwritten: ['COLOUR'], warnings: [DENIED] });
    expect(resume(state).records[1]).toMatchObject({ step: 'setAttributes', status: 'pending', written: ['AMOUNT'] });
  });
});

describe('the end', () => {
  test('is filed when every step is done', () => {
    expect(finalStatus(run(initialState(START)), 'filed')).toBe('filed');
  });

  test('cannot be filed while a step is pending or has failed', () => {
    const state = initialState(START);
    expect(() => finalStatus(state, 'filed')).toThrow(/validate has not finished/);
    applyPlan(state, planWith());
    expect(() => finalStatus(state, 'filed')).toThrow(/setAttributes has not finished/);
    expect(() => finalStatus(blockedAtMap(), 'filed')).toThrow(/writeMapFields has not finished/);
    expect(finalStatus(state, 'failed')).toBe('failed');
  });

  test('keeps a planned step pending that the table of steps lacks', () => {
    const state = initialState(START);
    applyPlan(state, planWith({ signDocument: [task()] }));
    expect(withStatus(state, 'pending')).toContain('signDocument');
  });

  test('releases every blob but those of unfinished uploads', () => {
    const attachments = ['a', 'b', 'empty'].map((key) => ({ key }));
    const { records } = run(initialState(START), { 'b.txt': DENIED });
    expect(filedBlobs({ attachments }, planWith(), records)).toEqual(['a', 'empty']);
  });
});
