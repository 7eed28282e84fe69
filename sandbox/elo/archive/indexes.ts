import type { Table } from './store';

/** A secondary index: the records' keys, grouped by what they are looked up by. */
export class Index<G, K> {
  private readonly groups = new Map<G, Set<K>>();

  get(group: G): K[] {
    return [...(this.groups.get(group) ?? [])];
  }

  count(group: G): number {
    return this.groups.get(group)?.size ?? 0;
  }

  move(key: K, from: G[], to: G[]): void {
    for (const group of from) {
      if (to.includes(group)) continue;
      this.groups.get(group)?.delete(key);
      if (this.count(group) === 0) this.groups.delete(group);
    }
    for (const group of to) this.groups.set(group, (this.groups.get(group) ?? new Set<K>()).add(key));
  }
}

export function reindex<G, V extends { id: number }>(
  index: Index<G, number>,
  before: V | undefined,
  after: V | undefined,
  groupsOf: (record: V) => G[],
): void {
  const record = after ?? before;
  if (record) index.move(record.id, before ? groupsOf(before) : [], after ? groupsOf(after) : []);
}

export function records<K, V>(table: Table<K, V>, keys: K[]): V[] {
  return keys.map((key) => table.get(key)).filter((record) => record !== undefined);
}
