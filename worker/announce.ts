import type { Logger } from 'pino';
import { ANNOUNCE_EVERY_MS, partsOf } from '../activities/rolling-deployment';
import type { Store } from '../adapters/store';
import type { LiveConfig } from './live-config';

/** Tells the other workers which forms, connections and sources this one has. Resolves to a function that ends it. */
export async function keepAnnouncing(config: LiveConfig, store: Store, logger: Logger): Promise<() => Promise<void>> {
  const announce = (): Promise<void> => store.configuredParts.announce(partsOf(config.current()));
  await announce();

  const underWay = new Set<Promise<void>>();
  let isStopped = false;
  function renew(): void {
    if (isStopped) return;
    const renewal = announce()
      .catch((error) => logger.debug({ error }, 'The configuration could not be announced'))
      .finally(() => underWay.delete(renewal));
    underWay.add(renewal);
  }
  config.onChange(renew);
  const timer = setInterval(() => underWay.size === 0 && renew(), ANNOUNCE_EVERY_MS).unref();
  return async () => {
    isStopped = true;
    clearInterval(timer);
    await Promise.all(underWay);
  };
}
