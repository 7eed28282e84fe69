import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { EloError, findSord, requireAlive, type Sord } from '../../adapters/elo';
import { sha256Of } from '../../contract/identity';
import type { StepResult } from '../../contract/plan';
import type { StepContext } from './step-context';
import { targetOf } from './step-context';

/** What a check in ELO found: the result, or the write that is still to be made. */
export type CheckResult<T> = { done: T } | { write(): Promise<T> };

const RENEW_EVERY_MS = 1_000;
const CHECK_AGAIN_MS = 500;

/**
 * Checks ELO, and writes only if need be. A check is not enough while an earlier attempt may still take effect: its
 * request timed out, its worker was killed, or a Reset left it running. So an attempt writes only under a lease, which
 * outlasts an unanswered write by the settling time. Without the lease, an attempt only checks.
 */
export async function writeOnce<T>(
  { store, scope, config, ix }: StepContext,
  name: string,
  check: (isWaiting: boolean) => Promise<CheckResult<T>>,
): Promise<T> {
  const lease = { scope: scope.key, name, holder: randomUUID() };
  const { settleTimeMs } = config().submissions;
  const acquire = (): Promise<boolean> =>
    store.writeLeases.acquire(lease, Date.now() + 2 * RENEW_EVERY_MS + settleTimeMs);

  while (!(await acquire())) {
    const result = await check(true);
    if ('done' in result) return result.done;
    await sleep(CHECK_AGAIN_MS, undefined, { signal: ix.signal });
  }

  let renewal: Promise<unknown> | undefined;
  const renewing = setInterval(() => {
    renewal = acquire().catch(() => undefined);
  }, RENEW_EVERY_MS);
  let mayHaveWritten = false;
  try {
    const result = await check(false);
    return 'done' in result ? result.done : await result.write();
  } catch (error) {
    mayHaveWritten = error instanceof EloError && error.mayHaveWritten;
    throw error;
  } finally {
    clearInterval(renewing);
    await renewal;
    const ending = mayHaveWritten
      ? store.writeLeases.acquire(lease, Date.now() + settleTimeMs)
      : store.writeLeases.release(lease);
    // If the store fails here the lease expires by itself, so the step's own outcome stands.
    await ending.catch(() => undefined);
  }
}

/** ELO may answer a GUID that it already has with any error, so a refused check-in is followed by another check. */
export async function insertOrFind(step: StepContext, template: Sord, insert: () => Promise<number>): Promise<Sord> {
  try {
    return { ...template, id: await insert() };
  } catch (error) {
    if (!(error instanceof EloError) || error.kind === 'unavailable') throw error;
    const existing = await findSord(step.ix, template.guid);
    if (!existing) throw error;
    return requireAlive(existing);
  }
}

type Work<Input> = (step: StepContext, input: Input) => Promise<StepResult>;

/**
 * Makes a step that overwrites idempotent. A Reset runs it again long after it was done, and ELO cannot tell a value that
 * was never written from one that has been edited since. The receipt's name hashes the input with its members in order.
 */
export function withReceipt<Input>(name: string, work: Work<Input>): Work<Input> {
  return async (step, input) => {
    const { store, scope } = step;
    const { guid } = targetOf(step);
    const receipt = `${scope.key}/${name}/${sha256Of(JSON.stringify([input, scope.written]))}`;
    const done = await store.receipts.read<StepResult>(guid, receipt);
    // The receipt is not synced to disk, because repeating the step right after a power cut does no harm.
    return done ?? store.receipts.keep(guid, receipt, await work(step, input), scope.history, { isUnsynced: true });
  };
}
