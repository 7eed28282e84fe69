import { notFound } from '../errors';
import type { Table } from './store';
import { newGuid, sameText } from './values';

// The seed says which users, masks, aspects and workflow templates exist. The store remembers their ids by name.

export interface CatalogEntry {
  id: number;
  guid: string;
  name: string;
}

export function findByName<T extends { name: string }>(items: T[], name: string): T | undefined {
  return items.find((item) => sameText(item.name, name));
}

/** Finds an entry by its id, GUID or name. */
export function findEntry<T extends CatalogEntry>(items: T[], reference: string): T | undefined {
  const hasId = ({ id, guid }: T): boolean => reference === String(id) || sameText(guid, reference);
  return items.find(hasId) ?? findByName(items, reference);
}

export function requireEntry<T extends CatalogEntry>(items: T[], reference: string, what: string): T {
  const found = findEntry(items, reference);
  if (!found) throw notFound(`${what} "${reference}"`);
  return found;
}

/** The entry that the store knows under this name, or else a new one with the lowest free id from 1. */
export function assignId(known: Table<string, CatalogEntry>, name: string): CatalogEntry {
  const taken = new Set([...known.values()].map(({ id }) => id));
  let free = 1;
  while (taken.has(free)) free++;
  const { id = free, guid = newGuid() } = known.get(name.toLowerCase()) ?? {};
  known.put(name.toLowerCase(), { id, guid, name });
  return { id, guid, name };
}
