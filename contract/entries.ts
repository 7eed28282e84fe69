import type { Retrying } from './report';
import type { User } from './submission';

/** An ELO object as a source sees it. */
export interface Entry {
  key: string;
  name: string;
  /** Attributes, map fields, tables and the results of field processors. */
  data: Record<string, unknown>;
}

export interface Change {
  action: 'created' | 'updated';
  entry: Entry;
}

/** The part of a user that decides what they may see. */
export type Viewer = Pick<User, 'role' | 'customFields'>;

/** The `progress` query and the result of a full reindex. */
export interface ReindexProgress {
  source: string;
  phase: 'listing' | 'indexing' | 'removing' | 'done';
  /** The objects that ELO's search found. */
  total: number;
  created: number;
  updated: number;
  unchanged: number;
  removed: number;
  /** Objects that could not be read, or whose field processors failed. They keep the entry that they had. */
  failed: number;
  /** The first few of those failures. */
  problems: string[];
  /** The activities that Temporal is retrying. The client adds them. */
  retrying?: Retrying[];
}

/** A GUID is an entry's key in upper case without parentheses. Any other key stays as it is. */
export function normaliseEntryKey(key: string): string {
  return /^\(?([0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})\)?$/i.exec(key)?.[1]?.toUpperCase() ?? key;
}
