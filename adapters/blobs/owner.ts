import { text } from 'node:stream/consumers';
import { sha256Of } from '../../contract/identity';
import { type Installation, isSameInstallation, readInstallation } from '../temporal/installation';
import { BlobError, type BlobStore, BlobStoreError } from './types';

/**
 * A blob store cannot create a key only if it is absent. So each installation writes a mark under a key of its own and
 * then lists the marks. Of two that claim a store at once, at least one sees the other.
 */
export const OWNER_FOLDER = '.installation/';

export async function readOwners(blobs: BlobStore): Promise<Installation[]> {
  return (await readMarks(blobs)).map(({ owner }) => owner);
}

/** Resolves to the other installation if the store is not, or not only, ours. Our mark is then removed again. */
export async function claimBlobStore(blobs: BlobStore, ours: Installation): Promise<Installation | undefined> {
  await blobs.put(keyOf(ours), Buffer.from(`${JSON.stringify(ours, null, 2)}\n`));
  const other = (await readOwners(blobs)).find((owner) => !isSameInstallation(owner, ours));
  if (other) await releaseBlobStore(blobs, ours);
  return other;
}

export function releaseBlobStore(blobs: BlobStore, ours: Installation): Promise<void> {
  return blobs.remove(keyOf(ours));
}

/** The new mark is written first, so the store is never without one. */
export async function takeOverBlobStore(blobs: BlobStore, ours: Installation): Promise<void> {
  await blobs.put(keyOf(ours), Buffer.from(`${JSON.stringify(ours, null, 2)}\n`));
  for (const { key } of await readMarks(blobs)) if (key !== keyOf(ours)) await blobs.remove(key);
}

/** For a store that serves submissions. A caller chooses an attachment's key, and a filed blob is removed. */
export function withMarksProtected(blobs: BlobStore): BlobStore {
  async function check(key: string): Promise<void> {
    if (!key.toLowerCase().startsWith(OWNER_FOLDER)) return;
    throw new BlobError('blob-key-invalid', `The blob keys below "${OWNER_FOLDER}" are Pilcrow's own.`);
  }
  return {
    ...blobs,
    open: (key) => check(key).then(() => blobs.open(key)),
    stat: (key) => check(key).then(() => blobs.stat(key)),
    remove: (key) => check(key).then(() => blobs.remove(key)),
  };
}

function keyOf({ namespace, namespaceId, taskQueue }: Installation): string {
  return `${OWNER_FOLDER}${sha256Of(JSON.stringify([namespaceId ?? namespace, taskQueue])).slice(0, 32)}.json`;
}

async function readMarks(blobs: BlobStore): Promise<{ key: string; owner: Installation }[]> {
  const marks: { key: string; owner: Installation }[] = [];
  for await (const { key } of blobs.list(OWNER_FOLDER)) {
    if (!/\/[0-9a-f]{32}\.json$/.test(key)) continue;
    try {
      const owner = readInstallation(JSON.parse(await text(await blobs.open(key))));
      if (!owner) throw new SyntaxError('No installation');
      marks.push({ key, owner });
    } catch (error) {
      // The loser of a race has removed its mark.
      if (error instanceof BlobError) continue;
      if (error instanceof BlobStoreError) throw error;
      const damage = `its mark ${key} is damaged. Delete that file if the store is this installation's`;
      throw new BlobStoreError(blobs.location, 'read from', error instanceof SyntaxError ? damage : error);
    }
  }
  return marks;
}
