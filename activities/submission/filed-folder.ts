import { findSord, readSord, requireAlive, type Sord } from '../../adapters/elo';
import { guidFor, type Step } from './step';

/** Names the receipt with a copied tree's GUID, which ELO chooses. */
export const COPY_RECEIPT = 'copy';

export function folderGuid({ scope }: Step): string {
  return guidFor(scope.key, 'folder');
}

/** The folder that this submission has made, either way: `sourcePath` may have been added or removed since. */
export async function findFiledFolder(step: Step): Promise<Sord | undefined> {
  const copyGuid = await step.store.receipts.read<string>(step.scope.key, COPY_RECEIPT);
  if (copyGuid) return readSord(step.ix, copyGuid);
  const created = await findSord(step.ix, folderGuid(step));
  return created && requireAlive(created);
}
