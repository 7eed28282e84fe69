import type { IncomingMessage } from 'node:http';
import { takeSnapshot } from '../archive/snapshot';
import { renderTree } from '../archive/tree-text';
import { HttpError, SandboxError } from '../errors';
import type { Fault, RandomFaults } from '../faults';
import { BASE_PATH, type Ix } from '../ix/state';
import { changeOddities } from '../oddities';
import { chunksOf, parseJson, readText } from './bodies';
import { pageReply } from './page';
import { jsonReply, type Reply, textReply } from './replies';
import { versionReply } from './transfer-endpoints';

// The page and /sandbox/... are not part of ELO's protocol, and ask for no credentials.

type Route = (ix: Ix, input: { query: URLSearchParams; body: Record<string, unknown> }) => Reply;

const page: Route = (ix, { query }) => pageReply(ix.archive, query);
const done = (_result: unknown): Reply => jsonReply({});

const ROUTES = new Map<string, Route>([
  ['GET /', page],
  [`GET ${BASE_PATH}`, page],
  [`GET ${BASE_PATH}/`, page],
  ['GET /sandbox/snapshot', (ix) => jsonReply(takeSnapshot(ix.archive))],
  ['GET /sandbox/tree', (ix) => textReply('text/plain', `${renderTree(takeSnapshot(ix.archive))}\n`)],
  ['GET /sandbox/stats', (ix) => jsonReply(ix.traffic.stats(ix.nodes.openSearches))],
  ['GET /sandbox/file', (ix, { query }) => versionReply(ix, query.get('id') ?? '')],
  ['POST /sandbox/faults', ({ faults }, { body }) => done(faults.add(withInfinity(body) as unknown as Fault))],
  ['POST /sandbox/faults/random', ({ faults }, { body }) => done(faults.random(body as unknown as RandomFaults))],
  ['DELETE /sandbox/faults', ({ faults }) => done(faults.clear())],
  ['GET /sandbox/oddities', ({ oddities }) => jsonReply(oddities)],
  ['POST /sandbox/oddities', ({ oddities }, { body }) => done(changeOddities(oddities, body))],
  ['DELETE /sandbox/oddities', ({ oddities, seededOddities }) => done(changeOddities(oddities, seededOddities))],
]);

export async function answerControl(ix: Ix, request: IncomingMessage, url: URL): Promise<Reply> {
  const route = ROUTES.get(`${request.method} ${url.pathname}`);
  if (!route) throw new HttpError(404, 'There is no such method or page.');
  try {
    rejectCrossSiteRequests(request);
    return route(ix, { query: url.searchParams, body: parseJson(await readText(chunksOf(request))) });
  } catch (error) {
    if (!(error instanceof SandboxError || error instanceof HttpError)) throw error;
    return jsonReply({ error: error.message }, error instanceof HttpError ? error.status : 400);
  }
}

/**
 * A page in the user's browser can send a form anywhere, but JSON or DELETE only after a preflight, which gets a 404.
 * The Host check stops a page whose own name has been pointed at 127.0.0.1.
 */
function rejectCrossSiteRequests({ method, headers }: IncomingMessage): void {
  if (!/^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i.test(headers.host ?? '')) {
    throw new HttpError(403, 'Open the sandbox as 127.0.0.1 or localhost.');
  }
  if (headers.origin !== undefined && headers.origin !== `http://${headers.host}`) {
    throw new HttpError(403, 'Other web pages may not use the sandbox.');
  }
  if (method === 'POST' && !/^application\/json\s*(;|$)/i.test(headers['content-type'] ?? '')) {
    throw new HttpError(415, 'Send Content-Type: application/json.');
  }
}

/** JSON has no Infinity. */
const withInfinity = (fault: Record<string, unknown>): Record<string, unknown> =>
  fault.times === 'Infinity' ? { ...fault, times: Infinity } : fault;
