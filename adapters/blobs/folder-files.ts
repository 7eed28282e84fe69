import { randomUUID } from 'node:crypto';
import type { Stats } from 'node:fs';
import { type FileHandle, lstat, mkdir, open, rename, rm, rmdir, stat, writeFile } from 'node:fs/promises';
import { dirname, join, posix } from 'node:path';
import { checkKey, invalidKey } from './keys';

const CREATE_ATTEMPTS = 100;

function hasCode(error: unknown, ...codes: string[]): boolean {
  return codes.includes((error as NodeJS.ErrnoException).code ?? '');
}

/** For `catch`: in a store that others write to, any path may be gone at any moment. */
export function ignoreMissing(error: unknown): undefined {
  if (hasCode(error, 'ENOENT', 'ENOTDIR')) return undefined;
  throw error;
}

export async function requireFolder(root: string): Promise<void> {
  const stats = await stat(root).catch(ignoreMissing);
  if (!stats?.isDirectory()) throw new Error(stats ? 'it is a file, not a folder' : 'the folder does not exist');
}

/** The stats of `key`, if it exists. No link is followed, as it could lead out of the store; `root` itself may be one. */
export async function statKey(root: string, key: string): Promise<Stats | undefined> {
  let path = root;
  let stats: Stats | undefined;
  for (const name of key.split('/')) {
    path = join(path, name);
    stats = await lstat(path).catch(ignoreMissing);
    if (!stats) return undefined;
    if (stats.isSymbolicLink()) throw invalidKey(key, 'it leads through a symbolic link');
  }
  return stats;
}

/** The plain file at `key`, if there is one. */
export async function statBlob(root: string, key: string): Promise<Stats | undefined> {
  checkKey(key);
  const stats = await statKey(root, key);
  if (stats && !stats.isFile()) throw invalidKey(key, `it names ${stats.isDirectory() ? 'a folder' : 'no plain file'}`);
  return stats;
}

/** Removes the empty folders above `key`. `rmdir` refuses one that a `put` has meanwhile begun to write in. */
export async function pruneFolders(root: string, key: string): Promise<void> {
  for (let folder = posix.dirname(key); folder !== '.'; folder = posix.dirname(folder)) {
    try {
      await rmdir(join(root, folder));
    } catch (error) {
      if (!hasCode(error, 'ENOENT')) return;
    }
  }
}

export function isPartialFile(name: string): boolean {
  return /^\.[0-9a-f-]{36}\.partial$/.test(name);
}

/** Writes a partial file beside the blob's path, and renames it once it is whole and on disk. */
export async function writeAtomically(root: string, key: string, chunks: AsyncIterable<Uint8Array>): Promise<void> {
  const path = join(root, key);
  const partial = join(dirname(path), `.${randomUUID()}.partial`);
  const file = await createWithFolders(partial).catch(async (error) => {
    if (!hasCode(error, 'ENOTDIR')) throw error;
    await requireFolder(root);
    throw invalidKey(key, 'a file is in the place of one of its folders');
  });
  try {
    try {
      await writeFile(file, chunks);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(partial, path);
  } catch (error) {
    await rm(partial, { force: true });
    await pruneFolders(root, key);
    throw error;
  }
  await syncFolder(dirname(path));
}

/** Until the file exists, a `remove` in any process may prune the folders that were just made. */
async function createWithFolders(path: string): Promise<FileHandle> {
  for (let attempt = 1; ; attempt++) {
    try {
      await makeFolder(dirname(path));
      return await open(path, 'wx');
    } catch (error) {
      if (!hasCode(error, 'ENOENT') || attempt === CREATE_ATTEMPTS) throw error;
    }
  }
}

/** Node's recursive `mkdir` would report a read-only file system, among other causes, as ENOENT. */
export async function makeFolder(path: string): Promise<void> {
  const make = (): Promise<void> =>
    mkdir(path).catch((error) => {
      if (!hasCode(error, 'EEXIST')) throw error;
    });
  await make().catch(async (error) => {
    if (!hasCode(error, 'ENOENT') || dirname(path) === path) throw error;
    await makeFolder(dirname(path));
    await make();
  });
}

/** Makes the rename survive a power cut, where the system can: Windows and some network mounts cannot sync a folder. */
async function syncFolder(path: string): Promise<void> {
  const folder = await open(path, 'r').catch(() => undefined);
  await folder?.sync().catch(() => undefined);
  await folder?.close();
}
