import { EloError, readSord, type Sord } from '../../adapters/elo';
import { requireAcceptance } from './acceptance';
import { originReceipts, requireCurrentPlan } from './origin';
import { type StepContext, targetOf } from './step-context';

/** By GUID, because ELO gives a numeric id to another object after a restore. */
export function readFolder(step: StepContext): Promise<Sord> {
  return readSord(step.ix, targetOf(step).guid);
}

/** For a write that adds a document or a workflow to the folder, which `readFolder` has just read. */
export async function addToFolder<T>(step: StepContext, folder: Sord, write: () => Promise<T>): Promise<T> {
  const { store, scope } = step;
  if (scope.origin) await requireCurrentPlan(step, await requireAcceptance(step), folder);
  for (const receipt of originReceipts(step))
    await store.receipts.keep(receipt.scope, receipt.name, receipt.value, scope.history);
  try {
    return await write();
  } catch (error) {
    // ELO's refusal would be a mere warning, but a folder that has gone in the meantime is an error.
    if (error instanceof EloError && error.kind !== 'unavailable') await readFolder(step);
    throw error;
  }
}
