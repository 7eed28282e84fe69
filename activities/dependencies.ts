import type { Client } from '@temporalio/client';
import type { BlobStore } from '../adapters/blobs/types';
import type { EloConnection } from '../adapters/elo';
import type { PushSender } from '../adapters/push';
import type { Store } from '../adapters/store';
import type { Config } from '../config/types';
import type { Geocode } from '../expressions/types';
import type { PlanningContext } from '../planning/types';

/** What the worker hands to the activities. The functions follow the configuration as it is reloaded. */
export interface Dependencies {
  config(): Config;
  /** Reads the configuration's files now if they have changed. */
  refreshConfig(): Promise<void>;
  elo(connectionId: string): EloConnection;
  geocode(): Geocode | undefined;
  /** Nothing while push notifications are off. */
  push(): Promise<{ sender: PushSender; publicKey: string } | undefined>;
  deploy: PlanningContext['deploy'];
  store: Store;
  blobs: BlobStore;
  /** Throws if the blob store or the database has become another installation's. */
  requireOwnStores(): Promise<void>;
  temporal: Client;
  /** Whether the namespace has the optional search attributes. */
  hasCauseAttributes(): boolean;
}
