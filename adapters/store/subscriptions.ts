import type { Viewer } from '../../contract/entries';
import type { Database } from './tables';

/** One browser. `subscription` is what its push service needs. */
export interface Device {
  id: string;
  subscription: unknown;
  userId: string;
  viewer: Viewer;
}

export interface Topic {
  section: string;
  /** Absent: the whole section. */
  entryKey?: string;
}

export interface Subscriber {
  device: string;
  viewer: Viewer;
  wantsSection: boolean;
  entryKeys: string[];
}

export interface Subscriptions {
  /** Refreshes the device's keys and user. If the user has changed, the previous user's subscriptions on it end. */
  add(device: Device, topic: Topic): Promise<void>;
  /** Resolves to whether there was such a subscription. A device without any is forgotten. */
  remove(device: string, topic: Topic): Promise<boolean>;
  removeDevice(device: string): Promise<void>;
  removeAll(): Promise<void>;
  hasAny(section: string): Promise<boolean>;
  subscribersOf(section: string): Promise<Subscriber[]>;
}

const WHOLE_SECTION = '';

export function createSubscriptions(database: Database): Subscriptions {
  const atomically = <T>(work: (transaction: Database) => Promise<T>): Promise<T> =>
    database.transaction().execute(work);
  const rowOf = (device: string, { section, entryKey = WHOLE_SECTION }: Topic) => ({
    section,
    device,
    entry_key: entryKey,
  });

  return {
    add: ({ id, subscription, userId, viewer }, topic) =>
      atomically(async (transaction) => {
        const ofAnotherUser = transaction
          .selectFrom('devices')
          .select('id')
          .where('id', '=', id)
          .where('user_id', '!=', userId);
        await transaction.deleteFrom('subscriptions').where('device', 'in', ofAnotherUser).execute();
        const device = { subscription: JSON.stringify(subscription), user_id: userId, viewer: JSON.stringify(viewer) };
        // A message that is still waiting was written for what the device could see then.
        const isSame = transaction
          .selectFrom('devices')
          .select('id')
          .where((row) => row.and({ id, user_id: userId, viewer: device.viewer }));
        await transaction.deleteFrom('messages').where('device', '=', id).where('device', 'not in', isSame).execute();
        await transaction
          .insertInto('devices')
          .values({ id, ...device })
          .onConflict((conflict) => conflict.column('id').doUpdateSet(device))
          .execute();
        await transaction
          .insertInto('subscriptions')
          .values(rowOf(id, topic))
          .onConflict((conflict) => conflict.doNothing())
          .execute();
      }),
    remove: (device, topic) =>
      atomically(async (transaction) => {
        // Locks the device, so that it is not forgotten while it subscribes to something else.
        await transaction.updateTable('devices').set({ id: device }).where('id', '=', device).execute();
        const { numDeletedRows } = await transaction
          .deleteFrom('subscriptions')
          .where((row) => row.and(rowOf(device, topic)))
          .executeTakeFirstOrThrow();
        const remaining = transaction.selectFrom('subscriptions').select('device').where('device', '=', device);
        await transaction.deleteFrom('devices').where('id', '=', device).where('id', 'not in', remaining).execute();
        await transaction
          .deleteFrom('messages')
          .where('device', '=', device)
          .where('device', 'not in', remaining.where('section', '=', topic.section))
          .where('batch', 'in', transaction.selectFrom('changes').select('batch').where('source', '=', topic.section))
          .execute();
        return numDeletedRows > 0;
      }),
    removeDevice: (device) =>
      atomically(async (transaction) => {
        await transaction.deleteFrom('devices').where('id', '=', device).execute();
        await transaction.deleteFrom('subscriptions').where('device', '=', device).execute();
      }),
    removeAll: () =>
      atomically(async (transaction) => {
        await transaction.deleteFrom('devices').execute();
        await transaction.deleteFrom('subscriptions').execute();
      }),
    async hasAny(section) {
      const row = await database
        .selectFrom('subscriptions')
        .select('device')
        .where('section', '=', section)
        .limit(1)
        .executeTakeFirst();
      return row !== undefined;
    },
    async subscribersOf(section) {
      const rows = await database
        .selectFrom('subscriptions')
        .innerJoin('devices', 'devices.id', 'subscriptions.device')
        .select(['device', 'entry_key', 'viewer'])
        .where('section', '=', section)
        .execute();
      const subscribers = new Map<string, Subscriber>();
      for (const { device, entry_key: key, viewer } of rows) {
        const subscriber: Subscriber = subscribers.get(device) ?? {
          device,
          viewer: JSON.parse(viewer),
          wantsSection: false,
          entryKeys: [],
        };
        if (key === WHOLE_SECTION) subscriber.wantsSection = true;
        else subscriber.entryKeys.push(key);
        subscribers.set(device, subscriber);
      }
      return [...subscribers.values()];
    },
  };
}
