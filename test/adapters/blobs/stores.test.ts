import { createHash, randomBytes } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { buffer, text } from 'node:stream/consumers';
import pLimit from 'p-limit';
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { type BlobStore, openBlobStore, readVerified } from '../../../adapters/blobs';
import { startS3 } from '../../../scripts/support/s3';
import { folderStore, keysOf } from './helpers';

const MIB = 2 ** 20;
const bytes = (content: string) => Buffer.from(content);
const sha256 = (content: Uint8Array) => createHash('sha256').update(content).digest('hex');

let s3: Awaited<ReturnType<typeof startS3>>;
beforeAll(async () => {
  s3 = await startS3();
  for (const [name, value] of Object.entries(s3.env)) vi.stubEnv(name, value);
});
afterAll(() => s3.close());

describe.each(['folder', 'S3'])('%s', (kind) => {
  let store: BlobStore;
  beforeEach(async ({ task }) => {
    store = kind === 'S3' ? await openBlobStore(`${s3.location}/${task.id}/`) : (await folderStore()).store;
    return () => store.close();
  });

  test.each([0, 1, 5 * MIB, 11 * MIB + 1])('returns %i bytes as they were put, whole or streamed', async (size) => {
    const content = randomBytes(size);
    const halves = Readable.from([new Uint8Array(content.subarray(0, size / 2)), content.subarray(size / 2)]);
    for (const [key, source] of [['a/whole', content] as const, ['a/streamed', halves] as const]) {
      const ref = await store.put(key, source);
      expect(ref).toEqual({ key, size, sha256: sha256(content) });
      expect(sha256(await buffer(await readVerified(store, ref)))).toBe(ref.sha256);
    }
  });

  test.each(['Büro ¶ 😀.pdf', 'a+b &c=d?#', '%2e%2e%2fx', '__proto__', '..a'])('takes the name %s', async (name) => {
    await store.put(`a/${name}`, bytes(name));
    expect(await text(await store.open(`a/${name}`))).toBe(name);
    expect(await keysOf(store, 'a/')).toEqual([`a/${name}`]);
  });

  test('replaces and removes a blob, and says when it is missing', async () => {
    await store.put('a/b', bytes('old'));
    await store.put('a/b', bytes('new'));
    expect(await text(await store.open('a/b'))).toBe('new');
    expect(await store.stat('a/b')).toEqual({ key: 'a/b', size: 3, storedAt: expect.any(Date) });
    await store.remove('a/b');
    await store.remove('a/b');
    await expect(store.open('a/b')).rejects.toMatchObject({ name: 'BlobError', code: 'blob-missing' });
    expect(await store.stat('a/b')).toBeUndefined();
  });

  test('lists what is below a prefix, with its time', async () => {
    for (const key of ['a/1', 'a/deep/2', 'ab/3']) await store.put(key, bytes(key));
    expect(await keysOf(store, 'a/')).toEqual(['a/1', 'a/deep/2']);
    expect(await keysOf(store, 'none/')).toEqual([]);
    const [{ storedAt }] = await Readable.from(store.list('ab/')).toArray();
    expect(Math.abs(Date.now() - storedAt.getTime())).toBeLessThan(600_000);
    await expect(keysOf(store, 'a')).rejects.toMatchObject({ code: 'blob-key-invalid' });
  });

  test.each([10, 6 * MIB])('keeps the old blob when the source fails after %i bytes', async (size) => {
    await store.put('a/b', bytes('old'));
    async function* failing() {
      yield Buffer.alloc(size);
      throw new Error('source broke');
    }
    await expect(store.put('a/b', failing())).rejects.toThrow('source broke');
    expect(await text(await store.open('a/b'))).toBe('old');
    expect(await keysOf(store, 'a/')).toEqual(['a/b']);
  });

  test('rejects, and does not crash, when the source file is missing or gives text', async () => {
    await expect(store.put('a/b/c/d', createReadStream(join(__dirname, 'none')))).rejects.toThrow('ENOENT');
    await expect(store.put('a/b', Readable.from(['text']))).rejects.toThrow('must be bytes');
  });

  test('refuses every key that could lead elsewhere', async () => {
    const paths = ['', '.', '..', '../x', 'a/../../x', 'a/.. /x', '/x', 'a//b', 'a/', 'a\\b', 'C:/x', 'c:x'];
    for (const key of [...paths, 'a\0b', 'a\nb', '\ud800', 'ü'.repeat(128), `${'a/'.repeat(512)}a`]) {
      const results = [
        store.put(key, bytes('x')),
        store.open(key),
        store.stat(key),
        store.remove(key),
        keysOf(store, `${key}/`),
      ];
      for (const result of await Promise.allSettled(results)) {
        expect(result, key).toMatchObject({ reason: { code: 'blob-key-invalid' } });
      }
    }
  });
});

test('S3 lists past its page of 1,000', async () => {
  const store = await openBlobStore(`${s3.location}/paged`);
  const keys = Array.from({ length: 1_001 }, (_, index) => `a/${index}`).sort();
  const limit = pLimit(20);
  await Promise.all(keys.map((key) => limit(() => store.put(key, bytes('')))));
  expect(await keysOf(store, 'a/')).toEqual(keys);
  store.close();
});

test('a custom endpoint gets the bucket in the path, not in the host name', async () => {
  vi.stubEnv('AWS_ENDPOINT_URL_S3', s3.env.AWS_ENDPOINT_URL.replace('127.0.0.1', 'localhost'));
  onTestFinished(() => void vi.stubEnv('AWS_ENDPOINT_URL_S3', s3.env.AWS_ENDPOINT_URL));
  const store = await openBlobStore(s3.location);
  await store.put('styled', bytes('x'));
  expect(await store.open('styled')).toHaveProperty('req.host', 'localhost');
  store.close();
});

test('a missing bucket is the fault of the store, not of the reference', async () => {
  const store = await openBlobStore('s3://no-such-bucket');
  const requests = [store.open('a'), store.stat('a'), keysOf(store, 'a/'), store.put('a', Buffer.alloc(11 * MIB))];
  for (const { reason } of await Promise.allSettled(requests)) {
    expect(reason.name).toBe('BlobStoreError');
    expect(reason.message).toMatch(/the blob store s3:\/\/no-such-bucket: NoSuchBucket/);
  }
  store.close();
});

test.each(['', 'gs://bucket', 's3://', 's3://id:secret@bucket', 's3://bucket/../x'])('refuses "%s"', async (url) => {
  await expect(openBlobStore(url)).rejects.toThrow(/^(?!.*secret).*s3:\/\//);
});
