import type { Ix } from './connection';
import { countChildren, descendants } from './search';
import { kindOf } from './sords';

/** What can be counted of a tree. ELO's searches say nothing of notes. */
export interface TreeSize {
  objects: number;
  references: number;
  attachments: number;
}

/** Takes a search for each folder, because one over all levels would follow references out of the tree. */
export async function measureTree(ix: Ix, id: number): Promise<TreeSize> {
  const folders = [id];
  let objects = 0;
  let attachments = 0;
  for await (const page of descendants(ix, id)) {
    objects += page.length;
    attachments += page.filter(({ att }) => Number(att) > 0).length;
    folders.push(...page.filter((sord) => kindOf(sord) === 'folder').map((folder) => folder.id));
  }
  let listed = 0;
  for (const folder of folders) listed += await countChildren(ix, folder);
  return { objects, references: listed - objects, attachments };
}

export function isAtLeast(size: TreeSize, other: TreeSize): boolean {
  return size.objects >= other.objects && size.references >= other.references && size.attachments >= other.attachments;
}
