import type { IncomingMessage, ServerResponse } from 'node:http';
import type { StoredFile } from '../archive/records';
import { CODES, HttpError, IxError, LOGIN_REFUSED } from '../errors';
import { deserialise } from '../ix/params';
import { newTicket, sessionEnded } from '../ix/sessions';
import type { Ix } from '../ix/state';
import { type Routing, routeCall, withCookie } from './balancer';
import { chunksOf, type FileSink, isMultipart, parseJson, RAW_BODY, readCall } from './bodies';
import { claimedUser, readCredentials } from './credentials';
import { proxyRefusal } from './proxy';
import { badGateway, exceptionReply, type Reply, send, statusReply } from './replies';
import { clientInfoSchema, type Endpoint, type ParsedRequest } from './request';

type Outcome = Reply | 'reset' | 'silence';

/** One call from start to end: read it, inject a fault, carry it out, answer. */
export async function answerCall(ix: Ix, endpoint: Endpoint, url: URL, response: ServerResponse): Promise<void> {
  const request = response.req;
  const refusal = proxyRefusal(ix, endpoint.name, request.headers);
  if (refusal) {
    request.resume();
    return send(response, refusal);
  }
  const verb = endpoint.takes === 'nothing' ? 'GET' : 'POST';
  if (request.method !== verb) throw new HttpError(405, `Use ${verb}.`);
  response.once('close', ix.traffic.begin(endpoint.name));
  const files = new Map<string, StoredFile>();
  const routing = routeCall(ix, request.headers);
  let outcome: Outcome;
  try {
    const parsed = await parseRequest(ix, endpoint, url, request, routing, files);
    outcome = await ix.background.track(executeWithFault(endpoint, parsed));
  } finally {
    for (const file of files.values()) if (!ix.archive.tree.usesFile(file.file)) ix.archive.files.remove(file);
  }
  if (outcome === 'reset') request.socket.resetAndDestroy();
  else if (outcome !== 'silence') await send(response, withRouteCookie(ix, routing, outcome));
}

/** Behind a balancer, a caller without a cookie is offered one. A login has set its own, and a gateway sets none. */
function withRouteCookie(ix: Ix, routing: Routing, reply: Reply): Reply {
  const needsOne = ix.oddities.balancer !== 'off' && !routing.isPinned && !reply.headers['set-cookie'];
  return needsOne && reply.status !== 502 ? withCookie(ix, routing, reply, newTicket()) : reply;
}

async function parseRequest(
  ix: Ix,
  { name, takes }: Endpoint,
  url: URL,
  request: IncomingMessage,
  routing: Routing,
  files: Map<string, StoredFile>,
): Promise<ParsedRequest> {
  const storeFile: FileSink = async (streamId, content) =>
    void files.set(streamId, await ix.archive.files.receive(content));
  if (takes === 'bytes') await storeFile(RAW_BODY, chunksOf(request));
  const json = takes === 'json' ? await readCall(request, storeFile, name === 'checkinDocEnd') : '';
  const body = parseJson(json);
  const { ci } = deserialise(clientInfoSchema, body);
  const credentials = readCredentials(ix, request.headers, routing, ci?.ticket);
  const call =
    name === 'login'
      ? { method: name, user: String(body.userName), body: { ...body, userPwd: '***' } }
      : { method: name, user: claimedUser(ix, credentials), body };
  ix.traffic.record(call, json.length);
  if (ix.oddities.brokenMultipart && isMultipart(request))
    throw new HttpError(400, 'This server cannot read multipart.');
  return { ix, call, query: url.searchParams, body, ci, credentials, routing, files };
}

async function executeWithFault(endpoint: Endpoint, parsed: ParsedRequest): Promise<Outcome> {
  const { background, faults, gates, latencyMs, sessions } = parsed.ix;
  const fault = faults.faultFor(parsed.call);
  const refusal = (error: unknown): Reply => failureReply(endpoint, parsed, error);
  const carryOut = async (delayMs = 0): Promise<Outcome> => {
    try {
      const work = endpoint.authorize(parsed);
      if (delayMs > 0) await background.pause(delayMs);
      const run = async (): Promise<Reply> => work(fault?.kind === 'half-copy');
      return (await gates.pass(parsed.call, () => run().catch(refusal))) ?? 'silence';
    } catch (error) {
      return refusal(error);
    }
  };

  if (latencyMs > 0) await background.pause(latencyMs);
  switch (fault?.kind) {
    case 'refuse':
      return 'reset';
    case 'bad-gateway':
      return badGateway();
    case 'fail-before':
      return refusal(new IxError(fault.code, 'This call was set to fail.'));
    case 'locked':
      return refusal(new IxError(CODES.LOCKED, 'The object is locked by another user.'));
    case 'expire-session':
      sessions.end(parsed.credentials.ticket);
      return refusal(sessionEnded());
    case 'drop-reply':
      return carryOut().then(() => 'reset');
    case 'bad-gateway-after':
      return carryOut().then(badGateway);
    case 'timeout-after':
      return carryOut().then(() => refusal(new IxError(CODES.TIMEOUT, 'The request timed out.')));
    case 'late-write':
      return carryOut(fault.delayMs).then(() => 'silence');
    case 'delay':
      return carryOut(fault.delayMs);
    default:
      return carryOut();
  }
}

/** A method reports its failure in an HTTP 200 reply. Downloads and the classic upload report it as an HTTP status. */
function failureReply({ name, takes }: Endpoint, { credentials }: ParsedRequest, error: unknown): Reply {
  if (!(error instanceof IxError)) return statusReply(error);
  if (takes === 'json' || name === 'upload') return exceptionReply(error, credentials.ticket);
  const lacksSession = error.code === CODES.INVALID_SESSION || error.code === LOGIN_REFUSED;
  return statusReply(new HttpError(lacksSession ? 401 : 500, error.message));
}
