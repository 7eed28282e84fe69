import { fork } from 'node:child_process';
import { once } from 'node:events';
import { readFile, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Migrator, sql } from 'kysely';
import Sqlite from 'libsql';
import { describe, expect, test } from 'vitest';
import { openStore, StoreError } from '../../../adapters/store';
import { connectToDatabase, isPostgres, MIGRATIONS, openDatabase } from '../../../adapters/store/database';
import { createReceipts } from '../../../adapters/store/receipts';
import { freePort } from '../../../sandbox/temporal/ports';
import { device, entry, onBothDatabases, openForTest, useSqlite } from './databases';

onBothDatabases((newDatabase) => {
  test('a database of the first migration is upgraded with its data', async () => {
    const location = await newDatabase();
    const db = await connectToDatabase(location);
    const migrator = new Migrator({ db, provider: { getMigrations: async () => MIGRATIONS } });
    expect((await migrator.migrateUp()).results).toMatchObject([{ migrationName: '001-receipts', status: 'Success' }]);
    await createReceipts(db).keep('scope', 'tree', { id: 7 });
    await db.destroy();

    const store = await openForTest(location);
    expect(await store.receipts.read('scope', 'tree')).toEqual({ id: 7 });
    expect(await store.entries.find('source')).toEqual([]);
  });

  test('several processes may open a new database at once', async () => {
    const locations = [];
    // A race shows in only some rounds, and a file is cheaper to make than a server's database.
    do locations.push(await newDatabase());
    while (locations.length < (isPostgres(locations[0]) ? 5 : 60));
    const children = [1, 2, 3].map(() => fork(join(__dirname, 'open-on-request.cjs')));
    const answers = () => Promise.all(children.map(async (child) => (await once(child, 'message'))[0]));
    try {
      await answers();
      for (const location of locations) {
        for (const child of children) child.send(location);
        const kept = await answers();
        expect(kept).toEqual(Array(3).fill(expect.any(Number)));
        expect(new Set(kept).size).toBe(1);
      }
    } finally {
      for (const child of children) child.disconnect();
    }
  });

  test('a database of a newer version is refused', async () => {
    const location = await newDatabase();
    const database = await openDatabase(location);
    await sql`insert into kysely_migration values ('999-future', '2999-01-01T00:00:00.000Z')`.execute(database);
    await database.destroy();
    await expect(openStore(location)).rejects.toThrow(/upgraded by a newer version of Pilcrow/);
  });
});

test.each([
  'postgres://anna:hunter2@HOST/archive',
  'postgresql://anna:hunter2@hunter2@HOST/archive',
  'postgres://HOST/archive?user=anna&password=hunter2',
  'postgres://HOST/archive?user=anna&password=x@hunter2',
])('an error names the server of %s, and not its password', async (url) => {
  const host = `127.0.0.1:${await freePort(0, 'nothing')}`;
  const error = await openStore(url.replace('HOST', host)).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(StoreError);
  expect(error.message).toContain(`${host}/archive cannot be opened: connect ECONNREFUSED`);
  expect(error.stack).not.toContain('hunter2');
});

test.each(['postgres://anna:hunter2#hunter2@127.0.0.1/archive', 'mysql://anna:hunter2@127.0.0.1/archive'])(
  '%s is refused without being repeated',
  async (url) => {
    const error = await openStore(url).catch((thrown) => thrown);
    expect(error).toMatchObject({ name: 'StoreError', message: expect.stringContaining('postgres://') });
    expect(error.stack).not.toContain('hunter2');
  },
);

describe('a SQLite file', () => {
  const newFile = useSqlite();

  test('is created with its folder, for its owner alone', async () => {
    const file = join(await newFile(), 'folder', 'pilcrow.db');
    await openForTest(file);
    expect((await stat(file)).mode & 0o777).toBe(0o600);
  });

  test('that is no database is refused and left as it is', async () => {
    const file = await newFile();
    await writeFile(file, 'These are my notes.');
    await expect(openStore(file)).rejects.toThrow(`The database ${file} cannot be opened: file is not a database`);
    expect(await readFile(file, 'utf8')).toBe('These are my notes.');
  });

  test('written by version 0.1.0 opens whole', async () => {
    const file = await newFile();
    const sqlite = new Sqlite(file);
    sqlite.exec(await readFile(join(__dirname, 'written-by-0.1.0.sql'), 'utf8'));
    sqlite.close();

    const store = await openForTest(file);
    const history = { namespace: 'default', workflowId: 'submission/a' };
    const lunch = entry('A', { SUBJECT: 'Lunch für zwei' });
    expect(await store.receipts.read('scope', 'origin')).toEqual({ SUBJECT: ['Lunch'] });
    expect(await store.writeLeases.acquire({ scope: 'scope', name: 'copy', holder: 'second' }, 0)).toBe(false);
    expect(await store.retention.holdersOf('scans/1.pdf')).toEqual([history]);
    expect(await store.entries.isComplete('expenses')).toBe(true);
    expect(await store.entries.find('expenses', { search: 'FÜR' })).toEqual([lunch]);
    expect(await store.reindexHits.page('run', { after: '', limit: 9 })).toEqual([
      { guid: 'A', readAt: 1, object: { id: 7 } },
    ]);
    expect(await store.changes.collect('expenses', 'next')).toEqual([{ action: 'created', entry: lunch }]);
    expect(await store.subscriptions.subscribersOf('expenses')).toEqual([
      { device: 'phone', viewer: { role: 'USER' }, wantsSection: true, entryKeys: ['A'] },
    ]);
    expect(await store.messages.unsent('batch', 0, 1)).toEqual([
      { number: 0, device: 'phone', subscription: device('phone').subscription, payload: '{}', isDeferred: true },
    ]);
    expect([await store.shared.all(), await store.settings.all()]).toEqual([
      { rate: 1.1 },
      { 'vapid-public-key': 'B' },
    ]);
  });
});
