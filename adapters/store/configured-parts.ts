import { chunksOf, UNSYNCED } from './statements';
import type { Database, Tables } from './tables';

export interface ConfiguredPart {
  kind: Tables['configured_parts']['kind'];
  id: string;
}

/** Every form, connection and source that a worker of this installation has had. */
export interface ConfiguredParts {
  /** Says that a worker has these now. `settings` is what a worker without the part needs to know of it. */
  announce(parts: readonly (ConfiguredPart & { settings?: object })[]): Promise<void>;
  /** `ageMs` is the time since the last announcement, by the database's clock. */
  find<Settings>(part: ConfiguredPart): Promise<{ ageMs: number; settings: Settings } | undefined>;
}

export function createConfiguredParts(database: Database, now: () => Promise<number>): ConfiguredParts {
  return {
    async announce(parts) {
      const announced_at = await now();
      // In one order, so that two workers cannot deadlock on each other's rows.
      const rows = parts
        .map(({ kind, id, settings = {} }) => ({ kind, id, settings: JSON.stringify(settings), announced_at }))
        .sort((a, b) => (`${a.kind} ${a.id}` < `${b.kind} ${b.id}` ? -1 : 1));
      for (const chunk of chunksOf(rows)) {
        await database
          .insertInto('configured_parts')
          .values(chunk)
          .onConflict((conflict) =>
            conflict
              .columns(['kind', 'id'])
              .doUpdateSet(({ ref }) => ({ settings: ref('excluded.settings'), announced_at })),
          )
          .modifyEnd(UNSYNCED)
          .execute();
      }
    },
    async find({ kind, id }) {
      // The id may be a caller's, and PostgreSQL refuses a NUL.
      if (id.includes('\0')) return undefined;
      const row = await database
        .selectFrom('configured_parts')
        .select(['settings', 'announced_at'])
        .where((candidate) => candidate.and({ kind, id }))
        .executeTakeFirst();
      return row && { ageMs: (await now()) - row.announced_at, settings: JSON.parse(row.settings) };
    },
  };
}
