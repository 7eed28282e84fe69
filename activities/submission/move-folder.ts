import { ensurePath, moveSord, readSord } from '../../adapters/elo';
import type { StepInputs, StepResult } from '../../contract/plan';
import { referenceTo, type StepContext, targetOf } from './step-context';
import { writeOnce } from './write-once';

export async function moveFolder(step: StepContext, { path }: StepInputs['moveFolder']): Promise<StepResult> {
  const { ix } = step;
  const parentId = await ensurePath(ix, path);
  return writeOnce<StepResult>(step, 'move', async () => {
    const sord = await readSord(ix, targetOf(step).id);
    const moved = { sord: referenceTo({ ...sord, parentId }, path) };
    if (Number(sord.parentId) === parentId) return { done: moved };
    return { write: () => moveSord(ix, sord.id, parentId).then(() => moved) };
  });
}
