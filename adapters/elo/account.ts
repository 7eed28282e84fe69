// What ELO knows of the account in whose name the calls are made.
import type { Ix } from './connection';
import { required, unlessMissing } from './errors';
import { newSord, ROOT_ID } from './sords';

export interface Account {
  id: number;
  /** It has the right "workflow controller". Without that it sees only the workflows in which it takes part. */
  seesAllWorkflows: boolean;
}

/** With this selector the rights include those of the user's groups. */
const BY_IDS = 513n;
const WORKFLOW_CONTROLLER = 64;

export function readAccount(ix: Ix): Promise<Account> {
  return ix.cached('account', async () => {
    const constants = await ix.constants();
    const checkoutUsersZ = constants.selector('CHECKOUT_USERS', 'BY_IDS', BY_IDS);
    const find = async (id: string): Promise<{ id: number; flags2?: number } | undefined> =>
      (
        await unlessMissing(ix.call<{ id: number; flags2?: number }[]>('getUserNames', { ids: [id], checkoutUsersZ }))
      )?.[0];
    // With a directory service ELO may know the account by another name. A new object's template names its owner.
    const user = (await find(ix.account)) ?? (await find(String((await newSord(ix, 'folder', ROOT_ID, '')).ownerId)));
    const { id, flags2 = 0 } = required(user, 'getUserNames');
    return {
      id: Number(id),
      seesAllWorkflows: (flags2 & constants.number('ACCESS', 'FLAG2_WF_CONTROLLER', WORKFLOW_CONTROLLER)) !== 0,
    };
  });
}
