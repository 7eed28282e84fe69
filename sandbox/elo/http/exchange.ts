import type { IncomingMessage, ServerResponse } from 'node:http';
import type { StoredFile } from '../archive/records';
import { CODES, HttpError, IxError } from '../errors';
import type { FaultPlan, Strike } from '../faults';
import { deserialise } from '../ix/params';
import { sessionEnded } from '../ix/sessions';
import type { Ix } from '../ix/state';
import { chunksOf, keepIn, parseJson, RAW_BODY, readCall } from './bodies';
import { claimedUser, readCredentials } from './credentials';
import { type Endpoint, type Received, withClientInfo } from './endpoints';
import { badGateway, exceptionReply, type Reply, send, statusReply } from './replies';

export interface Service {
  ix: Ix;
  plan: FaultPlan;
  latencyMs: number;
}

export interface Exchange {
  request: IncomingMessage;
  response: ServerResponse;
  url: URL;
}

type Outcome = Reply | 'reset' | 'silence';

/** One call from start to end: read it, let a fault strike, carry it out, answer. */
export async function answerCall(service: Service, endpoint: Endpoint, exchange: Exchange): Promise<void> {
  const { ix, plan, latencyMs } = service;
  const { request, response } = exchange;
  const verb = endpoint.takes === 'nothing' ? 'GET' : 'POST';
  if (request.method !== verb) throw new HttpError(405, `Use ${verb}.`);
  response.once('close', ix.traffic.begin(endpoint.name));
  const files = new Map<string, StoredFile>();
  let outcome: Outcome;
  try {
    const received = await receive(ix, endpoint, exchange, files);
    outcome = await ix.background.track(decide(endpoint, received, plan.strikeFor(received.call), latencyMs));
  } finally {
    for (const file of files.values()) if (!ix.archive.usesFile(file.file)) ix.archive.files.remove(file);
  }
  if (outcome === 'reset') request.socket.resetAndDestroy();
  else if (outcome !== 'silence') await send(response, outcome);
}

async function receive(
  ix: Ix,
  { name, takes }: Endpoint,
  { request, url }: Exchange,
  files: Map<string, StoredFile>,
): Promise<Received> {
  const keep = keepIn(ix.archive.files, files);
  if (takes === 'bytes') await keep(RAW_BODY, chunksOf(request));
  const json = takes === 'json' ? await readCall(request, keep, name === 'checkinDocEnd') : '';
  const body = parseJson(json);
  const { ci } = deserialise(withClientInfo, body);
  const credentials = readCredentials(request.headers, ci?.ticket);
  const call =
    name === 'login'
      ? { method: name, user: String(body.userName), body: { ...body, userPwd: '***' } }
      : { method: name, user: claimedUser(ix, credentials), body };
  ix.traffic.record(call, json.length);
  return { ix, call, query: url.searchParams, body, ci, credentials, files };
}

async function decide(
  endpoint: Endpoint,
  received: Received,
  strike: Strike | undefined,
  latencyMs: number,
): Promise<Outcome> {
  const { background, gates, sessions } = received.ix;
  const refusal = (error: unknown): Reply => failureReply(endpoint, received, error);
  const carryOut = async (delayMs = 0): Promise<Outcome> => {
    try {
      const work = endpoint.admit(received);
      if (delayMs > 0) await background.pause(delayMs);
      const run = async (): Promise<Reply> => work(strike?.kind === 'half-copy');
      return (await gates.pass(received.call, () => run().catch(refusal))) ?? 'silence';
    } catch (error) {
      return refusal(error);
    }
  };

  if (latencyMs > 0) await background.pause(latencyMs);
  switch (strike?.kind) {
    case 'refuse':
      return 'reset';
    case 'bad-gateway':
      return badGateway();
    case 'fail-before':
      return refusal(new IxError(strike.code, 'This call was set to fail.'));
    case 'locked':
      return refusal(new IxError(CODES.LOCKED, 'The object is locked by another user.'));
    case 'expire-session':
      sessions.end(received.credentials.ticket);
      return refusal(sessionEnded());
    case 'drop-reply':
      return carryOut().then(() => 'reset');
    case 'bad-gateway-after':
      return carryOut().then(badGateway);
    case 'late-write':
      return carryOut(strike.delayMs).then(() => 'silence');
    case 'delay':
      return carryOut(strike.delayMs);
    default:
      return carryOut();
  }
}

/** A method fails inside HTTP 200. Downloads and the classic upload have only a status to fail with. */
function failureReply({ name, takes }: Endpoint, { credentials }: Received, error: unknown): Reply {
  if (!(error instanceof IxError)) return statusReply(error);
  if (takes === 'json' || name === 'upload') return exceptionReply(error, credentials.ticket);
  const lacksSession = error.code === CODES.INVALID_SESSION || error.code === CODES.AUTHENTICATION_FAILED;
  return statusReply(new HttpError(lacksSession ? 401 : 500, error.message));
}
