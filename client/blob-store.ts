import { type BlobStore, BlobStoreError, openBlobStore } from '../adapters/blobs';
import { readOwners } from '../adapters/blobs/owner';
import {
  belongsTo,
  ForeignStoreError,
  identifyInstallation,
  isSameInstallation,
} from '../adapters/temporal/installation';
import { type ClientContext, callTemporal } from './runs';

/** Refuses another installation's store, where our workers would not find a file and the other's would sweep it. */
export async function openOwnBlobStore(context: ClientContext, location: string): Promise<BlobStore> {
  const blobs = await openBlobStore(location);
  try {
    // A client may have the right to write blobs but not to read them. The worker then notices what is missing.
    const owners = await readOwners(blobs).catch((error) => {
      if (error instanceof BlobStoreError) return [];
      throw error;
    });
    const [owner] = owners;
    if (!owner) return blobs;
    const { temporal, address, taskQueue } = context;
    const ours = await callTemporal(context, () => identifyInstallation(temporal, address, taskQueue));
    if (owners.some((candidate) => isSameInstallation(candidate, ours))) return blobs;
    throw new ForeignStoreError({ kind: 'blob store', location: blobs.location }, belongsTo(owner), ours);
  } catch (error) {
    blobs.close();
    throw error;
  }
}
