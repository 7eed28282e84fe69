import { randomUUID } from 'node:crypto';
import { link, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { generateVAPIDKeys } from 'web-push';
import { parsePrivateKey, parsePublicKey } from './key-formats';

const PRIVATE_FILE = 'vapid_private_key';
const PUBLIC_FILE = 'vapid_public_key';

/** Both in unpadded base64url. The public key is what a browser takes as `applicationServerKey`. */
export interface VapidKeys {
  publicKey: string;
  privateKey: string;
}

/** The key files are unusable. The message names the file and the remedy, and holds no key. */
export class VapidKeyError extends Error {
  override readonly name = 'VapidKeyError';
}

/** The keys in `folder`, or nothing if it has neither file. Writes nothing. */
export async function readVapidKeys(folder: string): Promise<VapidKeys | undefined> {
  const publicPath = join(folder, PUBLIC_FILE);
  const privatePath = join(folder, PRIVATE_FILE);
  // The files are read in the reverse order of writing, so another worker's new public key is never seen alone.
  const publicFile = await readKeyFile(publicPath);
  const privateFile = await readKeyFile(privatePath);
  if (privateFile === undefined) {
    if (publicFile === undefined) return undefined;
    throw new VapidKeyError(
      `${privatePath} is missing, but ${PUBLIC_FILE} is there. Restore the private key: ` +
        'with a new pair, every device would have to subscribe again.',
    );
  }

  const stated = publicFile && parsePublicKey(publicFile);
  const pair = parsePrivateKey(privateFile, stated);
  if (!pair) throw new VapidKeyError(`${privatePath} is not a P-256 private key in base64url, DER or unencrypted PEM.`);
  if (publicFile && !stated?.equals(pair.publicKey)) {
    const fault = stated ? `does not belong to ${PRIVATE_FILE}` : 'is not a P-256 public key in base64url, DER or PEM';
    throw new VapidKeyError(`${publicPath} ${fault}. Restore the pair, or delete this file to have it derived.`);
  }
  return { publicKey: pair.publicKey.toString('base64url'), privateKey: pair.privateKey.toString('base64url') };
}

/** Reads the keys and creates what is missing. No file is ever replaced, as subscriptions are bound to the key. */
export async function loadVapidKeys(folder: string): Promise<VapidKeys> {
  let keys = await readVapidKeys(folder);
  if (!keys) {
    await createOnce(join(folder, PRIVATE_FILE), generateVAPIDKeys().privateKey, 0o600).catch((error: Error) => {
      throw new VapidKeyError(`Cannot create ${PRIVATE_FILE} in ${folder}: ${error.message}`, { cause: error });
    });
    // Another worker's key may have come first.
    keys = await readVapidKeys(folder);
  }
  if (!keys) throw new VapidKeyError(`${join(folder, PRIVATE_FILE)} is a link to a file that does not exist.`);
  // The file is only a convenience, and the folder may be mounted read-only.
  await createOnce(join(folder, PUBLIC_FILE), keys.publicKey, 0o644).catch(() => {});
  return keys;
}

function readKeyFile(path: string): Promise<Buffer | undefined> {
  return readFile(path).catch((error: NodeJS.ErrnoException) => {
    if (error.code === 'ENOENT') return undefined;
    throw new VapidKeyError(`Cannot read ${path}: ${error.message}`, { cause: error });
  });
}

/** A hard link creates the file atomically and, unlike a rename, fails if the file exists. */
async function createOnce(path: string, key: string, mode: number): Promise<void> {
  const draft = `${path}.${randomUUID()}`;
  const write = (target: string): Promise<void> => writeFile(target, `${key}\n`, { flag: 'wx', mode, flush: true });
  try {
    await write(draft);
    // Some shared folders have no hard links. An exclusive write replaces nothing either.
    await link(draft, path).catch(() => write(path));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
  } finally {
    await rm(draft, { force: true });
  }
}
