import { join, resolve } from 'node:path';

// The client loads this file, so it must import nothing heavy.

/** Environment variables, such as `process.env`. */
export type Environment = Readonly<Record<string, string | undefined>>;

export interface Storage {
  /** A folder or an `s3://` URL. */
  blobs: string;
  /** A SQLite file or a `postgres://` URL. */
  database: string;
}

export function isUrl(location: string): boolean {
  return /^[a-z][a-z\d+.-]+:\/\//i.test(location);
}

export function dataFolder(env: Environment = process.env): string {
  return resolve(env.PILCROW_DATA_DIR?.trim() || '.pilcrow');
}

/**
 * Where blobs and the database are. The environment wins over the configuration, because clients read only the
 * environment and must find the same blobs. Relative paths count from the working directory.
 */
export function resolveStorage(configured: Partial<Storage> = {}, env: Environment = process.env): Storage {
  const absolute = (location: string): string => (isUrl(location) ? location : resolve(location));
  return {
    blobs: absolute(env.PILCROW_BLOBS?.trim() || configured.blobs || join(dataFolder(env), 'blobs')),
    database: absolute(env.PILCROW_DATABASE?.trim() || configured.database || join(dataFolder(env), 'pilcrow.db')),
  };
}
