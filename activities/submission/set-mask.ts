import { changeMask, readMask, readSord, requireGeneration1 } from '../../adapters/elo';
import type { StepInputs, StepResult } from '../../contract/plan';
import { type StepContext, targetOf } from './step-context';
import { writeOnce } from './write-once';

export async function setMask(step: StepContext, { maskId }: StepInputs['setMask']): Promise<StepResult> {
  const { ix, scope } = step;
  if (scope.createdWithMask === maskId) return {};
  return writeOnce<StepResult>(step, 'mask', async () => {
    const sord = await readSord(ix, targetOf(step).id);
    if (Number(sord.mask) === maskId) return { done: {} };
    const [from, to] = await Promise.all([readMask(ix, sord.mask), readMask(ix, maskId)]);
    return { write: async () => ({ dropped: await changeMask(ix, sord, requireGeneration1(from), to) }) };
  });
}
