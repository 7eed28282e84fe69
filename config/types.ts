import type { Template } from '../expressions/types';
import type { EntryRules } from '../planning/entries';
import type { Form } from '../planning/form';

/** The checked configuration: defaults filled in, durations in milliseconds, paths absolute, expressions compiled. */
export interface Config {
  /** The folder of the configuration file. */
  folder: string;
  /** Every file that was read, dialogs included. */
  files: string[];
  /** The text of each of `files` as it was read, so that a change is noticed. It may hold secrets. */
  texts: ReadonlyMap<string, string>;
  application: Application;
  connections: ReadonlyMap<string, Connection>;
  forms: ReadonlyMap<string, Form>;
  sources: ReadonlyMap<string, Source>;
  sections: ReadonlyMap<string, Section>;
  storage: Storage;
  submissions: SubmissionSettings;
  sharedStore: Record<string, unknown>;
  /** What was skipped or looks wrong, but does not stop the configuration from loading. */
  notices: ConfigProblem[];
}

export interface ConfigProblem {
  severity: 'error' | 'warning' | 'notice';
  file: string;
  line?: number;
  /** Names the cause and the remedy, and never holds a secret. */
  message: string;
}

export interface Application {
  locale: string;
  timeZone: string;
  publicMode: boolean;
  push: PushSettings;
  geocoding?: Geocoding;
}

export interface PushSettings {
  /** False also in public mode, and when there is no `application.push` at all. */
  enabled: boolean;
  /** A `mailto:` or `https:` URL; present when enabled. */
  subject?: string;
  urgency: 'very-low' | 'low' | 'normal' | 'high';
  delayMs: number;
  threadPoolSize: number;
  allowedOrigins: string[];
}

export interface Geocoding {
  provider: 'nominatim' | 'google';
  url: string;
  apiKey?: string;
  requestsPerSecond: number;
  timeoutMs: number;
}

export interface Connection {
  id: string;
  /** Up to and including `ix-<repository>`, without a trailing slash. */
  url: string;
  username: string;
  password: string;
  runAs?: string;
  timeoutMs: number;
  maxConcurrentRequests: number;
  /** `auto` is Basic, unless the credentials or `runAs` need a login. */
  authentication: 'auto' | 'basic' | 'bearer';
  /** Whether calls under Basic carry `ci`. */
  sendClientInfo: boolean;
}

export interface Source extends EntryRules {
  id: string;
  connection: string;
  mask?: string;
  /** Attribute values that an object must have; `*` and `?` are wildcards. */
  searchParams: { key: string; value: string }[];
  /** When to read the whole source again. `cron` counts in the application's time zone. */
  runInterval?: { everyMs: number } | { cron: string };
}

export interface Section {
  /** The id of its source. */
  name: string;
  caption: string;
  group: string;
  /** Who may see it. Empty: anyone. */
  roles: string[];
  /** An entry is visible when each entry field equals the user's custom field. */
  visibleWhen: { entryField: string; customField: string }[];
  /** With the defaults filled in. */
  push: Record<'titleSingleItem' | 'bodySingleItem' | 'titleSection' | 'bodySection', Template>;
}

export interface Storage {
  /** A folder or an `s3://` URL. */
  blobs: string;
  /** A SQLite file or a `postgres://` URL. */
  database: string;
}

export interface SubmissionSettings {
  /** How long a blocked submission waits for an operator. */
  holdForMs: number;
  /** How long a step is retried while ELO is unreachable or busy. */
  retryForMs: number;
  maxRetryIntervalMs: number;
  /** How often a step is tried that fails with one of ELO's unspecific errors. */
  maxAttempts: number;
  /** How long ELO may still carry out a write that it never answered. */
  settleTimeMs: number;
  parallelUploads: number;
  maxAttachmentSize: number;
}
