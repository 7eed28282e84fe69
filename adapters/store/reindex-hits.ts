import { chunksOf } from './statements';
import type { Database } from './tables';

export interface ReindexHit<T> {
  guid: string;
  readAt: number;
  object: T;
}

export interface Page {
  /** The last GUID of the page before. */
  after: string;
  limit: number;
}

/** What a full reindex found in ELO, kept while it works through it: ELO's own search lives only five minutes. */
export interface ReindexHits {
  add(run: string, objects: ReindexHit<unknown>[]): Promise<void>;
  count(run: string): Promise<number>;
  page<T>(run: string, page: Page): Promise<ReindexHit<T>[]>;
  /** The GUIDs of the source's entries that the search did not find. */
  missing(run: string, source: string, page: Page): Promise<string[]>;
  drop(run: string): Promise<void>;
}

export function createReindexHits(database: Database): ReindexHits {
  const listed = (run: string) => database.selectFrom('listings').where('run', '=', run);
  return {
    async add(run, objects) {
      for (const chunk of chunksOf(objects)) {
        await database
          .insertInto('listings')
          .values(
            chunk.map(({ guid, readAt, object }) => ({ run, guid, read_at: readAt, object: JSON.stringify(object) })),
          )
          .onConflict((conflict) => conflict.doNothing())
          .execute();
      }
    },
    async count(run) {
      return Number(
        (
          await listed(run)
            .select(({ fn }) => fn.countAll().as('count'))
            .executeTakeFirstOrThrow()
        ).count,
      );
    },
    async page(run, { after, limit }) {
      const rows = await listed(run).selectAll().where('guid', '>', after).orderBy('guid').limit(limit).execute();
      return rows.map(({ guid, read_at, object }) => ({ guid, readAt: read_at, object: JSON.parse(object) }));
    },
    async missing(run, source, { after, limit }) {
      const rows = await database
        .selectFrom('entries')
        .leftJoin('listings', (join) => join.on('listings.run', '=', run).onRef('listings.guid', '=', 'entries.guid'))
        .select('entries.guid')
        .where('source', '=', source)
        .where('content', 'is not', null)
        .where('listings.guid', 'is', null)
        .where('entries.guid', '>', after)
        .orderBy('entries.guid')
        .limit(limit)
        .execute();
      return rows.map(({ guid }) => guid);
    },
    async drop(run) {
      await database.deleteFrom('listings').where('run', '=', run).execute();
    },
  };
}
