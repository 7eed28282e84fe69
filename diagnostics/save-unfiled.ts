import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { type FileHandle, lstat, open, rm, writeFile } from 'node:fs/promises';
import { join, posix } from 'node:path';
import { type BlobStore, readVerified } from '../adapters/blobs';
import { makeFolder } from '../adapters/blobs/folder-files';
import type { UnfiledFile } from './unfiled';

/** Leaves room for a number and an extension within the usual 255 bytes. */
const MAX_STEM_BYTES = 200;

/** Copies a file to `<folder>/<id>/<name>`, and resolves to its path. It overwrites nothing, and leaves no part of a corrupt file. */
export async function saveUnfiled(blobs: BlobStore, file: UnfiledFile, folder: string): Promise<string> {
  const { id, key, size, name = posix.basename(key) } = file;
  const sha256 = file.sha256?.toLowerCase() ?? (await checksumOf(await blobs.open(key)));
  const target = join(folder, asFileName(id));
  await makeFolder(target);
  if (!(await lstat(target)).isDirectory()) throw new Error(`${target} is in the way: it is not a folder.`);

  const extension = /(?<=.)\.[a-z\d]{1,10}$/i.exec(name)?.[0] ?? '';
  const stem = asFileName(name.slice(0, name.length - extension.length));
  for (let number = 1; ; number++) {
    const path = join(target, `${stem}${number > 1 ? ` (${number})` : ''}${extension}`);
    const handle = await create(path);
    if (!handle) {
      // The command can be repeated without making more copies.
      const present = await lstat(path);
      if (present.isFile() && present.size === size && (await checksumOf(createReadStream(path))) === sha256)
        return path;
      continue;
    }
    try {
      await writeFile(handle, await readVerified(blobs, { key, size, sha256 }));
      await handle.sync();
      await handle.close();
      return path;
    } catch (error) {
      await handle.close();
      await rm(path);
      throw error;
    }
  }
}

/** Makes a user's text one name that every usual file system takes, and that is neither a path nor hidden nor a device. */
export function asFileName(text: string): string {
  const characters = [...text.replace(/[/\\:*?"<>|\p{Cc}\p{Cs}\p{Bidi_Control}]/gu, '_')].slice(0, MAX_STEM_BYTES);
  while (Buffer.byteLength(characters.join('')) > MAX_STEM_BYTES) characters.pop();
  const name = characters.join('').replace(/^[. ]|[. ]$/g, '_');
  return /^(|(con|prn|aux|nul|com\d|lpt\d)(\..*)?)$/i.test(name) ? `_${name}` : name;
}

/** Nothing if the name is taken, also by a link. */
function create(path: string): Promise<FileHandle | undefined> {
  return open(path, 'wx').catch((error: NodeJS.ErrnoException) => {
    if (error.code === 'EEXIST') return undefined;
    throw error;
  });
}

async function checksumOf(content: AsyncIterable<Uint8Array>): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of content) hash.update(chunk);
  return hash.digest('hex');
}
