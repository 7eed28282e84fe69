import { join } from 'node:path';
import Sqlite from 'libsql';
import { onTestFinished, vi } from 'vitest';

/** A settling time that no load on the machine uses up. Tests that use it never wait for its end. */
export const LONG_SETTLING = '2m';

const PATIENTLY = { timeout: 45_000, interval: 100 };

export const until = (condition) => vi.waitUntil(condition, PATIENTLY);

/** Gives a stack with one worker the long settling time, until the test ends. */
export async function useLongSettling(stack) {
  let usual;
  async function set(settleTime) {
    await stack.editConfig(({ submissions }) => {
      usual ??= submissions.settleTime;
      submissions.settleTime = settleTime;
    });
    await stack.file('not configured, which makes the worker read its configuration', {});
  }
  await set(LONG_SETTLING);
  onTestFinished(() => set(usual));
}

/** The calls that arrived after this one. */
export function callsAfter({ calls }, call) {
  return calls.slice(calls.indexOf(call) + 1);
}

/** Whether the calls end in three rounds of the same check, which is how an attempt waits for an earlier write. */
export function isPolling(calls) {
  const texts = calls.filter(({ method }) => method !== 'findClose').map((call) => JSON.stringify(call));
  const round = (length, fromEnd) =>
    texts
      .slice(-length * fromEnd)
      .slice(0, length)
      .join();
  return [1, 2, 3].some(
    (length) => texts.length >= 3 * length && [2, 3].every((fromEnd) => round(length, fromEnd) === round(length, 1)),
  );
}

/** After a Reset the earlier steps each read the folder again, which must not be taken for the polling of a later one. */
function mayCheck({ method, body }, write) {
  if (write.method === 'checkinDocEnd') return body.objId === write.body.sord.guid;
  return write.method !== 'startWorkFlow' || method === 'findFirstWorkflows';
}

/**
 * Keeps a write at its gate until the next attempt has shown what it does: it has either `waited`, checking ELO again
 * and again, or `repeated` the write.
 */
export async function releaseAfterNextAttempt(stack, gate, sandbox = stack.sandbox) {
  const held = await gate.arrived();
  const isRepeat = ({ method, body }) => method === held.method && body.sord?.guid === held.body.sord?.guid;
  const outcome = await until(() => {
    const later = callsAfter(sandbox, held);
    return later.some(isRepeat) ? 'repeated' : isPolling(later.filter((call) => mayCheck(call, held))) && 'waited';
  });
  await gate.release();
  if (held.method === 'processTrees') await expireCopyLease(stack, held);
  return outcome;
}

/** A waiting attempt cannot recognise a late copy, so it waits out the whole lease. This skips the rest of that time. */
async function expireCopyLease(stack, { body }) {
  const keyPrefix = body.procInfo.desc.slice(-32);
  const database = new Sqlite(join(stack.folder, 'pilcrow.db'));
  const sql = "update open_writes set settles_at = 0 where name = 'folder' and scope like ?";
  // Repeated while the worker has the database locked.
  await vi.waitFor(() => database.prepare(sql).run([`${keyPrefix}%`]), PATIENTLY).finally(() => database.close());
}

/** The events of one type in a workflow's history, such as `timerStarted`. */
export async function eventsOf(handle, type) {
  const { events } = await handle.fetchHistory();
  return events.filter((event) => event[`${type}EventAttributes`]);
}
