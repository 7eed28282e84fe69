// The files that are not known to be in ELO, and whose history has expired.
import {
  type Claim,
  type ExpiredBlob,
  expiredBlobs,
  forgetClaims,
  removeExpired,
  type Stores,
} from '../activities/submission/expired-blobs';
import { submissionIdOf } from '../contract/names';

export type { Stores };

/** `form`, `name` and `sha256` are absent if no worker recorded the file while its history existed. */
export interface UnfiledFile {
  id: string;
  form?: string;
  name?: string;
  key: string;
  /** As it was announced, or else as it is stored. */
  size: number;
  sha256?: string;
  storedAt: string;
}

export async function listUnfiled(stores: Stores): Promise<UnfiledFile[]> {
  const files: UnfiledFile[] = [];
  for await (const blob of expiredBlobs(stores)) files.push(...describe(blob, blob.unfiled));
  return files.sort((a, b) => a.storedAt.localeCompare(b.storedAt));
}

/** Removes one submission's unfiled files. A blob that another submission names stays for that one. */
export async function discardUnfiled(stores: Stores, id: string): Promise<UnfiledFile[]> {
  const discarded: UnfiledFile[] = [];
  for await (const blob of expiredBlobs(stores)) {
    const own = blob.unfiled.filter(({ history }) => submissionIdOf(history.workflowId) === id);
    if (own.length === 0) continue;
    if (own.length < blob.unfiled.length) await forgetClaims(stores, blob.key, own);
    else if (!(await removeExpired(stores, blob))) continue;
    discarded.push(...describe(blob, own));
  }
  return discarded;
}

function describe({ key, stored }: ExpiredBlob, claims: Claim[]): UnfiledFile[] {
  if (!stored) return [];
  return claims.map(({ history, file }) => ({
    id: submissionIdOf(history.workflowId),
    // A file that was stored after its record was settled is not the one that the record describes.
    ...(file?.state === 'waiting' ? file.details : { size: stored.size }),
    key,
    storedAt: stored.storedAt.toISOString(),
  }));
}
