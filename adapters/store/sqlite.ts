import { closeSync, existsSync, openSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Dialect, SqliteDialect, type SqliteStatement } from 'kysely';
import type Sqlite from 'libsql';
import { LRUCache } from 'lru-cache';
import { UNSYNCED_MARK } from './statements';

/** Longer statements have a parameter for each of many rows, and rarely come twice. */
const LONGEST_CACHED_SQL = 1_000;

export async function sqliteDialect(file: string, waitMs: number): Promise<Dialect> {
  await mkdir(dirname(file), { recursive: true });
  // Created here so that only its owner can read it: it holds form data and push keys.
  // An existing one is never opened this way: closing it would drop the locks that this process has on it.
  if (!existsSync(file)) closeSync(openSync(file, 'a', 0o600));
  const sqlite = new (await import('libsql')).default(file);
  sqlite.exec(`pragma busy_timeout = ${waitMs}; pragma synchronous = full`);
  await whenUnlocked(() => sqlite.exec('pragma journal_mode = wal'), waitMs);

  const statements = new LRUCache<string, SqliteStatement>({ max: 200, memoMethod: (sql) => prepare(sqlite, sql) });
  const isCached = (sql: string): boolean =>
    sql.length <= LONGEST_CACHED_SQL && /^(select|insert|update|delete) /.test(sql);
  return new SqliteDialect({
    database: {
      prepare: (sql) => (isCached(sql) ? statements.memo(sql) : prepare(sqlite, sql)),
      close() {
        statements.clear();
        sqlite.close();
      },
    },
  });
}

function prepare(sqlite: Sqlite.Database, sql: string): SqliteStatement {
  const statement = sqlite.prepare(sql) as unknown as SqliteStatement;
  if (!sql.endsWith(UNSYNCED_MARK)) return statement;
  const run = statement.run.bind(statement);
  statement.run = (parameters) => {
    sqlite.exec('pragma synchronous = normal');
    try {
      return run(parameters);
    } finally {
      sqlite.exec('pragma synchronous = full');
    }
  };
  return statement;
}

/** When two processes change the journal mode at once, SQLite fails one of them without waiting. */
async function whenUnlocked(change: () => unknown, waitMs: number): Promise<unknown> {
  for (const deadline = Date.now() + waitMs; ; await sleep(10)) {
    try {
      return change();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'SQLITE_BUSY' || Date.now() > deadline) throw error;
    }
  }
}
