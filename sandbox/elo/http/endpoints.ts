import { z } from 'zod';
import type { StoredFile } from '../archive/records';
import { describeObject } from '../archive/snapshot';
import { HttpError, IxError } from '../errors';
import { describeConstants } from '../ix/constants';
import { copyMethods } from '../ix/methods/copy';
import { documentMethods } from '../ix/methods/documents';
import { workflowMethods } from '../ix/methods/elo-workflows';
import { mapMethods } from '../ix/methods/maps';
import { placementMethods } from '../ix/methods/placement';
import { searchMethods } from '../ix/methods/search';
import { sordMethods } from '../ix/methods/sords';
import { deserialise, type Method, method, optionalText, struct, text } from '../ix/params';
import { IDLE_SECONDS, newTicket } from '../ix/sessions';
import { BASE_PATH, type Ix } from '../ix/state';
import type { Call } from '../traffic';
import { RAW_BODY } from './bodies';
import { authenticate, COOKIE_PLACEHOLDER, type Credentials } from './credentials';
import { downloadReply, exceptionReply, jsonReply, type Reply, textReply } from './replies';

export const clientInfoSchema = z.object({
  ci: struct({ ticket: optionalText, language: text, country: text, timeZone: text }),
});

/** A request that has been read to its end. */
export interface ParsedRequest {
  ix: Ix;
  /** The entry in the call log, which faults and gates match against. */
  call: Call;
  query: URLSearchParams;
  body: Record<string, unknown>;
  ci: z.output<typeof clientInfoSchema>['ci'];
  credentials: Credentials;
  files: Map<string, StoredFile>;
}

export interface Endpoint {
  name: string;
  takes: 'json' | 'bytes' | 'nothing';
  /** Checks the credentials, and returns the function that carries out the call. A fault or a gate may delay that. */
  authorize(parsed: ParsedRequest): (stopHalfway: boolean) => Reply | Promise<Reply>;
}

/** The methods of IXServicePortIF that need a session. */
const METHODS: Record<string, Method> = {
  alive: method({}, () => undefined),
  logout: method({}, ({ ix, ticket }) => ix.sessions.end(ticket)),
  ...sordMethods,
  ...documentMethods,
  ...mapMethods,
  ...placementMethods,
  ...copyMethods,
  ...searchMethods,
  ...workflowMethods,
};

const loginParams = z.object({ userName: text, userPwd: text, runAsUser: text });

function login({ ix, body, ci, credentials }: ParsedRequest): Reply {
  const { userName, userPwd, runAsUser } = deserialise(loginParams, body);
  const withCookie = (reply: Reply, id: string, more = {}): Reply => {
    const cookie = `JSESSIONID=${id}; Path=${BASE_PATH}; HttpOnly; SameSite=Strict`;
    return { ...reply, headers: { ...reply.headers, 'set-cookie': cookie, ...more } };
  };
  try {
    const { ticket, user, approval } = ix.sessions.login(userName, userPwd, runAsUser);
    const clientInfo = {
      ticket: ci?.ticket === undefined ? COOKIE_PLACEHOLDER : ticket,
      language: ci?.language || 'en',
      country: ci?.country || 'US',
      timeZone: ci?.timeZone || 'UTC',
    };
    const result = {
      clientInfo,
      ticketLifetime: IDLE_SECONDS,
      user: { id: user.id, guid: user.guid, name: user.name },
    };
    return withCookie(jsonReply({ result }), ticket, { 'elo-approved': approval });
  } catch (error) {
    if (!(error instanceof IxError)) throw error;
    return withCookie(exceptionReply(error, credentials.ticket), newTicket());
  }
}

const withSession =
  (run: Method): Endpoint['authorize'] =>
  ({ ix, call, body, ci, credentials, files }) => {
    const { archive } = ix;
    const user = authenticate(ix, credentials);
    const decimalComma = writesDecimalComma(ci?.country ?? '');
    return async (stopHalfway) => {
      const context = { ix, archive, user, ticket: credentials.ticket, call, decimalComma, files, stopHalfway };
      archive.savedIds.clear();
      const result = archive.store.transaction(() => run(context, body));
      announceWrites(ix, call);
      return jsonReply({ result: await result });
    };
  };

function announceWrites({ archive, writeListeners }: Ix, call: Call): void {
  for (const id of archive.savedIds) {
    const sord = archive.sords.get(id);
    if (sord) for (const listener of writeListeners) listener(call, describeObject(archive, sord));
  }
}

function writesDecimalComma(region: string): boolean {
  if (region === 'US' || !/^[a-z]{2}$/i.test(region)) return false;
  return (0.5).toLocaleString(new Intl.Locale('und', { region }).maximize()).includes(',');
}

function storeUpload({ ix, files }: ParsedRequest): string {
  const file = files.get(RAW_BODY);
  if (!file) throw new HttpError(400, 'The request has no body.');
  files.delete(RAW_BODY);
  return ix.transfers.storeUpload(file);
}

/** `id` is the object's id and the version's, joined by a dot. */
export function versionReply({ archive }: Ix, id: string): Reply {
  const [objId, versionId] = id.split('.').map(Number);
  const stored = archive.sords.get(objId ?? 0)?.versions.find((version) => version.id === versionId);
  if (!stored) throw new HttpError(404, 'There is no such version.');
  return downloadReply(archive.files, { contentType: stored.contentType, stored });
}

function streamReply({ ix, query }: ParsedRequest): Reply {
  const download = ix.transfers.takeStream(query.get('streamid') ?? '');
  if (!download) throw new HttpError(404, 'The stream is unknown, used or expired.');
  return downloadReply(ix.archive.files, download);
}

function transfer(
  name: string,
  takes: Endpoint['takes'],
  authorizedBy: 'session' | 'url',
  answer: (parsed: ParsedRequest) => Reply,
): Endpoint {
  const authorize: Endpoint['authorize'] = (parsed) => {
    if (authorizedBy === 'url') parsed.ix.transfers.checkDocumentUrl(parsed.query);
    else authenticate(parsed.ix, parsed.credentials);
    return () => answer(parsed);
  };
  return { name, takes, authorize };
}

const ixMethod = (name: string, authorize: Endpoint['authorize']): [string, Endpoint] => [
  `/rest/IXServicePortIF/${name}`,
  { name, takes: 'json', authorize },
];

const ENDPOINTS = new Map<string, Endpoint>([
  ixMethod('login', (parsed) => () => login(parsed)),
  ixMethod('getConstants', (parsed) => () => jsonReply({ result: describeConstants(parsed.ix.archive.limits) })),
  ...Object.entries(METHODS).map(([name, run]) => ixMethod(name, withSession(run))),
  [
    '/rest/BUtility/upload',
    transfer('upload', 'bytes', 'session', (parsed) => jsonReply({ result: { streamId: storeUpload(parsed) } })),
  ],
  ['/rest/getstream', transfer('getstream', 'nothing', 'session', streamReply)],
  ['/ix?writedoc', transfer('writedoc', 'bytes', 'url', (parsed) => textReply('text/plain', storeUpload(parsed)))],
  ['/ix?readdoc', transfer('readdoc', 'nothing', 'url', ({ ix, query }) => versionReply(ix, query.get('id') ?? ''))],
]);

export const CALL_NAMES = [...ENDPOINTS.values()].map(({ name }) => name);

export function findEndpoint({ pathname, searchParams }: URL): Endpoint | undefined {
  if (!pathname.startsWith(`${BASE_PATH}/`)) return undefined;
  const path = pathname.slice(BASE_PATH.length);
  return ENDPOINTS.get(path === '/ix' ? `/ix?${searchParams.get('cmd')}` : path);
}
