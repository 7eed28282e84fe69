import { existsSync } from 'node:fs';
import type { Migration, MigratorProps } from 'kysely';
import { Kysely, Migrator, sql } from 'kysely';
import { StoreError, storeError } from './errors';
import * as receipts from './migrations/001-receipts';
import * as entriesAndSubscriptions from './migrations/002-entries-and-subscriptions';
import * as lastWrites from './migrations/003-last-writes';
import * as submittedFiles from './migrations/004-submitted-files';
import * as configuredParts from './migrations/005-configured-parts';
import * as eloLocks from './migrations/006-elo-locks';
import { postgresDialect } from './postgres';
import { sqliteDialect } from './sqlite';
import type { Database, Tables } from './tables';

type OutageObserver = (error: StoreError) => void;

const WAIT_FOR_DATABASE_MS = 10_000;

export function isPostgres(location: string): boolean {
  return /^postgres(ql)?:\/\//i.test(location);
}

/** Opening a SQLite store creates its file, so a command that only reads asks this first. */
export function storeExists(location: string): boolean {
  return isPostgres(location) || existsSync(location);
}

/** Opens a SQLite file or a `postgres://` URL and brings its tables up to date. */
export async function openDatabase(location: string, onOutage?: OutageObserver): Promise<Database> {
  const isSqlite = !isPostgres(location);
  const shown = withoutPassword(location);
  let database: Database | undefined;
  try {
    database = await connectToDatabase(location, onOutage);
    // Kysely locks PostgreSQL for a migration by itself, and leaves SQLite to the caller.
    if (isSqlite) await sql`begin immediate`.execute(database);
    await migrate(database, isSqlite ? undefined : await findSchema(database));
    if (isSqlite) await sql`commit`.execute(database);
    return database;
  } catch (error) {
    await database?.destroy();
    throw storeError(shown, 'opened', error);
  }
}

/** Leaves the tables as they are. A query throws a `StoreError` if the database is at fault, and not the statement. */
export async function connectToDatabase(location: string, onOutage?: OutageObserver): Promise<Database> {
  const toOutage = (cause: unknown): StoreError => {
    const error = storeError(withoutPassword(location), 'used', cause);
    onOutage?.(error);
    return error;
  };
  const dialect = await (isPostgres(location) ? postgresDialect : sqliteDialect)(
    location,
    WAIT_FOR_DATABASE_MS,
    toOutage,
  );
  return new Kysely<Tables>({ dialect });
}

/** Throws for a malformed URL, because any part of it could be the password. */
export function withoutPassword(location: string): string {
  if (!/^[a-z][a-z\d+.-]+:\/\//i.test(location)) return location;
  // The URL of a socket has a user but no host, which `URL` does not allow.
  const url = isPostgres(location) ? URL.parse(location.replace('@/', '@localhost/')) : null;
  if (url && !`${url.pathname}${url.hash}`.includes('@')) return `${url.protocol}//${url.host}${url.pathname}`;
  throw new StoreError(
    'The database must be a SQLite file or postgres://user:password@host:port/name, with the password percent-encoded.',
  );
}

/** The schema on the search path that has Pilcrow's tables, or else the one in which they will be created. */
async function findSchema(db: Database): Promise<string> {
  const { rows } = await sql<{ name: string | null }>`
    select coalesce(
      (select nspname from pg_class join pg_namespace on pg_namespace.oid = relnamespace
        where pg_class.oid = to_regclass('blob_holds')),
      current_schema()
    ) as name`.execute(db);
  if (rows[0]?.name) return rows[0].name;
  throw new Error('no schema of its search_path exists, or the user may use none. Create one that the user owns.');
}

/** Unless Kysely is given the schema, it takes the migration table of any other schema for its own. */
async function migrate(db: Database, migrationTableSchema: string | undefined): Promise<void> {
  await runMigrations(db, MIGRATIONS, { migrationTableName: 'kysely_migration', migrationTableSchema });
  await runMigrations(db, ADDITIONS, { migrationTableName: 'pilcrow_additions', migrationTableSchema });
}

async function runMigrations(
  db: Database,
  migrations: Record<string, Migration>,
  table: Pick<MigratorProps, 'migrationTableName' | 'migrationTableSchema'>,
): Promise<void> {
  const provider = { getMigrations: async () => migrations };
  const { error } = await new Migrator({ db, provider, ...table }).migrateToLatest();
  if (/previously executed migration .* is missing/.test(String(error))) {
    throw new Error('it has been upgraded by a newer version of Pilcrow. Upgrade this one too.');
  }
  if (error) throw error;
}

/** A released migration never changes: add the next one instead. */
export const MIGRATIONS: Record<string, Migration> = {
  '001-receipts': receipts,
  '002-entries-and-subscriptions': entriesAndSubscriptions,
};

/**
 * Migrations that only add tables. They are recorded apart, because 0.1.0 refuses a database with a migration that it
 * does not know, and its workers and commands have to keep working during an upgrade.
 */
const ADDITIONS: Record<string, Migration> = {
  '003-last-writes': lastWrites,
  '004-submitted-files': submittedFiles,
  '005-configured-parts': configuredParts,
  '006-elo-locks': eloLocks,
};
