import type { Ix } from './connection';
import { EloError, required, unlessMissing } from './errors';

export interface UserName {
  name: string;
  guid: string;
}

/** Finds a user or a group. Only a hit is cached, so an account that was just created is found at once. */
export function findUser(ix: Ix, nameOrGuid: string): Promise<UserName | undefined> {
  const wanted = nameOrGuid.toLowerCase();
  const load = async (): Promise<UserName> => {
    // ELO would take digits for an id, and so find another user than the one with that name.
    const isIdLike = /^[+-]?\d+$/.test(wanted);
    const users = await (isIdLike ? userNames(ix, 'ALL_USERS_AND_GROUPS', []) : userNames(ix, 'BY_IDS', [nameOrGuid]));
    const user = users.find(({ name, guid }) => name.toLowerCase() === wanted || guid?.toLowerCase() === wanted);
    if (!user) throw new EloError('permanent', 'elo-not-found', 'ELO has no such user.');
    return { name: user.name, guid: required(user.guid, 'getUserNames').toUpperCase() };
  };
  return unlessMissing(ix.cached(`user ${wanted}`, load));
}

async function userNames(ix: Ix, selection: string, ids: string[]): Promise<{ name: string; guid?: string }[]> {
  const checkoutUsersZ = (await ix.constants()).selector('CHECKOUT_USERS', `${selection}_RAW`);
  return required(await ix.call('getUserNames', { ids, checkoutUsersZ }), 'getUserNames');
}
