import { createHash, randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import type { StoredFile } from './records';

const SUFFIX = '.sandbox-file';

/** File contents on disk. A file is temporary until a document version refers to it. */
export class Files {
  constructor(private readonly folder: string) {
    mkdirSync(folder, { recursive: true });
  }

  pathOf({ file }: { file: string }): string {
    return join(this.folder, file);
  }

  /** Streams to disk, and leaves nothing if the source fails. */
  async receive(source: AsyncIterable<Buffer>): Promise<StoredFile> {
    const digest = startDigest();
    const path = this.pathOf(digest);
    const target = await open(path, 'wx');
    try {
      for await (const chunk of source) await target.appendFile(digest.add(chunk));
      await target.close();
      return digest.finish();
    } catch (error) {
      await target.close();
      this.remove(digest);
      throw error;
    }
  }

  write(content: Buffer): StoredFile {
    const digest = startDigest();
    writeFileSync(this.pathOf(digest), digest.add(content));
    return digest.finish();
  }

  remove(stored: { file: string }): void {
    rmSync(this.pathOf(stored), { force: true });
  }

  /** Removes the unfinished uploads that a killed sandbox left behind. */
  removeUnused(isUsed: (file: string) => boolean): void {
    for (const file of readdirSync(this.folder)) if (file.endsWith(SUFFIX) && !isUsed(file)) this.remove({ file });
  }
}

function startDigest(): { file: string; add(chunk: Buffer): Buffer; finish(): StoredFile } {
  const file = randomUUID() + SUFFIX;
  const md5 = createHash('md5');
  const sha256 = createHash('sha256');
  let size = 0;
  return {
    file,
    add(chunk) {
      md5.update(chunk);
      sha256.update(chunk);
      size += chunk.length;
      return chunk;
    },
    finish: () => ({ file, size, md5: md5.digest('hex').toUpperCase(), sha256: sha256.digest('hex') }),
  };
}
