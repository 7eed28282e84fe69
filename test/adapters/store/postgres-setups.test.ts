import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { TLSSocket } from 'node:tls';
import { Client } from 'pg';
import { describe, expect, onTestFinished, test } from 'vitest';
import { withStore } from '../../../adapters/store';
import { temporaryFolder } from '../../config/support';
import { lacksPostgres, usePostgres } from '../../support/postgres';

async function query(connectionString, text) {
  const client = new Client({ connectionString });
  await client.connect();
  return client.query(text).finally(() => client.end());
}

const withPath = (url, path) => `${url}?options=-csearch_path%3D${encodeURIComponent(path)}`;
const remember = (url, value) => withStore(url, ({ shared }) => shared.set('owner', value));
const recall = (url) => withStore(url, async ({ shared }) => (await shared.all()).owner);
const failure = (advice) => ({ name: 'StoreError', message: expect.stringContaining(advice) });

/** Answers a request for TLS as PostgreSQL does, whatever the test's server is set to. Without `tls` it declines. */
async function frontOf(database, tls) {
  const target = new URL(database);
  const server = createServer(async (socket) => {
    socket.on('error', () => {});
    await once(socket, 'data');
    if (!tls) return void socket.end('N');
    socket.write('S');
    const secure = new TLSSocket(socket, { isServer: true, ...tls });
    pipeline(secure, connect(Number(target.port), target.hostname), secure, () => {});
  }).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  return Object.assign(new URL(database), { host: `127.0.0.1:${server.address().port}` }).href;
}

function selfSigned(name) {
  const folder = temporaryFolder();
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert -subj /CN=test';
  execFileSync('openssl', [...request.split(' '), '-addext', `subjectAltName=${name}`], {
    cwd: folder,
    stdio: 'ignore',
  });
  const file = join(folder, 'cert');
  return { file, tls: { cert: readFileSync(file), key: readFileSync(join(folder, 'key')) } };
}

describe.skipIf(lacksPostgres())('PostgreSQL', () => {
  const newDatabase = usePostgres();

  test('installations in several schemas of one database stay apart, also when they start at once', async () => {
    const url = await newDatabase();
    await query(url, 'create schema one; create schema "Two.2"');
    await remember(url, 'public');
    await Promise.all(['one', 'one', '"Two.2"'].map((path) => remember(withPath(url, path), path)));
    expect([await recall(url), await recall(withPath(url, 'one')), await recall(withPath(url, '"Two.2"'))]).toEqual([
      'public',
      'one',
      '"Two.2"',
    ]);
  });

  test("another application's Kysely migrations on the search path are not taken for ours", async () => {
    const url = await newDatabase();
    await query(
      url,
      `create schema ours; create table kysely_migration (name text, timestamp text);
       insert into kysely_migration values ('001-shop', '2026-01-01T00:00:00.000Z')`,
    );
    await remember(withPath(url, 'ours,public'), 'ours');
    expect(await recall(withPath(url, 'ours'))).toBe('ours');
  });

  test('tables further down the search path stay in use', async () => {
    const url = await newDatabase();
    await remember(url, 'first');
    await query(url, 'create schema later');
    expect(await recall(withPath(url, 'later,public'))).toBe('first');
  });

  test("says what to do about a missing schema, and about another user's tables", async () => {
    const url = await newDatabase();
    await expect(recall(withPath(url, 'none'))).rejects.toMatchObject(failure('Create one that the user owns'));
    await remember(url, 'first');
    const role = `pilcrow_test_${randomBytes(8).toString('hex')}`;
    await query(url, `create role ${role}; create schema authorization ${role}`);
    onTestFinished(() => query(url, `drop owned by ${role}; drop role ${role}`));
    const asRole = `${url}?options=-crole%3D${role}`;
    await expect(recall(asRole)).rejects.toMatchObject(failure('options=-csearch_path%3DSCHEMA'));
    expect(await recall(`${asRole}%20-csearch_path%3D${role}`)).toBeUndefined();
  });

  test('says what to do about a certificate that psql would accept, and each advice works', async () => {
    const database = await newDatabase();
    await remember(database, 'found');
    const [ours, misnamed] = [selfSigned('IP:127.0.0.1'), selfSigned('DNS:db.example.com')];
    const [url, other] = [await frontOf(database, ours.tls), await frontOf(database, misnamed.tls)];
    const cases = [
      [url, 'sslmode=require', 'sslmode=verify-full&sslrootcert=FILE', ours.file],
      [url, 'sslmode=prefer', 'sslmode=no-verify'],
      [
        other,
        `sslmode=verify-ca&sslrootcert=${misnamed.file}`,
        'uselibpqcompat=true&sslmode=verify-ca&sslrootcert=FILE',
        misnamed.file,
      ],
    ];
    for (const [server, failing, advice, file] of cases) {
      await expect(recall(`${server}?${failing}`)).rejects.toMatchObject(failure(advice));
      expect(await recall(`${server}?${advice.replace('FILE', file)}`)).toBe('found');
    }
  });

  test('says what to do about a server without TLS, and about a missing authority', async () => {
    const url = await frontOf(await newDatabase());
    await expect(recall(`${url}?sslmode=prefer`)).rejects.toMatchObject(failure('sslmode=disable'));
    await expect(recall(`${url}?sslrootcert=system`)).rejects.toMatchObject(failure('Leave sslrootcert out'));
    await expect(recall(`${url}?sslrootcert=none.pem`)).rejects.toMatchObject(failure('Check the files'));
  });
});
