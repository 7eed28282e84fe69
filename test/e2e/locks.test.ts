import { describe, expect, test } from 'vitest';
import { lockingSignal } from '../../contract/messages';
import { isCheckIn, isLock, isUnlock } from '../support/calls';
import { CASES, newCase } from '../support/cases';
import { callsAfter, isPolling, LONG_SETTLING, until } from '../support/gates';
import { personAt } from '../support/person';
import { spawnWorker } from '../support/pilcrow-process';
import { codesOf, form, PERSON, useStack } from '../support/stack';

const LOCKED = { code: 'elo-locked' };

const retrying = (stack, id) => until(async () => (await stack.client.report(id)).retrying?.[0]);
const watchOf = ({ temporal, env }) => temporal.workflow.getHandle(`lockWatch/${env.PILCROW_TASK_QUEUE}/archive`);

describe('with a worker', () => {
  const stack = useStack(CASES);

  test.each([
    ['edit', { AMOUNT: '2' }],
    ['OTHER', { NOTE: 'n' }],
  ])("%s keeps a person's edit from just before its lock, and lets none in after it", async (formId, fields) => {
    const key = newCase(stack);
    const person = personAt(stack.sandbox);
    const lock = stack.sandbox.faults.hold({ when: isLock });
    const filing = stack.file(formId, { key, ...fields });
    await lock.arrived();
    const other = formId === 'edit' ? 'NOTE' : 'AMOUNT';
    await person.set(key, { [other]: '7' });
    const checkIn = stack.sandbox.faults.hold({ when: isCheckIn });
    await lock.release();
    await checkIn.arrived();
    await expect(person.set(key, { [other]: '8' })).rejects.toMatchObject(LOCKED);
    await checkIn.release();

    expect((await filing).status).toBe('filed');
    const { attributes, lockedBy } = stack.object(key);
    expect([attributes[other], lockedBy]).toEqual([['7'], null]);
    for (const [name, value] of Object.entries(fields)) expect(attributes[name]).toEqual([value]);
  });

  test.each([
    ['another account', undefined, /locked in ELO by clerk\./],
    ["Pilcrow's account", { name: 'pilcrow', password: 'sandbox' }, /no note of that lock/],
  ])("a person's lock under %s is waited for and never released", async (_, user, message) => {
    const key = newCase(stack);
    const person = personAt(stack.sandbox, user);
    await person.lock(key);
    stack.sandbox.clearCalls();
    expect((await stack.file('edit', { key, AMOUNT: '1' })).status).toBe('filed');
    const id = await stack.submit('edit', { key, AMOUNT: '2' });
    expect(await retrying(stack, id)).toMatchObject({ ...LOCKED, message: expect.stringMatching(message) });
    expect(stack.sandbox.calls.filter((call) => isLock(call) || call.method === 'checkinSord')).toEqual([]);

    await person.set(key, { NOTE: 'mine' });
    expect((await stack.client.wait(id)).status).toBe('filed');
    expect(stack.object(key).attributes).toMatchObject({ AMOUNT: ['2'], NOTE: ['mine'] });
  });

  test('a person who locks first, after Pilcrow has seen the object free, keeps the lock', async () => {
    const key = newCase(stack);
    const person = personAt(stack.sandbox);
    const lock = stack.sandbox.faults.hold({ when: isLock });
    const id = await stack.submit('edit', { key, AMOUNT: '2' });
    await lock.arrived();
    await person.lock(key);
    await lock.release();
    expect(await retrying(stack, id)).toMatchObject(LOCKED);
    await stack.handle(id).cancel();
    expect((await stack.client.wait(id)).status).toBe('failed');
    expect(stack.object(key).lockedBy).toBe('clerk');
    expect(callsAfter(stack.sandbox, await lock.arrived()).filter(isUnlock)).toEqual([]);
  });

  test('a submission has released its lock by the time that it blocks', async () => {
    const key = newCase(stack);
    stack.sandbox.faults.add({ kind: 'fail-before', code: 6000, when: isCheckIn });
    const { status, errors } = await stack.file('edit', { key, AMOUNT: '2' });
    expect([status, codesOf(errors), stack.object(key).lockedBy]).toEqual(['blocked', ['elo-script-error'], null]);
  });

  test('the lock is released if someone has set the same value just before it', async () => {
    const key = newCase(stack);
    const lock = stack.sandbox.faults.hold({ when: isLock });
    const filing = stack.file('edit', { key, AMOUNT: '2' });
    await lock.arrived();
    await personAt(stack.sandbox).set(key, { AMOUNT: '2' });
    stack.sandbox.clearCalls();
    await lock.release();
    expect([(await filing).status, stack.object(key).lockedBy]).toEqual(['filed', null]);
    expect(stack.sandbox.calls.filter(isCheckIn)).toEqual([]);
  });

  test('a counter counts once if a person changes it between a lost reply and the next look', async () => {
    const key = newCase(stack);
    const lost = stack.sandbox.faults.add({ kind: 'drop-reply', when: isCheckIn });
    const look = stack.sandbox.faults.hold({ method: 'checkoutSord', when: () => lost.fired > 0 });
    const filing = stack.file('count', { key });
    await look.arrived();
    await personAt(stack.sandbox).increment(key, 'COUNT');
    await look.release();
    expect([(await filing).status, stack.object(key).attributes.COUNT]).toEqual(['filed', ['2']]);
  });

  test('the lock stays while nobody knows whether a failed check-in has stored anything', async () => {
    const key = newCase(stack);
    const failed = stack.sandbox.faults.add({ kind: 'fail-before', code: 1000, when: isCheckIn });
    const blind = stack.sandbox.faults.add({ kind: 'refuse', method: 'checkoutSord', when: () => failed.fired > 0 });
    const nextLook = stack.sandbox.faults.hold({ method: 'checkoutSord', when: () => blind.fired > 0 });
    const id = await stack.submit('count', { key });
    await nextLook.arrived();
    const { code } = await retrying(stack, id);
    expect([code, stack.object(key).lockedBy]).toEqual(['elo-server-error', 'pilcrow']);
    await nextLook.release();
    expect([(await stack.client.wait(id)).status, stack.object(key).attributes.COUNT]).toEqual(['filed', ['1']]);
  });

  test('no lock outlives a submission that is cancelled, terminated or abandoned, and the watch shows what it cannot release', async () => {
    const { sandbox } = stack;
    const keys = [newCase(stack), newCase(stack), newCase(stack)];
    const lockedObjects = () => stack.live().filter(({ lockedBy }) => lockedBy === 'pilcrow');
    const refusal = sandbox.faults.add({ kind: 'fail-before', code: 5024, when: isUnlock, times: Infinity });
    sandbox.faults.add({ kind: 'fail-before', code: 6000, when: isCheckIn });
    const { id: blocked } = await stack.file('edit', { key: keys[0], AMOUNT: '2' });
    await stack.client.abandon(blocked);

    // These check-ins never arrive, so each submission is stopped while it has the lock.

    const isUnlockingWrite = (call) => isCheckIn(call) && call.body.unlockZ.bset === '1';
    sandbox.faults.add({ kind: 'refuse', when: isUnlockingWrite, times: Infinity });
    const ids = [
      await stack.submit('edit', { key: keys[1], AMOUNT: '2' }),
      await stack.submit('edit', { key: keys[2], AMOUNT: '2' }),
      await stack.submit('openCopy', { AMOUNT: '2' }),
    ];
    await until(() => lockedObjects().length === 4);
    await Promise.all([stack.handle(ids[0]).cancel(), ...ids.slice(1).map((id) => stack.handle(id).terminate())]);

    const failure = await until(async () => (await watchOf(stack).describe()).raw.pendingActivities[0]?.lastFailure);
    expect(failure).toMatchObject({
      applicationFailureInfo: { type: 'elo-lock-kept' },
      message: expect.stringContaining('[ELOIX:5024]'),
    });
    refusal.remove();
    await expect.poll(lockedObjects).toEqual([]);
    expect(keys.map((key) => stack.object(key).attributes.AMOUNT)).toEqual([['1'], ['1'], ['1']]);
  });
});

describe('with a short timeout', () => {
  const stack = useStack({
    ...CASES,
    edit({ submissions, connections }) {
      submissions.settleTime = LONG_SETTLING;
      connections.connection[0].timeoutInSeconds = 2;
    },
  });

  test('the lock stays while an unanswered check-in may still land', async () => {
    const key = newCase(stack);
    const write = stack.sandbox.faults.hold({ when: isCheckIn, reply: 'withhold' });
    const filing = stack.file('edit', { key, AMOUNT: '2' });
    const held = await write.arrived();
    await until(() => isPolling(callsAfter(stack.sandbox, held)));
    await expect(personAt(stack.sandbox).set(key, { NOTE: 'mine' })).rejects.toMatchObject(LOCKED);
    await write.release();
    expect([(await filing).status, stack.object(key).lockedBy]).toEqual(['filed', null]);
  });
});

describe('on a bad day', () => {
  const users = [{ name: 'pilcrow', password: 'sandbox' }, { name: 'successor', password: 'sandbox' }, PERSON];
  const stack = useStack({ ...CASES, seed: { ...CASES.seed, users } });
  const keptLock = async () => (await watchOf(stack).describe()).raw.pendingActivities[0]?.lastFailure;

  test('a step that leaves its lock starts the watch again if that was terminated', async () => {
    const key = newCase(stack);
    stack.sandbox.faults.add({ kind: 'fail-before', code: 5024, when: isUnlock });
    const lock = stack.sandbox.faults.hold({ when: isLock });
    const filing = stack.file('edit', { key, AMOUNT: '1', NOTE: 'same' });
    await lock.arrived();
    await watchOf(stack).terminate();
    await personAt(stack.sandbox).set(key, { NOTE: 'same' });
    await lock.release();
    expect((await filing).status).toBe('filed');
    expect((await watchOf(stack).describe()).status.name).toBe('RUNNING');
    await expect.poll(() => stack.object(key).lockedBy).toBeNull();
  });

  test("the watch keeps its history short while a lock cannot be released, since Temporal limits a run's signals", async () => {
    const key = newCase(stack);
    const refusal = stack.sandbox.faults.add({ kind: 'fail-before', code: 5024, when: isUnlock, times: Infinity });
    stack.sandbox.faults.add({ kind: 'fail-before', code: 6000, when: isCheckIn });
    await stack.file('edit', { key, AMOUNT: '2' });
    expect((await until(keptLock)).message).toContain(`${stack.object(key).guid}, locked as "pilcrow"`);

    const { runId } = await watchOf(stack).describe();
    for (let batch = 0; batch < 20; batch++)
      await Promise.all(Array.from({ length: 25 }, () => watchOf(stack).signal(lockingSignal)));
    await expect.poll(async () => (await watchOf(stack).describe()).runId).not.toBe(runId);
    refusal.remove();
    await expect.poll(() => stack.object(key).lockedBy).toBeNull();
  });

  test('a step releases its lock with the account that took it, although the configuration has changed', async () => {
    const key = newCase(stack);
    const lock = stack.sandbox.faults.hold({ when: isLock, at: 'after' });
    const filing = stack.file('edit', { key, AMOUNT: '2' });
    await lock.arrived();
    await stack.editConfig(({ connections, forms }) => {
      connections.connection[0].username = 'successor';
      forms.form.push(form('added', { folderName: 'x' }));
    });
    // The new form shows that the worker has read the change.
    expect((await stack.file('added', {})).status).toBe('filed');
    stack.sandbox.faults.add({ kind: 'fail-before', code: 6000, when: isCheckIn });
    await lock.release();
    expect([(await filing).status, stack.object(key).lockedBy]).toEqual(['blocked', null]);
  });
});

describe('after a worker is killed with the lock', () => {
  const stack = useStack({ ...CASES, withWorker: false });

  test("another finishes the submission, and releases a terminated one's lock", async () => {
    const [finished, terminated] = [newCase(stack), newCase(stack)];
    const worker = await spawnWorker(stack);
    const locks = stack.sandbox.faults.hold({ when: isLock, at: 'after', reply: 'withhold', times: 2 });
    const ids = await Promise.all([finished, terminated].map((key) => stack.submit('count', { key })));
    await locks.arrived(2);
    await worker.stop('SIGKILL');
    await locks.release();
    await stack.handle(ids[1]).terminate();
    expect([finished, terminated].map((key) => stack.object(key).lockedBy)).toEqual(['pilcrow', 'pilcrow']);

    await stack.addWorker();
    expect((await stack.client.wait(ids[0])).status).toBe('filed');
    await expect.poll(() => stack.object(terminated).lockedBy).toBeNull();
    expect(stack.object(finished).lockedBy).toBeNull();
    expect([finished, terminated].map((key) => stack.object(key).attributes.COUNT)).toEqual([['1'], ['0']]);
  });
});
