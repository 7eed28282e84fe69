import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { EloError, findSord, requireAlive, type Sord } from '../../adapters/elo';
import type { Step } from './step';

/** What a look into ELO found: the result, or the write that is still to be made. */
export type Outlook<T> = { done: T } | { write(): Promise<T> };

const RENEW_EVERY_MS = 1_000;
const LOOK_AGAIN_MS = 500;

/**
 * Looks, and writes only if need be. Looking is not enough when an earlier attempt may still take effect: its request
 * timed out, its worker was killed, or a Reset left it running. So every attempt notes in the store that it is writing,
 * and the next one does nothing but look until that note is closed or the settling time has passed.
 */
export async function writeOnce<T>(
  { store, scope, config, ix }: Step,
  name: string,
  look: (isWaiting: boolean) => Promise<Outlook<T>>,
): Promise<T> {
  const write = { scope: scope.key, name, holder: randomUUID() };
  const { settleTimeMs } = config().submissions;
  const note = (): Promise<boolean> => store.openWrites.note(write, Date.now() + 2 * RENEW_EVERY_MS + settleTimeMs);

  while (!(await note())) {
    const outlook = await look(true);
    if ('done' in outlook) return outlook.done;
    await sleep(LOOK_AGAIN_MS, undefined, { signal: ix.signal });
  }

  let renewal: Promise<unknown> | undefined;
  const renewing = setInterval(() => {
    renewal = note().catch(() => undefined);
  }, RENEW_EVERY_MS);
  let mayHaveWritten = false;
  try {
    const outlook = await look(false);
    return 'done' in outlook ? outlook.done : await outlook.write();
  } catch (error) {
    mayHaveWritten = error instanceof EloError && error.mayHaveWritten;
    throw error;
  } finally {
    clearInterval(renewing);
    await renewal;
    const ending = mayHaveWritten
      ? store.openWrites.note(write, Date.now() + settleTimeMs)
      : store.openWrites.close(write);
    // If the store fails here the note runs out by itself, so the step's own outcome stands.
    await ending.catch(() => undefined);
  }
}

/** ELO may answer a GUID that it already has with any error, so a refused check-in is followed by another look. */
export async function insertOrFind(step: Step, template: Sord, insert: () => Promise<number>): Promise<Sord> {
  try {
    return { ...template, id: await insert() };
  } catch (error) {
    if (!(error instanceof EloError) || error.kind === 'unavailable') throw error;
    const existing = await findSord(step.ix, template.guid);
    if (!existing) throw error;
    return requireAlive(existing);
  }
}
