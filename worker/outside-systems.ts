import type { MetricMeter } from '@temporalio/common';
import type { Dependencies } from '../activities/dependencies';
import { NotConfiguredError } from '../activities/rolling-deployment';
import { openEloConnection } from '../adapters/elo';
import { createGeocoder } from '../adapters/geocoder';
import { createPushSender, loadVapidKeys, readVapidKeys, VapidKeyError, type VapidKeys } from '../adapters/push';
import type { Store } from '../adapters/store';
import { VAPID_KEY_SETTING } from '../adapters/store';
import type { Config, Connection, PushSettings } from '../config/types';
import { toWellFormed } from '../contract/well-formed';

type OutsideSystems = Pick<Dependencies, 'elo' | 'geocode' | 'push'> & { close(): Promise<void> };

/**
 * The adapters that follow the configuration. Each lives as long as its settings stay the same, so a reload keeps
 * sessions, caches and a refused login, while a corrected password gets a fresh start.
 */
export function openOutsideSystems(config: () => Config, store: Store, meter: MetricMeter): OutsideSystems {
  const latency = meter.createHistogram(
    'pilcrow_elo_request_duration',
    'int',
    'milliseconds',
    'Time of a request to ELO',
  );
  const opened: { close(): Promise<void> }[] = [];
  const eloFor = cacheBySettings((connection: Connection) => {
    const elo = openEloConnection(connection, (method, milliseconds) =>
      latency.record(Math.round(milliseconds), { method, connection: toWellFormed(connection.id) }),
    );
    opened.push(elo);
    return elo;
  });
  const geocoderFor = cacheBySettings(createGeocoder);
  let vapidKeys: VapidKeys | undefined;
  const senderFor = cacheBySettings(([settings, keys]: [PushSettings, VapidKeys]) => {
    const sender = createPushSender(settings, keys);
    opened.push(sender);
    return sender;
  });

  return {
    elo(id) {
      const connection = config().connections.get(id);
      if (!connection)
        throw new NotConfiguredError(
          { kind: 'connection', id },
          'connection-removed',
          `The connection "${id}" is no longer configured.`,
        );
      return eloFor(connection);
    },
    geocode() {
      const { geocoding } = config().application;
      return geocoding && geocoderFor(geocoding);
    },
    async push() {
      const { application, folder } = config();
      if (!application.push.enabled) return undefined;
      vapidKeys ??= await loadSharedVapidKeys(folder, store);
      return { sender: senderFor([application.push, vapidKeys]), publicKey: vapidKeys.publicKey };
    },
    async close() {
      await Promise.all(opened.map((adapter) => adapter.close()));
    },
  };
}

function cacheBySettings<Settings, T>(create: (settings: Settings) => T): (settings: Settings) => T {
  const made = new Map<string, T>();
  return (settings) => {
    const key = JSON.stringify(settings);
    const value = made.get(key) ?? create(settings);
    made.set(key, value);
    return value;
  };
}

/** Every subscription is bound to the public key, so a worker with another one could reach no device. */
async function loadSharedVapidKeys(folder: string, store: Store): Promise<VapidKeys> {
  const remembered = async (): Promise<unknown> => (await store.settings.all())[VAPID_KEY_SETTING];
  // Keys that the store would refuse are not generated in the first place.
  const keys = (await remembered()) && !(await readVapidKeys(folder)) ? undefined : await loadVapidKeys(folder);
  if (keys) await store.settings.setOnce(VAPID_KEY_SETTING, keys.publicKey);
  const expected = await remembered();
  if (keys && keys.publicKey === expected) return keys;
  throw new VapidKeyError(
    `The database's subscriptions belong to the VAPID public key ${expected}, but ${folder} has ` +
      `${keys ? 'another key' : 'no vapid_private_key'}. Copy vapid_private_key and vapid_public_key there from the worker ` +
      'that made them. If they are lost, "pilcrow reset-push" forgets the key and every subscription.',
  );
}
