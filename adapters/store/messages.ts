import { chunksOf, UNSYNCED } from './statements';
import type { Database } from './tables';

export interface UnsentMessage {
  number: number;
  device: string;
  subscription: unknown;
  payload: string;
  /** It has been tried once, and a workflow of its own tries it again. */
  isDeferred: boolean;
}

/** Rendered notifications until they are sent. They stay out of histories, which then do not grow with the audience. */
export interface Messages {
  /** Numbers them from 0, in place of any that an earlier attempt left. */
  replace(batch: string, messages: { device: string; payload: string }[]): Promise<void>;
  /** From `first` up to but excluding `end`, without those for devices that are gone. */
  unsent(batch: string, first: number, end: number): Promise<UnsentMessage[]>;
  defer(batch: string, number: number): Promise<void>;
  remove(batch: string, number: number): Promise<void>;
}

export function createMessages(database: Database): Messages {
  return {
    replace: (batch, messages) =>
      database.transaction().execute(async (transaction) => {
        await transaction.deleteFrom('messages').where('batch', '=', batch).execute();
        const rows = messages.map((message, number) => ({
          batch,
          number,
          ...message,
          is_deferred: 0,
          created_at: Date.now(),
        }));
        for (const chunk of chunksOf(rows)) await transaction.insertInto('messages').values(chunk).execute();
      }),
    async unsent(batch, first, end) {
      const rows = await database
        .selectFrom('messages')
        .innerJoin('devices', 'devices.id', 'messages.device')
        .select(['number', 'device', 'payload', 'subscription', 'is_deferred'])
        .where('batch', '=', batch)
        .where('number', '>=', first)
        .where('number', '<', end)
        .execute();
      return rows.map(({ is_deferred, subscription, ...row }) => ({
        ...row,
        subscription: JSON.parse(subscription),
        isDeferred: is_deferred === 1,
      }));
    },
    async defer(batch, number) {
      await database
        .updateTable('messages')
        .set({ is_deferred: 1 })
        .where('batch', '=', batch)
        .where('number', '=', number)
        .execute();
    },
    async remove(batch, number) {
      await database
        .deleteFrom('messages')
        .where('batch', '=', batch)
        .where('number', '=', number)
        .modifyEnd(UNSYNCED)
        .execute();
    },
  };
}
