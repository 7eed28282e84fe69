import { sql } from 'kysely';
import { type Changes, createChanges, UNCOLLECTED } from './changes';
import { type ConfiguredParts, createConfiguredParts } from './configured-parts';
import { isPostgres, openDatabase } from './database';
import { createEloLocks, type EloLocks } from './elo-locks';
import { createEntries, type Entries } from './entries';
import { createLastWrites, type LastWrites } from './last-writes';
import { createMessages, type Messages } from './messages';
import { createReceipts, type Receipts } from './receipts';
import { createReindexHits, type ReindexHits } from './reindex-hits';
import { createRetention, type Retention } from './retention';
import { createSubmittedFiles, type SubmittedFiles } from './submitted-files';
import { createSubscriptions, type Subscriptions } from './subscriptions';
import type { Database } from './tables';
import { createVariables, type Variables } from './variables';
import { createWriteCheck } from './write-check';
import { createWriteLeases, type WriteLeases } from './write-leases';

export type { ConfiguredPart } from './configured-parts';
export { storeExists } from './database';
export type { LockNote } from './elo-locks';
export { StoreError } from './errors';
export type { LastWrite, WriteIntent, Writer } from './last-writes';
export type { UnsentMessage } from './messages';
export type { EntrySnapshot } from './record-snapshots';
export type { SubmittedFile } from './submitted-files';
export type { Subscriber, Topic } from './subscriptions';
export type { EntryOutcome, FileState } from './tables';

/** The setting that holds the public key to which all subscriptions are bound. */
export const VAPID_KEY_SETTING = 'vapid-public-key';

/** What workers share besides Temporal and the blobs. It holds no submission's progress: that is Temporal's. */
export interface Store {
  receipts: Receipts;
  writeLeases: WriteLeases;
  lastWrites: LastWrites;
  eloLocks: EloLocks;
  retention: Retention;
  submittedFiles: SubmittedFiles;
  entries: Entries;
  reindexHits: ReindexHits;
  changes: Changes;
  subscriptions: Subscriptions;
  messages: Messages;
  configuredParts: ConfiguredParts;
  /** The `sharedStore` scope of variable insertion. */
  shared: Variables;
  /** What the installation remembers of itself. */
  settings: Variables;
  /** What the webhook has been told. */
  alerts: Variables;
  /** The time by the database's clock, which all workers agree on. */
  now(): Promise<number>;
  /** Throws unless the database takes writes. */
  checkWritable(): Promise<void>;
  prune(now: number): Promise<void>;
  close(): Promise<void>;
}

export async function openStore(location: string): Promise<Store> {
  const writeCheck = createWriteCheck();
  const database = await openDatabase(location, writeCheck.observe);
  const now = isPostgres(location)
    ? sql<number>`cast(extract(epoch from clock_timestamp()) * 1000 as double precision)`
    : sql<number>`(unixepoch('subsec') * 1000)`;
  const readClock = async (): Promise<number> =>
    Number((await sql<{ now: number }>`select ${now} as now`.execute(database)).rows[0]?.now);
  return {
    receipts: createReceipts(database),
    writeLeases: createWriteLeases(database, now),
    lastWrites: createLastWrites(database, now),
    eloLocks: createEloLocks(database),
    retention: createRetention(database),
    submittedFiles: createSubmittedFiles(database),
    entries: createEntries(database),
    reindexHits: createReindexHits(database),
    changes: createChanges(database),
    subscriptions: createSubscriptions(database),
    messages: createMessages(database),
    configuredParts: createConfiguredParts(database, readClock),
    shared: createVariables(database, 'shared'),
    settings: createVariables(database, 'setting'),
    alerts: createVariables(database, 'alerts'),
    now: readClock,
    checkWritable: () => writeCheck.run(createVariables(database, 'setting')),
    prune: (at) => prune(database, at),
    close: () => database.destroy(),
  };
}

/** For commands that work on the database without a worker. */
export async function withStore<T>(location: string, use: (store: Store) => Promise<T>): Promise<T> {
  const store = await openStore(location);
  try {
    return await use(store);
  } finally {
    await store.close();
  }
}

/** Longer than any workflow goes on using its rows. */
const KEEP_MS = 7 * 86_400_000;

/** Removes working rows that are spent, or that a stopped workflow left behind. */
async function prune(database: Database, now: number): Promise<void> {
  const before = now - KEEP_MS;
  await database.deleteFrom('open_writes').where('settles_at', '<=', now).execute();
  await database.deleteFrom('entries').where('content', 'is', null).where('read_at', '<', before).execute();
  await database.deleteFrom('listings').where('read_at', '<', before).execute();
  await database.deleteFrom('changes').where('batch', '!=', UNCOLLECTED).where('created_at', '<', before).execute();
  await database.deleteFrom('messages').where('created_at', '<', before).execute();
}
