import { CHAOSABLAGE_ID, ensurePath, insertFolder, newSord } from '../../adapters/elo';
import type { StepInputs, StepResult } from '../../contract/plan';
import { keepBaseline } from './baseline';
import { findOwnFolder, folderGuid } from './filed-folder';
import { referenceTo, type StepContext } from './step-context';
import { insertOrFind, writeOnce } from './write-once';

/** The folder gets its mask at once, so it has that mask's permissions and type from the start. */
export function createFolder(
  step: StepContext,
  { path, name, maskId }: StepInputs['createFolder'],
): Promise<StepResult> {
  const { ix } = step;

  async function write(): Promise<StepResult> {
    // Receipts exist here only if ELO lost the folder, as in a restore. Forget them, or later steps would be skipped.
    await step.store.receipts.forget(folderGuid(step));
    await step.store.lastWrites.forget(folderGuid(step));
    const parentId = path ? await ensurePath(ix, path) : CHAOSABLAGE_ID;
    const template = { ...(await newSord(ix, 'folder', parentId, maskId)), guid: folderGuid(step), name };
    await keepBaseline(step, template, await step.store.now());
    const folder = await insertOrFind(step, template, () => insertFolder(ix, template));
    return { sord: referenceTo(folder, path), createdWithMask: Number(folder.mask) };
  }

  return writeOnce<StepResult>(step, 'folder', async () => {
    const folder = await findOwnFolder(step);
    return folder ? { done: { sord: referenceTo(folder) } } : { write };
  });
}
