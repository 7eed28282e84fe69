import { onTestFinished } from 'vitest';
import { openEloConnection } from '../../adapters/elo';

/** The adapter, logged in as this user until the test ends. */
export function eloClient({ url }, { name, password }, settings = {}) {
  const defaults = { id: 'archive', timeoutMs: 30_000, maxConcurrentRequests: 4, authentication: 'auto' };
  const connection = openEloConnection({ ...defaults, url, username: name, password, ...settings });
  onTestFinished(() => connection.close().catch(() => undefined));
  return connection.for({});
}
