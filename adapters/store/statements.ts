import { type RawBuilder, sql } from 'kysely';

/** Few enough rows for either database's limit on the parameters of one statement. */
const ROWS_PER_STATEMENT = 500;

export function* chunksOf<T>(items: readonly T[]): Iterable<T[]> {
  for (let start = 0; start < items.length; start += ROWS_PER_STATEMENT)
    yield items.slice(start, start + ROWS_PER_STATEMENT);
}

export const UNSYNCED_MARK = '/* unsynced */';

/**
 * A receipt has to outlive a power cut just as the write in ELO does, so SQLite syncs every commit to disk, which stalls
 * the whole worker for a moment. A statement with this suffix skips the sync, and reaches the disk with the next one.
 * It survives a crash of the process either way. Not for use inside a transaction.
 */
export const UNSYNCED: RawBuilder<unknown> = sql.raw(UNSYNCED_MARK);
