import { sql } from 'kysely';
import type { Entry } from '../../contract/entries';
import { type EntrySnapshot, type RecordOptions, recordSnapshots, searchTextOf } from './record-snapshots';
import type { Database, EntryOutcome } from './tables';

/** Each source's objects as they were last read from ELO. */
export interface Entries {
  /** Writes the snapshots and their announcements together. Resolves to an outcome for each, in order. */
  record(source: string, snapshots: EntrySnapshot[], options: RecordOptions): Promise<EntryOutcome[]>;
  /** `search` is found anywhere in the key, name or values, in any letter case. */
  find(source: string, filter?: { search?: string; limit?: number }): Promise<Entry[]>;
  /** Those of these GUIDs that have an entry. */
  known(source: string, guids: string[]): Promise<string[]>;
  /** Whether the whole source has ever been read. */
  isComplete(source: string): Promise<boolean>;
  markComplete(source: string): Promise<void>;
}

export function createEntries(database: Database): Entries {
  const live = (source: string) =>
    database.selectFrom('entries').where('source', '=', source).where('content', 'is not', null);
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
      return rows.map(({ content }) => JSON.parse(String(content)) as Entry);
    },
    async known(source, guids) {
      if (guids.length === 0) return [];
      return (await live(source).select('guid').where('guid', 'in', guids).execute()).map(({ guid }) => guid);
    },
    async isComplete(source) {
      const row = await database
        .selectFrom('sources')
        .select('completed_at')
        .where('id', '=', source)
        .executeTakeFirst();
      return Boolean(row?.completed_at);
    },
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
