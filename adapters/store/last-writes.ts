import type { RawBuilder } from 'kysely';
import type { WorkflowRef } from '../../contract/plan';
import { createReceipts } from './receipts';
import { chunksOf } from './statements';
import type { Database } from './tables';

/** A submission, as far as the order of writes is concerned. */
export interface Writer {
  key: string;
  id: string;
  acceptedAt: number;
}

/** What Pilcrow last put into one field of an object, and the latest of the submissions that have set it. */
export interface LastWrite {
  writer: Writer;
  /** A hash, so that no form data outlives its history. */
  digest: string;
  /** By the database's clock. */
  writtenAt: number;
}

/** One write to an object, with all that is to be stored once it is known to be in ELO. */
export interface WriteIntent {
  guid: string;
  /** The object itself, or one of its maps. Each part has one intent at a time, guarded by a lease. */
  part: string;
  /** The submission's key, the name of its own lease, and the attempt that holds the leases. */
  owner: { key: string; lease: string; holder: string };
  /** `before` is the digest that the field had, where that is known. */
  fields: { field: string; writer: Writer; digest: string; before?: string }[];
  /** It is sent under ELO's lock, which stays until it lands or is resolved. */
  isLocked?: boolean;
  receipts: { scope: string; name: string; value: unknown }[];
  history: WorkflowRef;
}

/** These rows outlive histories. There is one for each field of an object that Pilcrow has set. */
export interface LastWrites {
  read(guid: string, fields: string[]): Promise<Map<string, LastWrite>>;
  /** Announces a write before it is sent, so that whoever comes next can find out what became of it. */
  announce(intent: WriteIntent): Promise<void>;
  unresolved(guid: string): Promise<WriteIntent[]>;
  /** Stores an announced write's fields and receipts, unless someone else has resolved it already. */
  confirm(intent: WriteIntent): Promise<void>;
  withdraw(intent: WriteIntent): Promise<void>;
  /** Stores the fields and receipts of a step that had nothing to send. */
  record(intent: WriteIntent): Promise<void>;
  forget(guid: string): Promise<void>;
}

export function createLastWrites(database: Database, now: RawBuilder<number>): LastWrites {
  async function remove(target: Database, { guid, part, owner }: WriteIntent): Promise<boolean> {
    const { numDeletedRows } = await target
      .deleteFrom('write_intents')
      .where((row) => row.and({ guid, part, holder: owner.holder }))
      .executeTakeFirstOrThrow();
    return numDeletedRows > 0;
  }

  async function store(transaction: Database, { guid, fields, receipts, history }: WriteIntent): Promise<void> {
    for (const chunk of chunksOf(fields)) {
      await transaction
        .insertInto('last_writes')
        .values(
          chunk.map(({ field, writer, digest }) => ({
            guid,
            field,
            submission_key: writer.key,
            submission_id: writer.id,
            accepted_at: writer.acceptedAt,
            digest,
            written_at: now,
          })),
        )
        .onConflict((conflict) =>
          conflict.columns(['guid', 'field']).doUpdateSet(({ ref }) => ({
            submission_key: ref('excluded.submission_key'),
            submission_id: ref('excluded.submission_id'),
            accepted_at: ref('excluded.accepted_at'),
            digest: ref('excluded.digest'),
            written_at: ref('excluded.written_at'),
          })),
        )
        .execute();
    }
    for (const { scope, name, value } of receipts) await createReceipts(transaction).keep(scope, name, value, history);
  }

  return {
    async read(guid, fields) {
      const writes = new Map<string, LastWrite>();
      for (const chunk of chunksOf(fields)) {
        const rows = await database
          .selectFrom('last_writes')
          .selectAll()
          .where('guid', '=', guid)
          .where('field', 'in', chunk)
          .execute();
        for (const row of rows) {
          const writer = { key: row.submission_key, id: row.submission_id, acceptedAt: row.accepted_at };
          writes.set(row.field, { writer, digest: row.digest, writtenAt: row.written_at });
        }
      }
      return writes;
    },
    async announce(intent) {
      const { guid, part, owner } = intent;
      await database
        .insertInto('write_intents')
        .values({ guid, part, holder: owner.holder, intent: JSON.stringify(intent) })
        .execute();
    },
    async unresolved(guid) {
      const rows = await database.selectFrom('write_intents').select('intent').where('guid', '=', guid).execute();
      return rows.map(({ intent }) => JSON.parse(intent) as WriteIntent);
    },
    confirm: (intent) =>
      database.transaction().execute(async (transaction) => {
        if (await remove(transaction, intent)) await store(transaction, intent);
      }),
    withdraw: async (intent) => void (await remove(database, intent)),
    record: (intent) => database.transaction().execute((transaction) => store(transaction, intent)),
    async forget(guid) {
      await database.deleteFrom('write_intents').where('guid', '=', guid).execute();
      await database.deleteFrom('last_writes').where('guid', '=', guid).execute();
    },
  };
}
