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

/** SQLite's result codes that blame the file or its disk, and not the statement. */
const OUTAGES = /^SQLITE_(PERM|BUSY|LOCKED|NOMEM|READONLY|IOERR|CORRUPT|FULL|CANTOPEN|PROTOCOL|NOTADB)/;

/** `toOutage` wraps each error for which the file or its disk is at fault. */
export async function sqliteDialect(
  file: string,
  waitMs: number,
  toOutage: (cause: unknown) => Error,
): Promise<Dialect> {
  await mkdir(dirname(file), { recursive: true });
  // Created here so that only its owner can read it: it holds form data and push keys.
  // An existing one is never opened this way: closing it would drop the locks that this process has on it.
  if (!existsSync(file)) closeSync(openSync(file, 'a', 0o600));
  const { default: Connection } = await import('libsql');
  function connect(): Sqlite.Database {
    const connection = new Connection(file);
    connection.exec(`pragma busy_timeout = ${waitMs}; pragma synchronous = full`);
    return connection;
  }
  let sqlite = connect();
  await whenUnlocked(() => sqlite.exec('pragma journal_mode = wal'), waitMs);

  const statements = new LRUCache<string, SqliteStatement>({ max: 200, memoMethod: (sql) => prepare(sqlite, sql) });
  const isCached = (sql: string): boolean =>
    sql.length <= LONGEST_CACHED_SQL && /^(select|insert|update|delete) /.test(sql);
  const statementFor = (sql: string): SqliteStatement => (isCached(sql) ? statements.memo(sql) : prepare(sqlite, sql));

  function guarded<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      const { code = '' } = error as NodeJS.ErrnoException;
      if (code.startsWith('SQLITE_BUSY')) reconnect();
      throw OUTAGES.test(code) ? toOutage(error) : error;
    }
  }

  /** libsql leaves a statement that met a lock running, and SQLite commits no later write while one runs. */
  function reconnect(): void {
    const stuck = sqlite;
    sqlite = connect();
    statements.clear();
    if (stuck.inTransaction) stuck.exec('rollback');
    stuck.close();
  }

  const database = {
    prepare(sql: string): SqliteStatement {
      const statement = guarded(() => statementFor(sql));
      return {
        reader: statement.reader,
        all: (parameters) => guarded(() => statement.all(parameters)),
        run: (parameters) => guarded(() => statement.run(parameters)),
        iterate: (parameters) => statement.iterate(parameters),
      };
    },
    // A full disk ends the transaction. Kysely has to know, or the error of its rollback would hide the cause.
    get inTransaction(): boolean {
      return sqlite.inTransaction;
    },
    close(): void {
      statements.clear();
      sqlite.close();
    },
  };
  return new SqliteDialect({ database });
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
