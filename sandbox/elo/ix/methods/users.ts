import type { Account, User } from '../../archive/accounts';
import { requireEntry } from '../../archive/catalog';
import { CODES, IxError } from '../../errors';
import { ACCESS, CHECKOUT_USERS } from '../constants';
import { list, type Method, method, required, selector, text } from '../params';

const SELECTION = 255n;

export const userMethods: Record<string, Method> = {
  getUserNames: method({ ids: list(text), checkoutUsersZ: selector }, ({ archive: { accounts } }, params) => {
    switch (required(params.checkoutUsersZ, 'checkoutUsersZ') & SELECTION) {
      case CHECKOUT_USERS.BY_IDS:
        return params.ids.map((id) => accountView(requireEntry(accounts.all(), id, 'The user')));
      case CHECKOUT_USERS.ALL_USERS:
        return accounts.users.map(accountView);
      case CHECKOUT_USERS.ALL_GROUPS:
        return accounts.groups.map(accountView);
      case CHECKOUT_USERS.ALL_USERS_AND_GROUPS:
        return accounts.all().map(accountView);
      default:
        throw new IxError(CODES.UNSUPPORTED_FUNCTION, 'The sandbox selects users and groups by id, or all of them.');
    }
  }),

  checkoutUser: method({ id: text, checkoutUsersZ: selector }, ({ archive: { accounts } }, params) => {
    required(params.checkoutUsersZ, 'checkoutUsersZ');
    const account = requireEntry(accounts.all(), params.id, 'The user');
    const groups = accounts.users.find((user) => user === account)?.groups ?? [];
    return { ...accountView(account), groupList: groups.map(({ id }) => id) };
  }),
};

export function accountView(account: Account | User): object {
  const { id, guid, name, type } = account;
  if (!('rights' in account)) return { id, guid, name, type, flags: 0, flags2: 0 };
  const { administrator, rights } = account;
  const flags =
    (administrator ? ACCESS.FLAG_ADMIN | ACCESS.FLAG_IGNOREACL : 0) |
    (rights.startWorkflow ? ACCESS.FLAG_STARTWF : 0) |
    (rights.editPermissions ? ACCESS.FLAG_EDITACL : 0) |
    (rights.changeMask ? ACCESS.FLAG_CHANGEMASK : 0);
  return { id, guid, name, type, flags, flags2: rights.workflowController ? ACCESS.FLAG2_WF_CONTROLLER : 0 };
}
