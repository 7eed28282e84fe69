import type { Template } from '../expressions/types';
import type { EntryRules } from '../planning/entries';
import type { Form } from '../planning/form';
import type { AccessRules } from '../planning/visibility';
import type { ConfigProblem } from './problems';
import type { alertsSchema, connectionSchema, geocodingSchema, pushSchema, submissionsSchema } from './schema/settings';
import type { textsSchema } from './schema/source';
import type { Settings } from './schema/values';
import type { Storage } from './storage';

/** The checked configuration: defaults filled in, durations in milliseconds, paths absolute, expressions compiled. */
export interface Config {
  /** The folder of the configuration file. */
  folder: string;
  /** Every file that was read, imports and dialogs included. */
  files: string[];
  /** The text of all that was looked for, or `undefined` if it was missing, so that a change is noticed. It may hold secrets. */
  texts: ReadonlyMap<string, string | undefined>;
  application: Application;
  connections: ReadonlyMap<string, Connection>;
  forms: ReadonlyMap<string, Form>;
  sources: ReadonlyMap<string, Source>;
  sections: ReadonlyMap<string, Section>;
  storage: Storage;
  submissions: SubmissionSettings;
  alerts: AlertSettings;
  sharedStore: Record<string, unknown>;
  /** What was skipped or looks wrong, but does not stop the configuration from loading. */
  notices: ConfigProblem[];
}

export interface Application {
  locale: string;
  timeZone: string;
  publicMode: boolean;
  push: PushSettings;
  geocoding?: Geocoding;
}

export interface PushSettings extends Omit<Settings<typeof pushSchema>, 'push_service_subject'> {
  /** False also in public mode, and when there is no `application.push` at all. */
  enabled: boolean;
  /** A `mailto:` or `https:` URL; present when enabled. */
  subject?: string;
}

export type Geocoding = Settings<typeof geocodingSchema>;

/** Its `url` ends with `ix-<repository>`, without a trailing slash. */
export type Connection = Omit<Settings<typeof connectionSchema>, 'type'>;

export type SubmissionSettings = Settings<typeof submissionsSchema>;

export type AlertSettings = Settings<typeof alertsSchema>;

export interface Source extends EntryRules {
  id: string;
  connection: string;
  mask?: string;
  /** Attribute values that an object must have; `*` and `?` are wildcards. */
  searchParams: { key: string; value: string }[];
  /** Portrait's other filters, quoted for a message. With one, the source has more entries than its author meant. */
  unappliedFilters?: string[];
  /** When to read the whole source again. `cron` counts in the application's time zone. */
  runInterval?: { everyMs: number } | { cron: string };
  /** How long a source that has never been read waits for its first reading. Absent: it gets none by itself. */
  runDelayMs?: number;
}

export interface Section extends AccessRules {
  /** The id of its source. */
  name: string;
  caption: string;
  group: string;
  /** With the defaults filled in. */
  push: Record<keyof typeof textsSchema.shape, Template>;
}
