import { type RawBuilder, sql } from 'kysely';
import { UNSYNCED } from './statements';
import type { Database } from './tables';

/** One attempt's right to make one write to ELO. */
export interface WriteLease {
  scope: string;
  name: string;
  holder: string;
}

/** A lease outlasts its holder, because ELO may still carry out a write whose sender is gone. */
export interface WriteLeases {
  /** Takes or extends the lease, by the database's clock. False while another holder's has not expired. */
  acquire(lease: WriteLease, forMs: number): Promise<boolean>;
  /** Call when the write's outcome is known, so that nobody waits for it. */
  release(lease: WriteLease): Promise<void>;
}

/** Leases are not synced to disk: they have expired by the time that a machine is up again after a power cut. */
export function createWriteLeases(database: Database, now: RawBuilder<number>): WriteLeases {
  return {
    async acquire(lease, forMs) {
      const settlesAt = sql<number>`${now} + ${forMs}`;
      const { numInsertedOrUpdatedRows } = await database
        .insertInto('open_writes')
        .values({ ...lease, settles_at: settlesAt })
        .onConflict((conflict) =>
          conflict
            .columns(['scope', 'name'])
            .doUpdateSet({ holder: lease.holder, settles_at: settlesAt })
            .where((row) => row('open_writes.holder', '=', lease.holder).or('open_writes.settles_at', '<=', now)),
        )
        .modifyEnd(UNSYNCED)
        .executeTakeFirstOrThrow();
      return Boolean(numInsertedOrUpdatedRows);
    },
    async release(lease) {
      await database
        .deleteFrom('open_writes')
        .where((row) => row.and({ ...lease }))
        .modifyEnd(UNSYNCED)
        .execute();
    },
  };
}
