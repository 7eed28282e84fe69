import { constants } from 'node:fs';
import { lstat, open, readdir, unlink } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { writeWithChecksum } from './content';
import {
  ignoreMissing,
  isPartialFile,
  makeFolder,
  pruneFolders,
  requireFolder,
  statBlob,
  statKey,
  writeAtomically,
} from './folder-files';
import { checkPrefix, invalidKeyReason, missingBlob } from './keys';
import { type BlobStore, BlobStoreError } from './types';

/** A partial file that has not grown for this long was left by a crash. `list` then shows it, so that it gets swept. */
const ABANDONED_AFTER_MS = 3_600_000;

/** A blob is the plain file `<folder>/<key>`, so a caller without this library can put it there too. */
export async function openFolderStore(folder: string, mayCreate: boolean): Promise<BlobStore> {
  const root = resolve(folder);
  try {
    if (mayCreate) await makeFolder(root);
    await requireFolder(root);
  } catch (error) {
    throw new BlobStoreError(root, 'open', `it cannot serve as the folder for blobs (${(error as Error).message})`);
  }

  return {
    location: root,

    async put(key, content) {
      await statBlob(root, key);
      return writeWithChecksum(key, content, (chunks) => writeAtomically(root, key, chunks));
    },

    async open(key) {
      const file =
        (await statBlob(root, key)) &&
        (await open(join(root, key), constants.O_RDONLY | constants.O_NOFOLLOW).catch(ignoreMissing));
      if (!file) throw missingBlob(key, root);
      return file.createReadStream();
    },

    async stat(key) {
      const stats = await statBlob(root, key);
      return stats && { key, size: stats.size, storedAt: stats.mtime };
    },

    async remove(key) {
      if (await statBlob(root, key)) await unlink(join(root, key)).catch(ignoreMissing);
      await pruneFolders(root, key);
    },

    async *list(prefix) {
      const start = checkPrefix(prefix);
      // A volume that is not mounted must not look like an empty store.
      await requireFolder(root);
      if (await statKey(root, start)) yield* walk(root, start);
    },

    close() {},
  };
}

async function* walk(root: string, folder: string): ReturnType<BlobStore['list']> {
  const names = (await readdir(join(root, folder)).catch(ignoreMissing)) ?? [];
  for (const name of names.sort()) {
    const key = `${folder}/${name}`;
    const stats = invalidKeyReason(key) ? undefined : await lstat(join(root, key)).catch(ignoreMissing);
    if (stats?.isDirectory()) yield* walk(root, key);
    if (!stats?.isFile()) continue;
    const beingWritten = isPartialFile(name) && Date.now() - stats.mtimeMs < ABANDONED_AFTER_MS;
    if (!beingWritten) yield { key, size: stats.size, storedAt: stats.mtime };
  }
}
