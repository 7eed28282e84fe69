import type { Database, Tables } from './tables';

/** Named JSON values. */
export interface Variables {
  /** The stored values, laid over `defaults`. */
  all(defaults?: Record<string, unknown>): Promise<Record<string, unknown>>;
  set(name: string, value: unknown): Promise<void>;
  /** Leaves a value that is there already as it is. */
  setOnce(name: string, value: unknown): Promise<void>;
  unset(name: string): Promise<void>;
}

export function createVariables(database: Database, kind: Tables['variables']['kind']): Variables {
  const insert = (name: string, value: unknown) =>
    database.insertInto('variables').values({ kind, name, value: JSON.stringify(value) });
  return {
    async all(defaults) {
      const rows = await database
        .selectFrom('variables')
        .select(['name', 'value'])
        .where('kind', '=', kind)
        .orderBy('name')
        .execute();
      return { ...defaults, ...Object.fromEntries(rows.map(({ name, value }) => [name, JSON.parse(value)])) };
    },
    async set(name, value) {
      await insert(name, value)
        .onConflict((conflict) => conflict.columns(['kind', 'name']).doUpdateSet({ value: JSON.stringify(value) }))
        .execute();
    },
    async setOnce(name, value) {
      await insert(name, value)
        .onConflict((conflict) => conflict.doNothing())
        .execute();
    },
    async unset(name) {
      await database.deleteFrom('variables').where('kind', '=', kind).where('name', '=', name).execute();
    },
  };
}
