import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { EloError } from '../../adapters/elo';
import type { StepContext } from './step-context';

/** What a check in ELO found: the result, or the write that is still to be made. */
export type CheckResult<T> = { done: T } | { write(): Promise<T> };

const RENEW_EVERY_MS = 1_000;
const CHECK_AGAIN_MS = 500;

/**
 * Checks ELO, and writes only if need be. A check is not enough while an earlier attempt may still take effect: its
 * request timed out, its worker was killed, or a Reset left it running. So an attempt writes only under a lease, which
 * outlasts an unanswered write by the settling time. Without the lease, an attempt only checks.
 */
export function writeOnce<T>(step: StepContext, name: string, check: () => Promise<CheckResult<T>>): Promise<T> {
  return withLeases(step, [{ scope: step.scope.key, name }], {
    whileWaiting: () => check().then((result) => ('done' in result ? result : undefined)),
    work: () => check().then((result) => ('done' in result ? result.done : result.write())),
  });
}

interface LeasedWork<T> {
  /** Called again and again while another attempt has a lease. A result ends the wait. */
  whileWaiting(): Promise<{ done: T } | undefined>;
  work(holder: string): Promise<T>;
}

export async function withLeases<T>(
  { store, config, ix }: Pick<StepContext, 'store' | 'config' | 'ix'>,
  names: { scope: string; name: string }[],
  { whileWaiting, work }: LeasedWork<T>,
): Promise<T> {
  const holder = randomUUID();
  const leases = names.map((name) => ({ ...name, holder }));
  const { settleTimeMs } = config().submissions;
  const release = (held = leases): Promise<unknown> =>
    Promise.all(held.map((lease) => store.writeLeases.release(lease)));
  const extend = (forMs: number): Promise<unknown> =>
    Promise.all(leases.map((lease) => store.writeLeases.acquire(lease, forMs)));
  const leaseMs = 2 * RENEW_EVERY_MS + settleTimeMs;

  async function acquireAll(): Promise<boolean> {
    for (const [index, lease] of leases.entries()) {
      if (await store.writeLeases.acquire(lease, leaseMs)) continue;
      await release(leases.slice(0, index));
      return false;
    }
    return true;
  }

  while (!(await acquireAll())) {
    const result = await whileWaiting();
    if (result) return result.done;
    await sleep(CHECK_AGAIN_MS, undefined, { signal: ix.signal });
  }

  let renewal: Promise<unknown> | undefined;
  const renewing = setInterval(() => {
    renewal = extend(leaseMs).catch(() => undefined);
  }, RENEW_EVERY_MS);
  let mayHaveWritten = false;
  try {
    return await work(holder);
  } catch (error) {
    mayHaveWritten = error instanceof EloError && error.mayHaveWritten;
    throw error;
  } finally {
    clearInterval(renewing);
    await renewal;
    // If the store fails here the leases expire by themselves, so the step's own outcome stands.
    await (mayHaveWritten ? extend(settleTimeMs) : release()).catch(() => undefined);
  }
}
