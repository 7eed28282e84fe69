import { readSord, requireAlive, type Sord } from '../../adapters/elo';
import { guidFor } from '../../contract/identity';
import { requireAcceptance } from './acceptance';
import { markAsRepeat } from './baseline';
import { findInserted } from './insert';
import type { StepContext } from './step-context';

/** Names the receipt with a copied tree's GUID, which ELO chooses. */
export const COPY_RECEIPT = 'copy';

export function folderGuid({ scope }: StepContext): string {
  return guidFor(scope.key, 'folder');
}

/** The folder that this submission has created or copied. It tries both, as `sourcePath` may have changed since. */
export async function findFiledFolder(step: StepContext): Promise<Sord | undefined> {
  const copyGuid = await step.store.receipts.read<string>(step.scope.key, COPY_RECEIPT);
  if (copyGuid) return readSord(step.ix, copyGuid);
  const created = await findInserted(step, folderGuid(step));
  return created && requireAlive(created);
}

/** For the step that makes the folder. It keeps a baseline first, so a folder without one stems from an earlier filing. */
export async function findOwnFolder(step: StepContext): Promise<Sord | undefined> {
  const { isTracked } = await requireAcceptance(step);
  const folder = await findFiledFolder(step);
  if (folder && isTracked) await markAsRepeat(step);
  return folder;
}
