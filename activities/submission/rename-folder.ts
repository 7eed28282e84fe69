import { readSord, updateSord } from '../../adapters/elo';
import type { StepInputs, StepResult } from '../../contract/plan';
import { referenceTo, type StepContext, targetOf } from './step-context';
import { writeOnce } from './write-once';

export function renameFolder(step: StepContext, { name }: StepInputs['renameFolder']): Promise<StepResult> {
  return writeOnce<StepResult>(step, 'rename', async () => {
    const sord = await readSord(step.ix, targetOf(step).id);
    const renamed = { sord: referenceTo({ ...sord, name }) };
    if (sord.name === name) return { done: renamed };
    return { write: () => updateSord(step.ix, { ...sord, name }, 'name').then(() => renamed) };
  });
}
