import { sql } from 'kysely';
import Sqlite from 'libsql';
import { describe, expect, onTestFinished, test } from 'vitest';
import { StoreError } from '../../../adapters/store';
import { openDatabase } from '../../../adapters/store/database';
import { createVariables } from '../../../adapters/store/variables';
import { createWriteCheck } from '../../../adapters/store/write-check';
import { lacksPostgres, usePostgres } from '../../support/postgres';
import { startRelay } from '../../support/relay';
import { onBothDatabases, openForTest, useSqlite } from './databases';

async function open(location, onOutage) {
  const database = await openDatabase(location, onOutage);
  onTestFinished(() => database.destroy());
  return { database, settings: createVariables(database, 'setting') };
}
const outage = (pattern) => ({ name: 'StoreError', message: expect.stringMatching(pattern) });

onBothDatabases((newDatabase) => {
  test('a faulty statement is no outage', async () => {
    const { database } = await open(await newDatabase());
    for (const statement of [sql`selec 1`, sql`insert into variables values (null, null, null)`]) {
      const error = await statement.execute(database).catch((thrown) => thrown);
      expect([error instanceof Error, error instanceof StoreError]).toEqual([true, false]);
    }
  });
});

describe('SQLite', () => {
  const newFile = useSqlite();

  test('a full disk is named, also in a transaction, and fails the check although a small row still fits', async () => {
    const file = await newFile();
    const check = createWriteCheck();
    const { database, settings } = await open(file, check.observe);
    await check.run(settings);
    await sql`pragma max_page_count = 1`.execute(database);
    const full = outage(`^The database ${file} cannot be used: database or disk is full`);
    const write = database
      .transaction()
      .execute((within) => createVariables(within, 'setting').set('a', 'x'.repeat(1e6)));
    await expect(write).rejects.toMatchObject(full);
    await settings.set('a', 'small');
    await expect(check.run(settings)).rejects.toMatchObject(full);
  });

  test('a read-only database fails the check', async () => {
    const { database, settings } = await open(await newFile());
    await sql`pragma query_only = 1`.execute(database);
    await expect(createWriteCheck().run(settings)).rejects.toMatchObject(outage(/readonly database/));
  });

  test('a write that met a lock does not keep later ones from being committed', async () => {
    const file = await newFile();
    const { database, settings } = await open(file);
    await sql`pragma busy_timeout = 1`.execute(database);
    const other = new Sqlite(file);
    other.exec('begin immediate');
    await expect(settings.set('a', 1)).rejects.toMatchObject(outage(/database is locked/));
    other.exec('commit');
    await settings.setOnce('b', 2);
    expect(other.prepare('select name from variables').all([])).toEqual([{ name: 'b' }]);
    other.close();
  });
});

describe.skipIf(lacksPostgres())('PostgreSQL', () => {
  const newDatabase = usePostgres();

  async function throughRelay() {
    const url = new URL(await newDatabase());
    const relay = await startRelay(`${url.hostname}:${url.port || 5432}`);
    url.host = relay.address;
    url.searchParams.set('query_timeout', '2000');
    return { relay, url };
  }

  test('a connection that goes silent costs one query, and is discarded', async () => {
    const { relay, url } = await throughRelay();
    const store = await openForTest(url.href);
    relay.silence();
    const error = await store.now().catch((thrown) => thrown);
    expect(error).toMatchObject(outage(`${relay.address}${url.pathname} cannot be used: Query read timeout`));
    expect(error.stack).not.toContain(url.password);
    expect(await store.now()).toBeGreaterThan(0);
  });

  test('one that goes silent in a transaction is discarded too, and the server is told to end that', async () => {
    const { relay, url } = await throughRelay();
    const { database, settings } = await open(url.href);
    const transaction = database.transaction().execute(async (within) => {
      const { rows } = await sql`show idle_in_transaction_session_timeout`.execute(within);
      expect(rows).toEqual([{ idle_in_transaction_session_timeout: '1min' }]);
      relay.silence();
      await sql`select 1`.execute(within);
    });
    await expect(transaction).rejects.toMatchObject(outage(/Query read timeout/));
    expect(await settings.all()).toEqual({});
  });

  test('a connection to a server that has become read-only fails the check, and is replaced', async () => {
    const { database, settings } = await open(await newDatabase());
    await sql`set default_transaction_read_only = on`.execute(database);
    await expect(createWriteCheck().run(settings)).rejects.toMatchObject(outage(/read-only transaction/));
    await createWriteCheck().run(settings);
  });
});
