import type { Kysely } from 'kysely';

/** Times are milliseconds since 1970 and values are JSON text, which both databases return alike. */
export interface Tables {
  receipts: {
    scope: string;
    name: string;
    value: string;
    created_at: number;
    /** Set on a receipt that is removed when this workflow's history expires. */
    namespace: string | null;
    workflow_id: string | null;
  };
  open_writes: { scope: string; name: string; holder: string; settles_at: number };
  last_writes: {
    guid: string;
    field: string;
    submission_key: string;
    submission_id: string;
    accepted_at: number;
    digest: string;
    written_at: number;
  };
  write_intents: { guid: string; part: string; holder: string; intent: string };
  elo_locks: { connection: string; guid: string; account: string };
  blob_holds: { blob_key: string; namespace: string; workflow_id: string; created_at: number };
  submitted_files: {
    submission_key: string;
    position: number;
    blob_key: string;
    namespace: string;
    workflow_id: string;
    state: FileState;
    details: string;
    recorded_at: number;
  };
  variables: { kind: 'shared' | 'setting' | 'alerts'; name: string; value: string };
  configured_parts: {
    kind: 'form' | 'connection' | 'source' | 'setting';
    id: string;
    settings: string;
    announced_at: number;
  };
  sources: { id: string; completed_at: number | null };
  entries: {
    source: string;
    guid: string;
    /** Null for an object that has no entry. */
    content: string | null;
    search_text: string;
    read_at: number;
    /** The last change: when, what, and who found it. The cause is null for a source's first reindex. */
    changed_at: number;
    outcome: EntryOutcome;
    cause: string | null;
  };
  listings: { run: string; guid: string; object: string; read_at: number };
  changes: { source: string; batch: string; guid: string; action: 'created' | 'updated'; created_at: number };
  devices: { id: string; subscription: string; user_id: string; viewer: string };
  subscriptions: { section: string; device: string; entry_key: string };
  messages: { batch: string; number: number; device: string; payload: string; is_deferred: number; created_at: number };
}

/** Not known to be in ELO; in ELO; or not in ELO because its submission was rejected or abandoned. */
export type FileState = 'waiting' | 'filed' | 'given-up';

export type EntryOutcome = 'created' | 'updated' | 'unchanged' | 'removed';

export type Database = Kysely<Tables>;
