import { sql } from 'kysely';
import { type Changes, createChanges } from './changes';
import { isPostgres, openDatabase } from './database';
import { createEntries, type Entries } from './entries';
import { createHoldings, type Holdings } from './holdings';
import { createListings, type Listings } from './listings';
import { createMessages, type Messages } from './messages';
import { createOpenWrites, type OpenWrites } from './open-writes';
import { prune } from './prune';
import { createReceipts, type Receipts } from './receipts';
import { createSubscriptions, type Subscriptions } from './subscriptions';
import { createVariables, type Variables } from './variables';

export { StoreError, storeExists } from './database';
export type { UnsentMessage } from './messages';
export type { Reading } from './record-readings';
export type { Subscriber, Topic } from './subscriptions';
export type { EntryOutcome } from './tables';

/** What workers share besides Temporal and the blobs. It holds no submission's progress: that is Temporal's. */
export interface Store {
  receipts: Receipts;
  openWrites: OpenWrites;
  holdings: Holdings;
  entries: Entries;
  listings: Listings;
  changes: Changes;
  subscriptions: Subscriptions;
  messages: Messages;
  /** The `sharedStore` scope of variable insertion. */
  shared: Variables;
  /** What the installation remembers of itself. */
  settings: Variables;
  /** The time by the database's clock, which all workers agree on. */
  now(): Promise<number>;
  prune(now: number): Promise<void>;
  close(): Promise<void>;
}

export async function openStore(location: string): Promise<Store> {
  const database = await openDatabase(location);
  const clock = isPostgres(location)
    ? sql<{ now: number }>`select cast(extract(epoch from clock_timestamp()) * 1000 as double precision) as now`
    : sql<{ now: number }>`select unixepoch('subsec') * 1000 as now`;
  return {
    receipts: createReceipts(database),
    openWrites: createOpenWrites(database),
    holdings: createHoldings(database),
    entries: createEntries(database),
    listings: createListings(database),
    changes: createChanges(database),
    subscriptions: createSubscriptions(database),
    messages: createMessages(database),
    shared: createVariables(database, 'shared'),
    settings: createVariables(database, 'setting'),
    now: async () => Number((await clock.execute(database)).rows[0]?.now),
    prune: (now) => prune(database, now),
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
