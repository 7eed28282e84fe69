import { UNSYNCED } from './statements';
import type { Database, Tables } from './tables';

/** Says that Pilcrow may hold ELO's lock on an object, as the ELO user `account`. */
export type LockNote = Tables['elo_locks'];

/** ELO's locks never expire, so each is noted before it is asked for, and stays noted until it is known to be gone. */
export interface EloLocks {
  add(note: LockNote): Promise<void>;
  find(connection: string, guid: string): Promise<LockNote | undefined>;
  list(): Promise<LockNote[]>;
  remove(note: LockNote): Promise<void>;
}

export function createEloLocks(database: Database): EloLocks {
  return {
    async add(note) {
      await database
        .insertInto('elo_locks')
        .values(note)
        .onConflict((conflict) => conflict.doNothing())
        .execute();
    },
    find: (connection, guid) =>
      database
        .selectFrom('elo_locks')
        .selectAll()
        .where((row) => row.and({ connection, guid }))
        .executeTakeFirst(),
    list: () => database.selectFrom('elo_locks').selectAll().execute(),
    // A note that comes back after a power cut costs only a look at its object, so this is not synced to disk.
    async remove({ connection, guid }) {
      await database
        .deleteFrom('elo_locks')
        .where((row) => row.and({ connection, guid }))
        .modifyEnd(UNSYNCED)
        .execute();
    },
  };
}
