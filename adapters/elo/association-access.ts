// ELO tells the account's rights on each line, but for an association it sends only the access control list.
import { effectiveRightsSelector, readAccount } from './account';
import type { Ix } from './connection';
import { NO_LOCK } from './constants';
import { required } from './errors';

export interface AclItem {
  id: number;
  type?: number;
  access?: number;
  /** The item counts only for someone who is in these groups as well. */
  andGroups?: { id: number }[];
}

interface UserInfo {
  id: number;
  flags?: number;
  groupList?: number[];
}

const EVERYONE = 9999;
const READ = 1;
const WRITE = 2;
const IGNORES_ACL = 4_194_304;
/** Other items stand for an object's owner or parent, and are not counted on. */
const GROUP_AND_USER = [0, 1];

export async function accessTo(ix: Ix, acl: AclItem[] = []): Promise<{ canRead: boolean; canWrite: boolean }> {
  const grantedTo = (ids: number[]): number =>
    acl
      .filter(({ type = 0 }) => GROUP_AND_USER.includes(Number(type)))
      .filter((item) => [item, ...(item.andGroups ?? [])].every(({ id }) => ids.includes(Number(id))))
      .reduce((bits, { access = 0 }) => bits | Number(access), 0) &
    (READ | WRITE);

  let bits = acl.length === 0 ? READ | WRITE : grantedTo([EVERYONE]);
  if (bits !== (READ | WRITE)) {
    const { id, flags = 0, groupList = [] } = await readUser(ix);
    const ignoresAcl = Number(flags) & (await ix.constants()).number('ACCESS', 'FLAG_IGNOREACL', IGNORES_ACL);
    bits = ignoresAcl ? READ | WRITE : grantedTo([EVERYONE, id, ...groupList].map(Number));
  }
  return { canRead: (bits & READ) !== 0, canWrite: (bits & WRITE) !== 0 };
}

function readUser(ix: Ix): Promise<UserInfo> {
  return ix.cached('user info', async () => {
    const checkoutUsersZ = await effectiveRightsSelector(ix);
    const id = String((await readAccount(ix)).id);
    return required(await ix.call<UserInfo>('checkoutUser', { id, checkoutUsersZ, lockZ: NO_LOCK }), 'checkoutUser');
  });
}
