import { randomUUID } from 'node:crypto';
import { conditionOf } from './content';
import { type BlobStore, BlobStoreError } from './types';

const PROBE_FOLDER = '.probes/';
const LEFT_BEHIND_AFTER_MS = 3_600_000;
/** S3 bills each request and may keep each version, and its permissions seldom change. */
const S3_PROBE_EVERY_MS = 60_000;

/** Proves that blobs can be written, read, listed and deleted, or throws a `BlobStoreError`. */
export async function probeBlobStore(store: BlobStore, key = PROBE_FOLDER + randomUUID()): Promise<void> {
  const { location } = store;
  // This comes first, because writing would create a folder that is gone.
  await listProbes(store);
  const written = await store.put(key, Buffer.from(randomUUID()));
  try {
    if ((await conditionOf(store, written)) !== 'intact') {
      throw new BlobStoreError(location, 'read from', 'a blob did not come back as it was written');
    }
    if (!(await listProbes(store)).includes(key)) {
      throw new BlobStoreError(location, 'list', 'a blob that was just written is left out');
    }
  } catch (error) {
    await store.remove(key).catch(() => undefined);
    throw error;
  }
  await store.remove(key);
  if (await store.stat(key)) throw new BlobStoreError(location, 'delete from', 'a deleted blob is still there');
}

/** For `/readyz`. Concurrent requests share a probe, and all use one key, so a store that refuses deletes does not fill up. */
export function createReadinessCheck(store: BlobStore): () => Promise<void> {
  const key = PROBE_FOLDER + randomUUID();
  const probeEveryMs = store.location.startsWith('s3://') ? S3_PROBE_EVERY_MS : 0;
  let provenAt = Number.NEGATIVE_INFINITY;
  let running: Promise<void> | undefined;

  async function check(): Promise<void> {
    if (performance.now() - provenAt < probeEveryMs) return void (await listProbes(store));
    await probeBlobStore(store, key);
    provenAt = performance.now();
  }

  return () => {
    running ??= check().finally(() => {
      running = undefined;
    });
    return running;
  };
}

/** Removes the probes of processes that were killed in the middle of one. */
export async function removeOldProbes(store: BlobStore): Promise<void> {
  for await (const { key, storedAt } of store.list(PROBE_FOLDER)) {
    if (Date.now() - storedAt.getTime() > LEFT_BEHIND_AFTER_MS) await store.remove(key);
  }
}

async function listProbes(store: BlobStore): Promise<string[]> {
  const keys: string[] = [];
  for await (const { key } of store.list(PROBE_FOLDER)) keys.push(key);
  return keys;
}
