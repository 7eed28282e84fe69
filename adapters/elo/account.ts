// What ELO knows of the account in whose name the calls are made.
import type { Ix } from './connection';
import type { Selector } from './constants';
import { EloError, required } from './errors';
import { newSord, ROOT_ID } from './sords';

export interface Account {
  id: number;
  /**
   * It has the right "workflow controller". Without that it sees only the workflows in which it takes part. Undefined if
   * ELO does not tell its rights.
   */
  seesAllWorkflows: boolean | undefined;
}

type User = { id: number; flags2?: number };

const BY_IDS = 513n;
const WORKFLOW_CONTROLLER = 64;

export function readAccount(ix: Ix): Promise<Account> {
  return ix.cached('account', async () => {
    // ELO would take a name of digits for an id.
    const named = /^[+-]?\d+$/.test(ix.account) ? undefined : await askForUser(ix, ix.account);
    // With a directory service ELO may know the account by another name. A new object's template names its owner.
    const id = Number(named?.id ?? required((await newSord(ix, 'folder', ROOT_ID, '')).ownerId, 'createSord'));
    const user = named ?? (await askForUser(ix, String(id)));
    const right = (await ix.constants()).number('ACCESS', 'FLAG2_WF_CONTROLLER', WORKFLOW_CONTROLLER);
    return { id, seesAllWorkflows: user && ((user.flags2 ?? 0) & right) !== 0 };
  });
}

/** A refusal counts as no hit, because a workflow can be started without this call. */
async function askForUser(ix: Ix, nameOrId: string): Promise<User | undefined> {
  const checkoutUsersZ = await effectiveRightsSelector(ix);
  try {
    return (await ix.call<User[]>('getUserNames', { ids: [nameOrId], checkoutUsersZ }))?.[0];
  } catch (error) {
    if (error instanceof EloError && error.kind !== 'unavailable') return undefined;
    throw error;
  }
}

/** With this selector a user's rights include those of its groups. */
export async function effectiveRightsSelector(ix: Ix): Promise<Selector> {
  return (await ix.constants()).selector('CHECKOUT_USERS', 'BY_IDS', BY_IDS);
}
