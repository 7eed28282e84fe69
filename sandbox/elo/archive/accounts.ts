import { SandboxError } from '../errors';
import type { CheckedSeed } from '../seed';
import { assignId, type CatalogEntry, findByName } from './catalog';
import type { Store, Table } from './store';
import { newGuid } from './values';

export const USER_TYPE = 1;
export const GROUP_TYPE = 0;

/** A user or a group. They share one range of ids. */
export interface Account extends CatalogEntry {
  type: number;
}

export const EVERYONE: Account = {
  id: 9999,
  guid: '(E10E1000-E100-E100-E100-E10E10E10E42)',
  name: 'everyone',
  type: GROUP_TYPE,
};

export type UserRight = keyof CheckedSeed['users'][number]['rights'];

export interface User extends Account {
  password: string;
  administrator: boolean;
  rights: Record<UserRight, boolean>;
  /** With `everyone`. */
  groups: Account[];
  lockAfterFailedLogins: number;
  failedLogins: number;
}

export class Accounts {
  users: User[] = [];
  groups: Account[] = [EVERYONE];
  private readonly known: Table<string, CatalogEntry>;

  constructor(store: Store) {
    this.known = store.table('users');
  }

  load({ users, groups }: CheckedSeed): void {
    this.users = [];
    this.groups = [EVERYONE];
    for (const { name, id } of users) if (id !== undefined) this.reserveId(name, id);
    const noneChosen = users.every((user) => user.administrator === undefined);
    for (const [index, user] of users.entries()) {
      const administrator = user.administrator ?? (noneChosen && index === 0);
      const rights = { ...user.rights, workflowController: user.rights.workflowController ?? administrator };
      const entry = assignId(this.known, user.name);
      const identity = { ...entry, guid: user.guid?.toUpperCase() ?? entry.guid, type: USER_TYPE };
      this.users.push({ ...user, ...identity, administrator, rights, groups: [EVERYONE], failedLogins: 0 });
    }
    for (const { name, members } of groups) {
      if (findByName(this.all(), name)) throw new SandboxError(`The name of the group ${name} is taken.`);
      const group = { ...assignId(this.known, name), type: GROUP_TYPE };
      this.groups.push(group);
      for (const member of members) {
        const user = this.user(member);
        if (!user) throw new SandboxError(`The group ${name} has the member "${member}", who is no user.`);
        user.groups.push(group);
      }
    }
  }

  all(): Account[] {
    return [...this.users, ...this.groups];
  }

  user(name: string): User | undefined {
    return findByName(this.users, name);
  }

  /** Returns -1 if there is no such user. */
  userId(name: string | undefined): number {
    return this.known.get(name?.toLowerCase() ?? '')?.id ?? -1;
  }

  /** `where` says which part of the seed has these names. */
  checkNames(names: string[], where: string): void {
    const unknown = names.find((name) => !findByName(this.all(), name));
    if (unknown !== undefined) throw new SandboxError(`${where} names "${unknown}", who is no user or group.`);
  }

  /** Stored permissions refer to ids, so an id never passes from one account to another. */
  private reserveId(name: string, id: number): void {
    const own = this.known.get(name.toLowerCase());
    if (own?.id === id) return;
    const holder = own ?? [...this.known.values()].find((entry) => entry.id === id);
    if (holder) throw new SandboxError(`The user ${name} cannot get the id ${id}: ${holder.name} has ${holder.id}.`);
    this.known.put(name.toLowerCase(), { id, guid: newGuid(), name });
  }
}
