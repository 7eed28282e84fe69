import { existsSync } from 'node:fs';
import { openBlobStore } from '../../adapters/blobs';
import { readOwners } from '../../adapters/blobs/owner';
import { withoutPassword } from '../../adapters/store/database';
import { inspectDatabase } from '../../adapters/store/owner';
import type { Installation, StoreName } from '../../adapters/temporal/installation';
import { isUrl, type Storage } from '../../config/storage';
import { BLOB_ROOT, ownerOfBlob } from '../../contract/blob-keys';
import type { WorkflowRef } from '../../contract/plan';

/** What a store tells of whose it is. */
export interface Inspection extends StoreName {
  /** Empty for a new store, and for one of 0.1.0. */
  owners: Installation[];
  /** `blank`: it exists, but no submission or worker has left anything in it. */
  state: 'new' | 'blank' | 'used';
  /** A sample of those that an unmarked store holds something for. */
  submissions: (WorkflowRef & { storedAt: number })[];
}

/** Each costs one request to Temporal. */
const SAMPLE_SIZE = 50;

/** Only reads, and creates nothing. */
export async function inspectStores(storage: Storage): Promise<[blobs: Inspection, database: Inspection]> {
  const blobs = await inspectBlobStore(storage.blobs);
  const { hasTables, owner, wasUsed, submissions } = await inspectDatabase(storage.database, SAMPLE_SIZE);
  const state = wasUsed ? 'used' : hasTables ? 'blank' : 'new';
  const location = withoutPassword(storage.database);
  return [blobs, { kind: 'database', location, owners: owner ? [owner] : [], state, submissions }];
}

async function inspectBlobStore(location: string): Promise<Inspection> {
  const kind = 'blob store';
  if (!isUrl(location) && !existsSync(location)) return { kind, location, owners: [], state: 'new', submissions: [] };
  const blobs = await openBlobStore(location, { mayCreate: false });
  try {
    const owners = await readOwners(blobs);
    const found = new Map<string, Inspection['submissions'][number]>();
    for await (const { key, storedAt } of owners.length > 0 ? [] : blobs.list(BLOB_ROOT)) {
      const namespace = Buffer.from(key.split('/')[1] ?? '', 'base64url').toString();
      const workflowId = ownerOfBlob(key);
      found.set(`${namespace}/${workflowId}`, { namespace, workflowId, storedAt: storedAt.getTime() });
      if (found.size >= SAMPLE_SIZE) break;
    }
    const state = owners.length + found.size > 0 ? 'used' : 'blank';
    return { kind, location: blobs.location, owners, state, submissions: [...found.values()] };
  } finally {
    blobs.close();
  }
}
