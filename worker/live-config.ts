import type { Logger } from 'pino';
import { type Config, formatProblem, loadConfig, watchConfig } from '../config';
import type { Environment } from '../config/storage';

/** The configuration as last found valid. */
export interface LiveConfig {
  current(): Config;
  refresh(): Promise<void>;
  onChange(listener: (config: Config) => void): void;
  close(): void;
}

export async function openLiveConfig(file: string, env: Environment, logger: Logger): Promise<LiveConfig> {
  let current = await loadConfig(file, { env });
  const { storage } = current;
  const listeners: ((config: Config) => void)[] = [];
  const logNotices = (): void => {
    for (const notice of current.notices)
      logger[notice.severity === 'warning' ? 'warn' : 'info'](formatProblem(notice));
  };
  logNotices();

  const watcher = watchConfig(current, {
    env,
    onChange(config) {
      current = config;
      logger.info('The configuration was reloaded');
      logNotices();
      if (JSON.stringify(config.storage) !== JSON.stringify(storage))
        logger.warn('A change of storage takes a restart');
      for (const listener of listeners) listener(config);
    },
    onInvalid({ problems }) {
      logger.error(
        { problems: problems.map(formatProblem) },
        'The changed configuration is invalid, so the old one stays',
      );
    },
  });
  return {
    current: () => current,
    refresh: () => watcher.refresh(),
    onChange: (listener) => listeners.push(listener),
    close: () => watcher.close(),
  };
}
