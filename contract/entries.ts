import type { Retrying } from './report';
import type { User } from './submission';

/** An ELO object as a source sees it. */
export interface Entry {
  key: string;
  name: string;
  /** Attributes, map fields, tables and the results of field processors. */
  data: Record<string, unknown>;
  /** The fields whose processor failed, which `data` lacks, and those that were computed from one. */
  failed?: string[];
  /** Kept apart, because they are neither listed nor searched, and a change in them is no news. 0.1.0 stored none. */
  builtIn?: Partial<BuiltInFields>;
}

export const BUILT_IN_FIELDS = [
  'guid',
  'path',
  'parentId',
  'owner',
  'desc',
  'xDateIso',
  'iDateIso',
  'isDocument',
  'fileExtension',
  'fileSize',
] as const;

export type BuiltInFields = Record<(typeof BUILT_IN_FIELDS)[number], string | number | boolean>;

/** All that can be read of an entry by name. */
export function entryFields({ builtIn, key, name, data, failed = [] }: Entry): Record<string, unknown> {
  const sound = Object.entries(builtIn ?? {}).filter(([field]) => !failed.includes(field));
  return { ...Object.fromEntries(sound), key, name, ...data };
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
  /** Objects that could not be read. They keep the entry that they had. */
  failed: number;
  /** The first few of those failures, and of the field processors that failed. */
  problems: string[];
  /** The activities that Temporal is retrying. The client adds them. */
  retrying?: Retrying[];
}

/** A GUID is an entry's key in upper case without parentheses. Any other key stays as it is. */
export function normaliseEntryKey(key: string): string {
  return /^\(?([0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})\)?$/i.exec(key)?.[1]?.toUpperCase() ?? key;
}
