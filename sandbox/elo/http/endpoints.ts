import { z } from 'zod';
import type { StoredFile } from '../archive/records';
import { HttpError, IxError } from '../errors';
import { describeConstants } from '../ix/constants';
import { METHODS } from '../ix/methods';
import { deserialise, type Method, optionalText, struct, text } from '../ix/params';
import { IDLE_SECONDS, newTicket } from '../ix/sessions';
import { BASE_PATH, type Ix } from '../ix/state';
import type { Call } from '../traffic';
import { RAW_BODY } from './bodies';
import { authenticate, COOKIE_PLACEHOLDER, type Credentials } from './credentials';
import { downloadReply, exceptionReply, jsonReply, type Reply, textReply } from './replies';

export const withClientInfo = z.object({
  ci: struct({ ticket: optionalText, language: text, country: text, timeZone: text }),
});

/** A request that has been read to its end. */
export interface Received {
  ix: Ix;
  /** As the call log has it. */
  call: Call;
  query: URLSearchParams;
  body: Record<string, unknown>;
  ci: z.output<typeof withClientInfo>['ci'];
  credentials: Credentials;
  files: Map<string, StoredFile>;
}

export type CarryOut = (stopHalfway: boolean) => Reply | Promise<Reply>;

export interface Endpoint {
  name: string;
  takes: 'json' | 'bytes' | 'nothing';
  /** Checks the credentials at once. The work that it returns may be done much later. */
  admit(received: Received): CarryOut;
}

const loginParams = z.object({ userName: text, userPwd: text, runAsUser: text });

function login({ ix, body, ci, credentials }: Received): Reply {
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
  (run: Method): Endpoint['admit'] =>
  ({ ix, call, body, ci, credentials, files }) => {
    const { archive } = ix;
    const user = authenticate(ix, credentials);
    const decimalComma = writesDecimalComma(ci?.country ?? '');
    return async (stopHalfway) => {
      const context = { ix, archive, user, ticket: credentials.ticket, call, decimalComma, files, stopHalfway };
      return jsonReply({ result: await archive.store.transaction(() => run(context, body)) });
    };
  };

function writesDecimalComma(region: string): boolean {
  if (region === 'US' || !/^[a-z]{2}$/i.test(region)) return false;
  return (0.5).toLocaleString(new Intl.Locale('und', { region }).maximize()).includes(',');
}

function keepUpload({ ix, files }: Received): string {
  const file = files.get(RAW_BODY);
  if (!file) throw new HttpError(400, 'The request has no body.');
  files.delete(RAW_BODY);
  return ix.transfers.keepUpload(file);
}

/** `id` is the object's id and the version's, joined by a dot. */
export function versionReply({ archive }: Ix, id: string): Reply {
  const [objId, versionId] = id.split('.').map(Number);
  const stored = archive.sords.get(objId ?? 0)?.versions.find((version) => version.id === versionId);
  if (!stored) throw new HttpError(404, 'There is no such version.');
  return downloadReply(archive.files, { contentType: stored.contentType, stored });
}

function streamReply({ ix, query }: Received): Reply {
  const download = ix.transfers.takeStream(query.get('streamid') ?? '');
  if (!download) throw new HttpError(404, 'The stream is unknown, used or expired.');
  return downloadReply(ix.archive.files, download);
}

function transfer(
  name: string,
  takes: Endpoint['takes'],
  admittedBy: 'session' | 'url',
  answer: (received: Received) => Reply,
): Endpoint {
  const admit: Endpoint['admit'] = (received) => {
    if (admittedBy === 'url') received.ix.transfers.checkDocumentUrl(received.query);
    else authenticate(received.ix, received.credentials);
    return () => answer(received);
  };
  return { name, takes, admit };
}

const ixMethod = (name: string, admit: Endpoint['admit']): [string, Endpoint] => [
  `/rest/IXServicePortIF/${name}`,
  { name, takes: 'json', admit },
];

const ENDPOINTS = new Map<string, Endpoint>([
  ixMethod('login', (received) => () => login(received)),
  ixMethod(
    'getConstants',
    ({ ix }) =>
      () =>
        jsonReply({ result: describeConstants(ix.archive.limits) }),
  ),
  ...Object.entries(METHODS).map(([name, run]) => ixMethod(name, withSession(run))),
  [
    '/rest/BUtility/upload',
    transfer('upload', 'bytes', 'session', (received) => jsonReply({ result: { streamId: keepUpload(received) } })),
  ],
  ['/rest/getstream', transfer('getstream', 'nothing', 'session', streamReply)],
  ['/ix?writedoc', transfer('writedoc', 'bytes', 'url', (received) => textReply('text/plain', keepUpload(received)))],
  ['/ix?readdoc', transfer('readdoc', 'nothing', 'url', ({ ix, query }) => versionReply(ix, query.get('id') ?? ''))],
]);

export const CALL_NAMES = [...ENDPOINTS.values()].map(({ name }) => name);

export function findEndpoint({ pathname, searchParams }: URL): Endpoint | undefined {
  if (!pathname.startsWith(`${BASE_PATH}/`)) return undefined;
  const path = pathname.slice(BASE_PATH.length);
  return ENDPOINTS.get(path === '/ix' ? `/ix?${searchParams.get('cmd')}` : path);
}
