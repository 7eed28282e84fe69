import * as elo from '../../adapters/elo';
import type { StepResult } from '../../contract/plan';
import { type StepContext, targetOf } from './step-context';
import { writeOnce } from './write-once';

/** Logical, so an administrator can restore the object. One that is deleted or gone already counts as done. */
export async function deleteSord(step: StepContext): Promise<StepResult> {
  const { id } = targetOf(step);
  await writeOnce<unknown>(step, 'delete', async () => {
    const sord = await elo.findSord(step.ix, id);
    return !sord || sord.deleted ? { done: true } : { write: () => elo.deleteSord(step.ix, id) };
  });
  return {};
}
