import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { type Listening, listen } from '../adapters/listen';

/** Each fails by throwing. */
export type Checks = Record<string, () => unknown>;

const CHECK_TIMEOUT_MS = 3_000;

/**
 * Answers 200 when all of a path's checks pass, and 503 otherwise. Anyone may ask, so the answer names only the checks.
 * The cause goes to the log, once for as long as it stays the same.
 */
export function serveHealth(
  address: string | number,
  checksByPath: Record<string, Checks>,
  logger: Logger,
): Promise<Listening> {
  const paths = new Map(Object.entries(checksByPath));
  const causes = new Map<unknown, string | undefined>();

  async function run(name: string, check: () => unknown): Promise<[string, string]> {
    const { outcome, cause } = await outcomeOf(check);
    if (cause !== causes.get(check)) {
      if (cause) logger.warn({ check: name, cause }, 'A health check fails');
      else logger.info({ check: name }, 'A health check passes again');
    }
    causes.set(check, cause);
    return [name, outcome];
  }

  const server = createServer(async (request, response) => {
    const checks = paths.get(request.url?.split('?')[0] ?? '');
    if (!checks) return void response.writeHead(404).end();
    const results = await Promise.all(Object.entries(checks).map(([name, check]) => run(name, check)));
    const status = results.every(([, outcome]) => outcome === 'ok') ? 200 : 503;
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(Object.fromEntries(results)));
  });
  return listen(server, address, 'The health endpoint');
}

async function outcomeOf(check: () => unknown): Promise<{ outcome: string; cause?: string }> {
  try {
    const passed = Promise.resolve(check()).then(() => ({ outcome: 'ok' }));
    const late = { outcome: 'timed out', cause: `No answer within ${CHECK_TIMEOUT_MS / 1000} s.` };
    return await Promise.race([passed, sleep(CHECK_TIMEOUT_MS, late, { ref: false })]);
  } catch (error) {
    return { outcome: 'failing', cause: (error as Error).message || String(error) };
  }
}
