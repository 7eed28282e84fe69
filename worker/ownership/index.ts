// A blob store and a database each belong to one installation, which leaves its mark in them.
import type { Client } from '@temporalio/client';
import { type BlobStore, openBlobStore } from '../../adapters/blobs';
import { claimBlobStore, releaseBlobStore, takeOverBlobStore } from '../../adapters/blobs/owner';
import { claimDatabase, takeOverDatabase } from '../../adapters/store/owner';
import {
  belongsTo,
  ForeignStoreError,
  type Installation,
  isSameInstallation,
} from '../../adapters/temporal/installation';
import type { Storage } from '../../config/storage';
import { type Inspection, inspectStores } from './inspect';
import { liesInDevFolder, reasonNotToAdopt } from './unmarked';

/** Marks the stores as ours if they have no owner. If one is another's, it throws and leaves both as they are. */
export async function claimStores(temporal: Client, ours: Installation, storage: Storage): Promise<void> {
  const [blobs, database] = await inspectStores(storage);
  await requireAvailable(temporal, ours, blobs);
  await requireAvailable(temporal, ours, database);

  if (isInherited(ours, blobs)) await withBlobs(storage, (store) => takeOverBlobStore(store, ours));
  if (isInherited(ours, database)) await takeOverDatabase(storage.database, ours);

  const rival = blobs.owners.length > 0 ? undefined : await withBlobs(storage, (store) => claimBlobStore(store, ours));
  if (rival) throw new ForeignStoreError(blobs, belongsTo(rival), ours);
  const owner = database.owners.length > 0 ? undefined : await claimDatabase(storage.database, ours);
  if (!owner || isSameInstallation(owner, ours)) return;
  if (blobs.owners.length === 0) await withBlobs(storage, (store) => releaseBlobStore(store, ours));
  throw new ForeignStoreError(database, belongsTo(owner), ours);
}

/** Only reads. A store may have been handed over, or another mounted in its place, since the worker started. */
export async function requireOwnStores(temporal: Client, ours: Installation, storage: Storage): Promise<void> {
  for (const store of await inspectStores(storage)) await requireAvailable(temporal, ours, store);
}

/** Makes the stores ours, whoever has had them. */
export async function takeOverStores(ours: Installation, storage: Storage): Promise<void> {
  await withBlobs(storage, (store) => takeOverBlobStore(store, ours));
  await takeOverDatabase(storage.database, ours);
}

async function requireAvailable(temporal: Client, ours: Installation, store: Inspection): Promise<void> {
  if (isInherited(ours, store)) return;
  const other = store.owners.find((owner) => !isSameInstallation(owner, ours));
  const finding = store.owners.length > 0 ? other && belongsTo(other) : await reasonNotToAdopt(temporal, ours, store);
  if (finding) throw new ForeignStoreError(store, finding, ours);
}

/** `pilcrow dev` keeps the stores in its folder when Temporal's file has been deleted, which changes the namespace's id. */
function isInherited(ours: Installation, store: Inspection): boolean {
  const others = store.owners.filter((owner) => !isSameInstallation(owner, ours));
  return (
    others.length > 0 && liesInDevFolder(ours, store) && others.every(({ devFolder }) => devFolder === ours.devFolder)
  );
}

async function withBlobs<T>(storage: Storage, use: (store: BlobStore) => Promise<T>): Promise<T> {
  const store = await openBlobStore(storage.blobs);
  return use(store).finally(() => store.close());
}
