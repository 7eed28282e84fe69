import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'libsql';
import { messageOf, SandboxError } from '../errors';

/** Records are read as from a Map. `put` with undefined removes one. */
export type Table<K, V> = Pick<Map<K, V>, 'size' | 'get' | 'values'> & { put(key: K, value: V | undefined): void };

interface TableOptions<V> {
  /** Hears of each record that is loaded or changed. */
  reindex?: (before?: V, after?: V) => void;
  /** Completes a record that an earlier release has stored. */
  upgrade?: (stored: Partial<V>) => V;
}

/** Tables in memory. A transaction writes only the records that it changed to the database, if there is one. */
export class Store {
  private changes: { row: Row; undo: () => void }[] = [];
  private readonly database: Database | undefined;

  constructor(dataDir: string | undefined) {
    this.database = dataDir === undefined ? undefined : new Database(dataDir);
  }

  table<K extends string | number, V>(name: string, { reindex, upgrade }: TableOptions<V> = {}): Table<K, V> {
    const records = new Map<K, V>();
    const set = (key: K, value: V | undefined): void => {
      reindex?.(records.get(key), value);
      if (value === undefined) records.delete(key);
      else records.set(key, value);
    };
    for (const { key, value } of this.database?.read(name) ?? []) set(key as K, upgrade?.(value as V) ?? (value as V));
    return {
      get size() {
        return records.size;
      },
      get: (key) => records.get(key),
      values: () => records.values(),
      put: (key, value) => {
        const before = records.get(key);
        this.changes.push({ row: { table: name, key, value }, undo: () => set(key, before) });
        set(key, value);
      },
    };
  }

  /** `work` is synchronous, so transactions never overlap. */
  transaction<T>(work: () => T): T {
    try {
      const result = work();
      if (this.changes.length > 0) this.database?.write(this.changes.map(({ row }) => row));
      return result;
    } catch (error) {
      this.rollBack();
      throw error;
    } finally {
      this.changes = [];
    }
  }

  /** Undoes what the running transaction has changed so far. */
  rollBack(): void {
    for (const { undo } of this.changes.splice(0).reverse()) undo();
  }

  close(): void {
    this.database?.close();
  }
}

interface Row {
  table: string;
  key: string | number;
  /** Undefined removes the row. */
  value: unknown;
}

/** One SQLite table of JSON rows. Its lock keeps a second sandbox out, and ends with the process. */
class Database {
  private readonly sqlite: Sqlite.Database;
  readonly write: (rows: Row[]) => void;

  constructor(dataDir: string) {
    this.sqlite = connect(dataDir);
    const upsert = this.sqlite.prepare(
      'insert into records values (?, ?, ?) on conflict do update set value = excluded.value',
    );
    const remove = this.sqlite.prepare('delete from records where name = ? and key = ?');
    this.write = this.sqlite.transaction((rows: Row[]) => {
      for (const { table, key, value } of rows) {
        if (value === undefined) remove.run([table, JSON.stringify(key)]);
        else upsert.run([table, JSON.stringify(key), JSON.stringify(value)]);
      }
    });
  }

  read(table: string): Row[] {
    const select = this.sqlite.prepare('select key, value from records where name = ? order by rowid');
    const rows = select.all([table]) as { key: string; value: string }[];
    return rows.map(({ key, value }) => ({ table, key: JSON.parse(key), value: JSON.parse(value) }));
  }

  close(): void {
    // libsql keeps the file open until its statements are garbage collected, so the lock is released explicitly.
    this.sqlite.exec('pragma journal_mode = delete; pragma locking_mode = normal; select 1 from records limit 1');
    this.sqlite.close();
  }
}

function connect(dataDir: string): Sqlite.Database {
  let sqlite: Sqlite.Database | undefined;
  try {
    mkdirSync(dataDir, { recursive: true });
    sqlite = new Sqlite(join(dataDir, 'archive.sqlite'));
    sqlite.exec(`
      pragma locking_mode = exclusive;
      pragma journal_mode = wal;
      pragma synchronous = normal;
      create table if not exists records (name text, key text, value text, primary key (name, key))`);
    return sqlite;
  } catch (error) {
    sqlite?.close();
    const reason = /locked|busy/i.test(messageOf(error)) ? 'another sandbox is using it' : messageOf(error);
    throw new SandboxError(`Cannot keep the sandbox's data in ${dataDir}: ${reason}`, { cause: error });
  }
}
