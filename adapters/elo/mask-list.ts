import type { Ix } from './connection';
import { NO_LOCK } from './constants';
import { ROOT_ID } from './sords';

export interface ListedMask {
  id: number;
  name: string;
  dataOrganisation?: number;
}

/** The masks that the account may use. ELO sends them along with any object, if asked. */
export async function listMasks(ix: Ix): Promise<ListedMask[]> {
  const editInfoZ = (await ix.constants()).selector('EDIT_INFO', 'mbMaskNames', 1n);
  const reply = await ix.call<{ maskNames?: ListedMask[] }>('checkoutSord', {
    objId: String(ROOT_ID),
    editInfoZ,
    lockZ: NO_LOCK,
  });
  return reply?.maskNames ?? [];
}
