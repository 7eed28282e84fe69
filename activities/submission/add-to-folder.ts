import { EloError, readSord, type Sord } from '../../adapters/elo';
import type { WriteIntent } from '../../adapters/store';
import { requireAcceptance } from './acceptance';
import { originReceipts, requireCurrentPlan } from './origin';
import { type StepContext, targetOf } from './step-context';
import { isRefusal } from './write-intents';
import { writeOnce } from './write-once';

/** By GUID, because ELO gives a numeric id to another object after a restore. */
export function readFolder(step: StepContext): Promise<Sord> {
  return readSord(step.ix, targetOf(step).guid);
}

/** Nothing if ELO has the addition already. */
type Check = () => Promise<{ folder?: Sord; write(folder: Sord): Promise<unknown> } | undefined>;

/** Adds a document or a workflow to the folder, once. If it is the submission's first write, it binds the `ORIGIN_` values. */
export async function addToFolder(step: StepContext, lease: string, check: Check): Promise<void> {
  const { store, scope } = step;
  const intent: WriteIntent | undefined = scope.origin && {
    guid: targetOf(step).guid,
    part: `${scope.key}/${lease}`,
    owner: { key: scope.key, lease, holder: scope.key },
    fields: [],
    receipts: originReceipts(step),
    history: scope.history,
  };

  async function add(folder: Sord, write: (folder: Sord) => Promise<unknown>): Promise<void> {
    if (intent) {
      // This attempt has the lease and found nothing, so an earlier one has not written.
      await store.lastWrites.withdraw(intent);
      await requireCurrentPlan(step, await requireAcceptance(step), folder);
      await store.lastWrites.announce(intent);
    }
    try {
      await write(folder);
    } catch (error) {
      if (intent && isRefusal(error)) await store.lastWrites.withdraw(intent);
      // ELO's refusal would be a mere warning, but a folder that has gone in the meantime is an error.
      if (error instanceof EloError && error.kind !== 'unavailable') await readFolder(step);
      throw error;
    }
  }

  await writeOnce<void>(step, lease, async () => {
    const missing = await check();
    return missing
      ? { write: async () => add(missing.folder ?? (await readFolder(step)), missing.write) }
      : { done: undefined };
  });
  if (intent) await store.lastWrites.confirm(intent);
}
