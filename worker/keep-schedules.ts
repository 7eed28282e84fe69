import type { Logger } from 'pino';
import type { Config } from '../config';
import type { LiveConfig } from './live-config';
import { repeat } from './repeat';
import { type Scheduling, schedulingTasks } from './schedules';

const RETRY_EVERY_MS = 15_000;

/**
 * Brings Temporal's Schedules in step with the configuration, now and whenever it changes. What fails stops nothing
 * else, and is tried again until it works. Resolves, after the first try, to a function that ends this.
 */
export async function keepSchedules(
  scheduling: Scheduling,
  config: Pick<LiveConfig, 'current' | 'onChange'>,
  logger: Logger,
  retryEveryMs = RETRY_EVERY_MS,
): Promise<() => Promise<void>> {
  let planned: Config | undefined;
  let pending = new Map<string, () => Promise<void>>();
  const logged = new Set<string>();

  async function work(): Promise<void> {
    do {
      if (planned !== config.current()) {
        planned = config.current();
        pending = schedulingTasks(scheduling, planned);
        logged.clear();
      }
      for (const [subject, task] of pending) {
        try {
          await task();
          pending.delete(subject);
          if (logged.delete(subject)) logger.info(`${subject} has been set up`);
        } catch (error) {
          if (!logged.has(subject)) logger.error({ error }, `${subject} could not be set up, and is tried again`);
          logged.add(subject);
        }
      }
    } while (planned !== config.current());
  }

  await work();
  const { runNow, stop } = repeat(scheduling.temporal, retryEveryMs, {
    work,
    onFailure: (error) => logger.error({ error }, 'The Schedules could not be updated'),
  });
  config.onChange(runNow);
  return stop;
}
