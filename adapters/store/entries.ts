import { sql } from 'kysely';
import type { Entry } from '../../contract/entries';
import { searchTextOf } from './entry-content';
import { type EntrySnapshot, type RecordOptions, recordSnapshots } from './record-snapshots';
import type { Database, EntryOutcome } from './tables';

/** Each source's objects as they were last read from ELO. */
export interface Entries {
  /** Writes the snapshots and their announcements together. Resolves to an outcome for each, in order. */
  record(source: string, snapshots: EntrySnapshot[], options: RecordOptions): Promise<EntryOutcome[]>;
  /** `search` is found anywhere in the key, name or values, in any letter case. Leaves out the built-in fields. */
  find(source: string, filter?: { search?: string; limit?: number }): Promise<Entry[]>;
  /** The objects whose entry has this key. */
  guidsOf(source: string, key: string): Promise<string[]>;
  /** Those of these GUIDs that have an entry. */
  known(source: string, guids: string[]): Promise<string[]>;
  /** Whether the whole source has ever been read. */
  isComplete(source: string): Promise<boolean>;
  /** When the last reading of the whole source ended. */
  completedAt(source: string): Promise<number | undefined>;
  markComplete(source: string): Promise<void>;
}

export function createEntries(database: Database): Entries {
  const live = (source: string) =>
    database.selectFrom('entries').where('source', '=', source).where('content', 'is not', null);
  const completedAt = async (source: string): Promise<number | undefined> => {
    const row = await database.selectFrom('sources').select('completed_at').where('id', '=', source).executeTakeFirst();
    return row?.completed_at ?? undefined;
  };
  return {
    record: (source, snapshots, options) =>
      database.transaction().execute((transaction) => recordSnapshots(transaction, source, snapshots, options)),
    async find(source, { search = '', limit } = {}) {
      const pattern = `%${searchTextOf(search).replace(/[!%_]/g, '!$&')}%`;
      const query = live(source)
        .select('content')
        .where(sql<boolean>`search_text like ${pattern} escape '!'`)
        .orderBy('guid');
      const rows = await (limit === undefined ? query : query.limit(limit)).execute();
      return rows.map(({ content }) => {
        const { builtIn: _, ...entry } = JSON.parse(String(content)) as Entry;
        return entry;
      });
    },
    async guidsOf(source, key) {
      // An entry's JSON begins with its key.
      const start = `{"key":${JSON.stringify(key)},`;
      const hasKey = sql<boolean>`substr(content, 1, ${sql.lit([...start].length)}) = ${start}`;
      return (await live(source).select('guid').where(hasKey).orderBy('guid').execute()).map(({ guid }) => guid);
    },
    async known(source, guids) {
      if (guids.length === 0) return [];
      return (await live(source).select('guid').where('guid', 'in', guids).execute()).map(({ guid }) => guid);
    },
    isComplete: async (source) => (await completedAt(source)) !== undefined,
    completedAt,
    async markComplete(source) {
      const completed = { completed_at: Date.now() };
      await database
        .insertInto('sources')
        .values({ id: source, ...completed })
        .onConflict((conflict) => conflict.column('id').doUpdateSet(completed))
        .execute();
    },
  };
}
