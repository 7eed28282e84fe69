import { createHash } from 'node:crypto';
import { readdir, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import Sqlite from 'libsql';

/** Leaves the stores in a data folder as 0.1.0 would have. */
export async function removeMarks(folder) {
  await rm(join(folder, 'blobs', '.installation'), { recursive: true });
  const sqlite = new Sqlite(join(folder, 'pilcrow.db'));
  sqlite.exec(`
    delete from variables where name = 'installation';
    drop table configured_parts;
    drop table elo_locks;
    delete from pilcrow_additions where name >= '005';
  `);
  sqlite.close();
}

/** Every blob with its checksum, and the database's tables and settings. */
export async function contentOfStores(folder) {
  const entries = await readdir(join(folder, 'blobs'), { recursive: true, withFileTypes: true });
  const files = entries.filter((entry) => entry.isFile()).map((entry) => join(entry.parentPath, entry.name));
  const sums = await Promise.all(
    files.map(async (file) => [
      file,
      createHash('sha256')
        .update(await readFile(file))
        .digest('hex'),
    ]),
  );
  const sqlite = new Sqlite(join(folder, 'pilcrow.db'));
  const rows = ['select name from sqlite_master', 'select * from variables'].map((query) =>
    sqlite.prepare(query).all([]),
  );
  sqlite.close();
  return { blobs: Object.fromEntries(sums), rows };
}
