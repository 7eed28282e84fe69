import { writeFile } from 'node:fs/promises';
import { describe, expect, test, vi } from 'vitest';
import { CommandRefusedError } from '../../client';
import { eventsOf, releaseAfterNextAttempt, until, useLongSettling } from '../support/gates';
import { codesOf, EXPENSE, form, scheduledActivities, stepsOf, textFile, useStack } from '../support/stack';

const stringMap = (domain, field) => ({ domain, type: 'string', fieldProcessor: [{ field, value: 'set' }] });
const stack = useStack({
  seed: { masks: [{ name: 'GROWING', fields: ['OLD'] }] },
  forms: [
    form('lateMask', { path: '¶Late', folderName: '{{now format="HH:mm:ss.SSS"}}', mask: 'LATE' }, ['A']),
    form('wrongMask', { path: '¶Wrong', folderName: 'x', mask: 'RECEIPT' }),
    form('twoMaps', {
      path: '¶Maps',
      folderName: 'x',
      maps: [stringMap('objekte', 'FIRST'), stringMap('mistake', 'SECOND')],
    }),
    form('growing', { path: '¶Growing', folderName: 'x', mask: 'GROWING' }, ['OLD', 'NEW']),
    form('mismatched', { path: '¶Mismatched', folderName: 'x', mask: 'EXPENSE' }, ['ISSUE']),
    form('editGrowing', { mode: 'UPDATE' }, ['key', 'OLD']),
    form('turncoat', { path: '¶Turncoat', folderName: 'x', mask: 'NOWHERE' }, ['key']),
    form('stricter', { path: '¶Stricter', folderName: 'x', maps: [stringMap('objekte', 'S')] }),
    form(
      'stamp',
      {
        mode: 'UPDATE',
        fieldProcessor: [{ field: 'SUBJECT', insert: '${payload.ORIGIN_SUBJECT}+' }],
        maps: [{ domain: 'objekte', fieldProcessor: [{ field: 'WAS', value: '{{ORIGIN_SUBJECT}}' }] }],
      },
      ['key'],
    ),
  ],
});
const deny = (method, rest) =>
  stack.sandbox.faults.add({ kind: 'fail-before', code: 5024, method, times: Infinity, ...rest });
const attachments = [textFile('a.txt'), textFile('b.txt')];
const blobsOf = async (id) =>
  (await stack.blobs()).filter((path) => path.includes(Buffer.from(`submission/${id}`).toString('base64url')));

async function blockAtMaps(fields = EXPENSE) {
  const fault = deny('checkinMap', { when: ({ body }) => body.domainName === 'objekte' });
  const report = await stack.file('newExpense', fields, { attachments });
  expect(report.status).toBe('blocked');
  return { ...report, fault };
}

/** Cancels a submission during a call, which ELO carries out only once the workflow has seen the cancellation. */
async function cancelDuring(call, options) {
  // A heartbeat would pass the cancellation on and abort the call, so the first one is put off.
  const { setInterval } = globalThis;
  const intervals = vi.spyOn(globalThis, 'setInterval').mockImplementation((tick) => setInterval(tick, 12_000));
  const gate = stack.sandbox.faults.hold(call);
  const id = await stack.submit('newExpense', EXPENSE, options);
  await gate.arrived().finally(() => intervals.mockRestore());
  await stack.handle(id).cancel();
  await until(async () => (await eventsOf(stack.handle(id), 'activityTaskCancelRequested')).length > 0);
  await gate.release();
  return id;
}

function expectWhole({ status, sord }) {
  expect(status).toBe('filed');
  expect(stack.object(sord.id)).toMatchObject({ maps: { objekte: { strings: { STATE: 'open' } } }, workflows: [{}] });
  expect(stack.children(sord.id).map(({ versions }) => versions.length)).toEqual([1, 1]);
}

describe('a blocked submission', () => {
  test("shows its step and ELO's message in search attributes, details and the list", async () => {
    const { id, errors } = await blockAtMaps();
    expect((await stack.handle(id).describe()).searchAttributes).toMatchObject({
      PilcrowStatus: ['blocked'],
      PilcrowBlockedStep: ['writeMapFields'],
    });
    const { currentDetails, definition } = await stack.handle(id).query('__temporal_workflow_metadata');
    expect(currentDetails).toMatch(/^\*\*blocked\*\* at \*\*writeMapFields\*\*.*\\\[ELOIX:5024\\\]/s);
    expect(definition.signalDefinitions.map(({ name }) => name)).toEqual(['retry', 'skip', 'abandon']);
    await expect
      .poll(() => stack.client.list({ status: 'blocked', form: 'newExpense' }))
      .toContainEqual(expect.objectContaining({ id, blockedStep: 'writeMapFields', message: errors[0].message }));
  });

  test('goes on from the failed step on the same folder when it is retried', async () => {
    const blocked = await blockAtMaps();
    expect(await blobsOf(blocked.id)).toHaveLength(2);
    blocked.fault.remove();
    const report = await stack.client.retry(blocked.id);
    expectWhole(report);
    expect(report).toMatchObject({ sord: blocked.sord, errors: [], lastCommand: { command: 'retry', accepted: true } });
    expect((await scheduledActivities(stack.handle(report.id))).slice(5, 9)).toEqual([
      'writeMapFields',
      'validate',
      'reserveObject',
      'writeMapFields',
    ]);
    expect(
      (await scheduledActivities(stack.handle(report.id))).filter((name) => name === 'setAttributes'),
    ).toHaveLength(1);
    expect((await stack.handle(report.id).describe()).searchAttributes.PilcrowBlockedStep).toBeUndefined();
    expect(await blobsOf(blocked.id)).toEqual([]);
  });

  test('takes the bare signals that the Temporal UI sends, and tells a new block from the old', async () => {
    const blocked = await blockAtMaps();
    await stack.handle(blocked.id).signal('retry');
    const again = await stack.client.wait(blocked.id);
    expect(again.status).toBe('blocked');
    expect(again.revision).toBeGreaterThan(blocked.revision);
    blocked.fault.remove();
    await stack.handle(blocked.id).signal('retry');
    expectWhole(await stack.client.wait(blocked.id));
  });

  test('picks up a mask that has been created since, and keeps its original time', async () => {
    const blocked = await stack.file('lateMask', { A: 'a' });
    stack.sandbox.addMask({ name: 'LATE', fields: ['A'] });
    const { sord } = await stack.client.retry(blocked.id);
    expect(stack.object(sord.id)).toMatchObject({ mask: 'LATE', attributes: { A: ['a'] } });
    expect(sord.name.slice(2)).toBe(blocked.submittedAt.slice(13, 23));
  });

  test('picks up a configuration that was corrected a moment ago', async () => {
    const blocked = await stack.file('wrongMask', {});
    await stack.editConfig((_, formOf) => Object.assign(formOf('wrongMask').onSubmit, { mask: 'EXPENSE' }));
    expect(stack.object((await stack.client.retry(blocked.id)).sord.id).mask).toBe('EXPENSE');
  });

  test('writes map fields that a correction moved into a group which was finished already', async () => {
    deny('checkinMap', { when: ({ body }) => body.domainName === 'mistake' });
    const blocked = await stack.file('twoMaps', {});
    await stack.editConfig((_, formOf) => Object.assign(formOf('twoMaps').onSubmit.maps[1], { domain: 'objekte' }));
    const report = await stack.client.retry(blocked.id);
    expect(report.status).toBe('filed');
    expect(stack.object(report.sord.id).maps).toEqual({
      objekte: { strings: { FIRST: 'set', SECOND: 'set' }, blobs: {} },
    });
  });

  test('renders the ORIGIN_ values that it first read, not those that it wrote', async () => {
    const [key] = stack.sandbox.addObjects([{ path: '¶Stamped', mask: 'EXPENSE', attributes: { SUBJECT: 'first' } }]);
    const fault = deny('checkinMap');
    const blocked = await stack.file('stamp', { key });
    fault.remove();
    await stack.client.retry(blocked.id);
    expect(stack.object(key)).toMatchObject({
      attributes: { SUBJECT: ['first+'] },
      maps: { objekte: { strings: { WAS: 'first' } } },
    });
  });

  test('refuses a changed mode', async () => {
    const [key] = stack.sandbox.addObjects([{ path: '¶Precious' }]);
    const blocked = await stack.file('turncoat', { key });
    await stack.editConfig((_, formOf) =>
      Object.assign(formOf('turncoat'), { onSubmit: { type: 'ELO', connection: 'archive', mode: 'DELETE' } }),
    );
    const report = await stack.client.retry(blocked.id);
    expect([report.status, ...codesOf(report.errors)]).toEqual(['blocked', 'form-changed']);
    expect(stack.object(key).deleted).toBe(false);
  });

  test('is never rejected once it has written something', async () => {
    deny('checkinMap');
    const blocked = await stack.file('stricter', {});
    await stack.editConfig((_, formOf) => Object.assign(formOf('stricter'), { role: 'ADMIN' }));
    const report = await stack.client.retry(blocked.id);
    expect(report).toMatchObject({ status: 'blocked', sord: blocked.sord, errors: [{ code: 'no-longer-valid' }] });
  });

  test('goes on without the step when it is skipped, and a later retry makes up for it', async () => {
    const fault = deny('checkinMap', { when: ({ body }) => body.domainName === 'objekte' });
    const blocked = await stack.file('newExpense', EXPENSE, { attachments });
    const report = await stack.client.skip(blocked.id);
    expect([report.status, ...codesOf(report.warnings)]).toEqual(['filed-with-warnings', 'skipped-by-operator']);
    expect(stepsOf(report)).toContain('writeMapFields (objekte/string): skipped');
    expect(Object.keys(stack.object(report.sord.id).maps)).toEqual(['formdata']);
    fault.remove();
    expectWhole(await stack.client.retry(report.id));
  });

  test('cannot skip a step that later ones need', async () => {
    deny('checkinSord');
    const { id } = await stack.file('newExpense', EXPENSE);
    const refusal = await stack.client.skip(id).catch((error) => error);
    expect(refusal).toBeInstanceOf(CommandRefusedError);
    expect(refusal.message).toMatch(/createFolder cannot be skipped/);
    expect(refusal.report).toMatchObject({ status: 'blocked', lastCommand: { command: 'skip', accepted: false } });
  });

  test('fails with what it wrote when it is abandoned, and can be retried even then', async () => {
    const blocked = await blockAtMaps();
    const report = await stack.client.abandon(blocked.id);
    expect(report).toMatchObject({ status: 'failed', sord: blocked.sord });
    expect(codesOf(report.errors)).toEqual(['elo-access-denied', 'abandoned']);
    await expect(stack.handle(report.id).result()).rejects.toMatchObject({
      cause: { type: 'SubmissionFailed', details: [report] },
    });

    blocked.fault.remove();
    expectWhole(await stack.client.retry(report.id));
    expect(await scheduledActivities(stack.handle(report.id))).not.toContain('createFolder');
    await expect
      .poll(async () => (await stack.client.list()).filter(({ id }) => id === report.id))
      .toMatchObject([{ status: 'filed' }]);
    expect(await stack.client.list({ status: 'failed' })).not.toContainEqual(
      expect.objectContaining({ id: report.id }),
    );
  });

  test('counts as failed once it is terminated, and a retry does the rest', async () => {
    const blocked = await blockAtMaps();
    await stack.handle(blocked.id).terminate();
    expect(await stack.client.report(blocked.id)).toMatchObject({
      status: 'failed',
      sord: blocked.sord,
      errors: [{}, { code: 'terminated' }],
    });
    await expect
      .poll(() => stack.client.list({ status: 'failed' }))
      .toContainEqual(expect.objectContaining({ id: blocked.id }));
    expect(await stack.client.list({ status: 'blocked' })).not.toContainEqual(
      expect.objectContaining({ id: blocked.id }),
    );
    blocked.fault.remove();
    expectWhole(await stack.client.retry(blocked.id));
  });

  test('ends with a report when it is cancelled', async () => {
    const blocked = await blockAtMaps();
    await stack.handle(blocked.id).cancel();
    await expect
      .poll(() => stack.client.report(blocked.id))
      .toMatchObject({ status: 'failed', sord: blocked.sord, errors: [{}, { code: 'cancelled' }] });
  });

  test('keeps its history short however often a large submission is retried', async () => {
    const blocked = await blockAtMaps({ ...EXPENSE, note: 'n'.repeat(1_000_000) });
    const { runId } = await stack.handle(blocked.id).describe();
    for (let retries = 0; retries < 5; retries++) await stack.client.retry(blocked.id);
    expect((await stack.handle(blocked.id).describe()).runId).not.toBe(runId);
    blocked.fault.remove();
    expectWhole(await stack.client.retry(blocked.id));
  });
});

describe('a running submission', () => {
  // `createFolder` reads twice before it.
  const READ_OF_SET_ATTRIBUTES = { method: 'checkoutSord', skip: 2 };

  test('does not save up a signal for a later block', async () => {
    const outage = stack.sandbox.faults.add({ kind: 'fail-before', method: 'checkinSord', times: Infinity });
    deny('checkinMap');
    const id = await stack.submit('newExpense', EXPENSE);
    for (const signal of ['skip', 'abandon']) await stack.handle(id).signal(signal);
    await expect(stack.client.retry(id)).rejects.toThrow(/running, not blocked/);
    outage.remove();
    expect(await stack.client.wait(id)).toMatchObject({
      status: 'blocked',
      warnings: [],
      errors: [{ step: 'writeMapFields' }, { step: 'writeMapFields' }],
    });
  });

  test('stops at the next step boundary when it is cancelled', async () => {
    const id = await cancelDuring(READ_OF_SET_ATTRIBUTES, { attachments });
    const report = await stack.client.wait(id);
    expect([report.status, ...codesOf(report.errors)]).toEqual(['failed', 'cancelled']);
    expect(stepsOf(report).slice(3, 5)).toEqual(['setAttributes: done', 'writeMapFields (objekte/string): pending']);
    expect(stack.object(report.sord.id).attributes.SUBJECT).toEqual(['Lunch']);
    expect(stack.object(report.sord.id).maps).toEqual({});
    expectWhole(await stack.client.retry(id));
  });

  test('stops when it is cancelled during an outage', async () => {
    const outage = stack.sandbox.faults.add({ kind: 'refuse', method: 'checkinDocEnd', times: Infinity });
    const id = await stack.submit('newExpense', EXPENSE, { attachments });
    await expect.poll(() => outage.fired).toBeGreaterThan(1);
    await stack.handle(id).cancel();
    expect(await stack.client.wait(id)).toMatchObject({
      status: 'failed',
      errors: [{ step: 'uploadAttachment', code: 'cancelled' }],
    });
  });

  test('leaves a step pending whose attempt fails after the cancellation, since it was never given up', async () => {
    stack.sandbox.faults.add({ kind: 'refuse', method: 'checkinDocEnd', times: Infinity });
    const id = await cancelDuring({ method: 'createDoc' }, { attachments: [textFile('a.txt')] });
    const report = await stack.client.wait(id);
    expect(report).toMatchObject({ warnings: [], errors: [{ step: 'uploadAttachment', code: 'cancelled' }] });
    expect(stepsOf(report)).toContain('uploadAttachment (a.txt): pending');
  });

  test('duplicates nothing when it is terminated and retried while a write is still under way', async () => {
    await useLongSettling(stack);
    const gate = stack.sandbox.faults.hold({ method: 'startWorkFlow' });
    const id = await stack.submit('newExpense', EXPENSE, { attachments });
    await gate.arrived();
    await stack.handle(id).terminate();
    const [report, nextAttempt] = await Promise.all([stack.client.retry(id), releaseAfterNextAttempt(stack, gate)]);
    expectWhole(report);
    expect(nextAttempt).toBe('waited');
  });
});

describe('a submission that has ended', () => {
  test('redoes only the attachment that failed', async () => {
    const fault = deny('checkinDocEnd', { when: ({ body }) => body.sord.name === 'b' });
    const first = await stack.file('newExpense', EXPENSE, { attachments });
    expect(await blobsOf(first.id)).toHaveLength(1);
    fault.remove();
    expectWhole(await stack.client.retry(first.id));
    expect(await scheduledActivities(stack.handle(first.id))).toEqual(['validate', 'uploadAttachment']);
    expect(await blobsOf(first.id)).toEqual([]);
  });

  test('writes the attribute that its mask has gained, and leaves those edited since', async () => {
    const first = await stack.file('growing', { OLD: 'submitted', NEW: 'waiting' });
    await stack.file('editGrowing', { key: first.sord.id, OLD: 'edited' });
    stack.sandbox.addMask({ name: 'GROWING', fields: ['OLD', 'NEW'] });
    expect((await stack.client.retry(first.id)).status).toBe('filed');
    expect(stack.object(first.sord.id).attributes).toEqual({ OLD: ['edited'], NEW: ['waiting'] });
  });

  test('takes the mask that its form has been corrected to', async () => {
    const first = await stack.file('mismatched', { ISSUE: 'Leak' });
    await stack.editConfig((_, formOf) => Object.assign(formOf('mismatched').onSubmit, { mask: 'SERVICE_CALL' }));
    expect((await stack.client.retry(first.id)).status).toBe('filed');
    expect(stack.object(first.sord.id)).toMatchObject({ mask: 'SERVICE_CALL', attributes: { ISSUE: ['Leak'] } });
  });

  test('is not retried when it is filed or rejected, and takes no other command', async () => {
    const [filed, rejected] = [await stack.file('newExpense', EXPENSE), await stack.file('newExpense', {})];
    await expect(stack.client.retry(filed.id)).rejects.toThrow(/nothing is left/);
    await expect(stack.client.retry(rejected.id)).rejects.toThrow(/was rejected/);
    await expect(stack.client.abandon(filed.id)).rejects.toThrow(/not blocked/);
  });
});

describe('the configuration', () => {
  test('stays as it was when the file becomes invalid', async () => {
    const fault = deny('checkinMap');
    const { id } = await stack.file('newExpense', EXPENSE, { attachments });
    fault.remove();
    await writeFile(stack.configFile, 'forms: [unclosed\n');
    expectWhole(await stack.client.retry(id));
  });

  test('is reloaded without a retry, and holdFor 0 then fails at once', async () => {
    await stack.editConfig((config) => Object.assign(config.submissions, { holdFor: 0 }));
    deny('checkinMap');
    await expect
      .poll(() => stack.file('newExpense', EXPENSE))
      .toMatchObject({ status: 'failed', errors: [{ step: 'writeMapFields' }, { step: 'writeMapFields' }] });
  });
});
