import { notFound, SandboxError } from '../errors';
import type { CheckedMask, CheckedSeed } from '../seed';
import { type Kind, type Line, type Mask, newGuid, sameText } from './records';
import type { Store, Table } from './store';

export interface CatalogEntry {
  id: number;
  guid: string;
  name: string;
}

export interface User extends CatalogEntry {
  password: string;
  administrator: boolean;
  lockAfterFailedLogins: number;
  failedLogins: number;
}

export const BASIC_MASK_GUID = '(E10E1000-E100-E100-E100-E10E10E10E30)';
export const FOLDER_MASK_GUID = '(E10E1000-E100-E100-E100-E10E10E10E31)';
export const FILE_NAME_KEY = 'ELO_FNAME';
const MAX_LINE_ID = 199;

/** Lines 50 to 59 belong to ELO and exist on every mask. */
export const RESERVED_LINES: Line[] = Array.from({ length: 10 }, (_, index) => {
  const id = 50 + index;
  return { id, key: id === 51 ? FILE_NAME_KEY : `ELO_${id}`, type: 'text', max: 0, required: false, default: '' };
});

export const linesOf = (mask: Mask): Line[] => (mask.generation === 2 ? [] : [...mask.lines, ...RESERVED_LINES]);

/** Users, masks and workflow templates. The seed says which exist; the store remembers their ids by name. */
export class Catalog {
  readonly users: User[] = [];
  readonly templates: CatalogEntry[] = [];
  private readonly maskIds = new Set<number>();
  private readonly knownMasks: Table<number, Mask>;
  private readonly knownUsers: Table<string, CatalogEntry>;
  private readonly knownTemplates: Table<string, CatalogEntry>;

  constructor(store: Store) {
    this.knownMasks = store.table('masks');
    this.knownUsers = store.table('users');
    this.knownTemplates = store.table('templates');
  }

  load({ users, masks, workflows, refuseMask0ForFolders }: CheckedSeed): void {
    const noneChosen = users.every((user) => user.administrator === undefined);
    for (const [index, user] of users.entries()) {
      const administrator = user.administrator ?? (noneChosen && index === 0);
      this.users.push({ ...user, ...assignId(this.knownUsers, user.name), administrator, failedLogins: 0 });
    }
    const basicKinds: Kind[] = refuseMask0ForFolders ? ['document'] : ['folder', 'document'];
    this.putMask({ id: 0, guid: BASIC_MASK_GUID, name: 'Freie Eingabe', kinds: basicKinds, generation: 1, lines: [] });
    this.putMask({ id: 1, guid: FOLDER_MASK_GUID, name: 'Ordner', kinds: ['folder'], generation: 1, lines: [] });
    for (const mask of masks) this.defineMask(mask);
    for (const name of workflows) this.defineTemplate(name);
  }

  defineMask({ name, for: kinds, generation, fields }: CheckedMask): void {
    const known = [...this.knownMasks.values()].find((mask) => sameText(mask.name, name));
    this.putMask({
      id: known?.id ?? this.knownMasks.size,
      guid: known?.guid ?? newGuid(),
      name,
      kinds,
      generation: generation === '2' ? 2 : 1,
      lines: generation === '2' ? [] : numberLines(name, fields, known?.lines ?? []),
    });
  }

  defineTemplate(name: string): void {
    if (!findByName(this.templates, name)) this.templates.push(assignId(this.knownTemplates, name));
  }

  masks(): Mask[] {
    return [...this.maskIds].map((id) => this.maskOf({ maskId: id }));
  }

  /** Finds a mask by its id, GUID or name. */
  mask(reference: string): Mask {
    return requireEntry(this.masks(), reference, 'The mask');
  }

  /** Also finds a mask that has been removed from the seed, since old objects still use it. */
  maskOf({ maskId }: { maskId: number }): Mask {
    const mask = this.knownMasks.get(maskId);
    if (!mask) throw notFound(`The mask ${maskId}`);
    return mask;
  }

  defaultMask(kind: Kind): Mask {
    return this.maskOf({ maskId: kind === 'folder' ? 1 : 0 });
  }

  user(name: string): User | undefined {
    return this.users.find((user) => sameText(user.name, name));
  }

  /** Returns -1 if there is no such user. */
  userId(name: string | undefined): number {
    return this.knownUsers.get(name?.toLowerCase() ?? '')?.id ?? -1;
  }

  private putMask(mask: Mask): void {
    this.knownMasks.put(mask.id, mask);
    this.maskIds.add(mask.id);
  }
}

export function requireEntry<T extends CatalogEntry>(items: T[], reference: string, what: string): T {
  const found =
    items.find(({ id, guid }) => reference === String(id) || sameText(guid, reference)) ?? findByName(items, reference);
  if (!found) throw notFound(`${what} "${reference}"`);
  return found;
}

function findByName<T extends CatalogEntry>(items: T[], name: string): T | undefined {
  return items.find((item) => sameText(item.name, name));
}

function assignId(known: Table<string, CatalogEntry>, name: string): CatalogEntry {
  const entry = { id: known.size + 1, guid: newGuid(), ...known.get(name.toLowerCase()), name };
  known.put(name.toLowerCase(), entry);
  return entry;
}

/** A field keeps its line id when the mask is redefined, as it does in ELO. */
function numberLines(mask: string, fields: CheckedMask['fields'], before: Line[]): Line[] {
  const taken = new Set([...before, ...RESERVED_LINES].map(({ id }) => id));
  let free = 0;
  return fields.map((field) => {
    const reserved = RESERVED_LINES.find(({ key }) => sameText(key, field.key));
    if (reserved) throw new SandboxError(`The mask ${mask} cannot have a field ${field.key}: every mask has it.`);
    const known = before.find(({ key }) => sameText(key, field.key));
    if (known) return { ...field, id: known.id };
    while (taken.has(free)) free++;
    if (free > MAX_LINE_ID) throw new SandboxError(`The mask ${mask} has more than 190 fields.`);
    return { ...field, id: free++ };
  });
}
