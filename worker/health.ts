import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Listening, listen } from '../adapters/listen';

/** Each fails by throwing. */
export type Checks = Record<string, () => unknown>;

const CHECK_TIMEOUT_MS = 3_000;

/** Answers 200 when all of a path's checks pass, and 503 otherwise. Only their names are told, never their errors. */
export function serveHealth(address: string | number, checksByPath: Record<string, Checks>): Promise<Listening> {
  const paths = new Map(Object.entries(checksByPath));
  const server = createServer(async (request, response) => {
    const checks = paths.get(request.url?.split('?')[0] ?? '');
    if (!checks) return void response.writeHead(404).end();
    const results = await Promise.all(
      Object.entries(checks).map(async ([name, check]) => [name, await outcomeOf(check)]),
    );
    const status = results.every(([, outcome]) => outcome === 'ok') ? 200 : 503;
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(Object.fromEntries(results)));
  });
  return listen(server, address, 'The health endpoint');
}

async function outcomeOf(check: () => unknown): Promise<string> {
  try {
    const passed = Promise.resolve(check()).then(() => 'ok');
    return await Promise.race([passed, sleep(CHECK_TIMEOUT_MS, 'timed out', { ref: false })]);
  } catch {
    return 'failing';
  }
}
