import type { Ix } from './connection';
import { EloError, required, unlessMissing } from './errors';

export interface UserName {
  name: string;
  guid: string;
}

/** For a server whose `getConstants` lacks them. With these, ELO does not work out each user's rights. */
const SELECTORS = { BY_IDS_RAW: 1n, ALL_USERS_AND_GROUPS_RAW: 4n };

/** Finds a user or a group. Only a hit is cached, so an account that was just created is found at once. */
export function findUser(ix: Ix, nameOrGuid: string): Promise<UserName | undefined> {
  const wanted = nameOrGuid.toLowerCase();
  const load = async (): Promise<UserName> => {
    // ELO would take digits for an id, and so find another user than the one with that name.
    const isIdLike = /^[+-]?\d+$/.test(wanted);
    const users = await (isIdLike
      ? userNames(ix, 'ALL_USERS_AND_GROUPS_RAW', [])
      : userNames(ix, 'BY_IDS_RAW', [nameOrGuid]));
    const user = users.find(({ name, guid }) => name.toLowerCase() === wanted || guid?.toLowerCase() === wanted);
    if (!user) throw new EloError('permanent', 'elo-not-found', 'ELO has no such user.');
    return { name: user.name, guid: required(user.guid, 'getUserNames').toUpperCase() };
  };
  return unlessMissing(ix.cached(`user ${wanted}`, load));
}

async function userNames(
  ix: Ix,
  selection: keyof typeof SELECTORS,
  ids: string[],
): Promise<{ name: string; guid?: string }[]> {
  const checkoutUsersZ = (await ix.constants()).selector('CHECKOUT_USERS', selection, SELECTORS[selection]);
  return required(await ix.call('getUserNames', { ids, checkoutUsersZ }), 'getUserNames');
}
