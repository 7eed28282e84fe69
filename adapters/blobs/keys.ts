import { BlobError } from './types';

// S3's limit on a key, and the usual file systems' on a name.
const MAX_KEY_BYTES = 1_024;
const MAX_NAME_BYTES = 255;

/** The same rules hold for every kind of store, so that a key which works in a folder works in S3. */
export function invalidKeyReason(key: string): string | undefined {
  if (typeof key !== 'string' || key === '') return 'it is empty or not text';
  if (Buffer.byteLength(key) > MAX_KEY_BYTES) return `it is longer than ${MAX_KEY_BYTES} bytes`;
  if (/^(\/|[a-z]:)/i.test(key)) return 'it is an absolute path';
  if (/[\\\p{Cc}\p{Cs}]/u.test(key)) return 'it holds a backslash, a control character or broken Unicode';
  if (process.platform === 'win32' && key.includes(':')) return 'it holds a colon';
  const names = key.split('/');
  // Windows drops trailing dots and spaces, so ".. " would be "..".
  if (names.some((name) => /^[. ]*$/.test(name))) return 'a part of it is empty or only dots';
  if (names.some((name) => Buffer.byteLength(name) > MAX_NAME_BYTES)) {
    return `a part of it is longer than ${MAX_NAME_BYTES} bytes`;
  }
  return undefined;
}

export function checkKey(key: string): void {
  const reason = invalidKeyReason(key);
  if (reason) throw invalidKey(key, reason);
}

/** Returns the prefix without its closing `/`. */
export function checkPrefix(prefix: string): string {
  if (!prefix.endsWith('/')) throw invalidKey(prefix, 'a prefix must end in "/"');
  const folder = prefix.slice(0, -1);
  checkKey(folder);
  return folder;
}

export function invalidKey(key: string, reason: string): BlobError {
  const shown = JSON.stringify(String(key).slice(0, 200));
  return new BlobError('blob-key-invalid', `${shown} is not a valid blob key: ${reason}.`);
}

export function missingBlob(key: string, location: string): BlobError {
  return new BlobError('blob-missing', `There is no blob "${key}" in ${location}.`);
}
