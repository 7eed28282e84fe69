import { z } from 'zod';
import { describeObject } from '../archive/snapshot';
import { IxError } from '../errors';
import { describeConstants } from '../ix/constants-reply';
import { copyMethods } from '../ix/methods/copy';
import { deletionMethods } from '../ix/methods/deletion';
import { documentMethods } from '../ix/methods/documents';
import { workflowMethods } from '../ix/methods/elo-workflows';
import { keywordMethods } from '../ix/methods/keywords';
import { mapMethods } from '../ix/methods/maps';
import { maskMethods } from '../ix/methods/masks';
import { placementMethods } from '../ix/methods/placement';
import { searchMethods } from '../ix/methods/search';
import { sordMethods } from '../ix/methods/sords';
import { accountView, userMethods } from '../ix/methods/users';
import { deserialise, type Method, method, text } from '../ix/params';
import { IDLE_SECONDS, newTicket } from '../ix/sessions';
import { BASE_PATH, type Ix } from '../ix/state';
import type { Call } from '../traffic';
import { withCookie } from './balancer';
import { authenticate, COOKIE_PLACEHOLDER } from './credentials';
import { exceptionReply, jsonReply, type Reply } from './replies';
import type { Endpoint, ParsedRequest } from './request';
import { TRANSFER_ENDPOINTS } from './transfer-endpoints';

/** The methods of IXServicePortIF that need a session. */
const METHODS: Record<string, Method> = {
  alive: method({}, () => undefined),
  logout: method({}, ({ ix, ticket }) => ix.sessions.end(ticket)),
  ...sordMethods,
  ...documentMethods,
  ...mapMethods,
  ...placementMethods,
  ...deletionMethods,
  ...maskMethods,
  ...keywordMethods,
  ...userMethods,
  ...copyMethods,
  ...searchMethods,
  ...workflowMethods,
};

const loginParams = z.object({ userName: text, userPwd: text, runAsUser: text });

function login({ ix, body, ci, credentials, routing }: ParsedRequest): Reply {
  const { userName, userPwd, runAsUser } = deserialise(loginParams, body);
  try {
    const { ticket, user } = ix.sessions.login(userName, userPwd, runAsUser);
    const clientInfo = {
      ticket: ci?.ticket === undefined ? COOKIE_PLACEHOLDER : ticket,
      language: ci?.language || 'en',
      country: ci?.country || 'US',
      timeZone: ci?.timeZone || 'UTC',
    };
    const result = { clientInfo, ticketLifetime: IDLE_SECONDS, user: accountView(user) };
    return withCookie(ix, routing, jsonReply({ result }), ticket);
  } catch (error) {
    if (!(error instanceof IxError)) throw error;
    return withCookie(ix, routing, exceptionReply(error, credentials.ticket), newTicket());
  }
}

const withSession =
  (run: Method): Endpoint['authorize'] =>
  ({ ix, call, body, ci, credentials, files, routing: { node } }) => {
    const { archive } = ix;
    const user = authenticate(ix, credentials);
    const decimalComma = writesDecimalComma(ci?.country ?? '');
    return async (stopHalfway) => {
      const context = { ix, node, archive, user, ticket: credentials.ticket, call, decimalComma, files, stopHalfway };
      archive.savedIds.clear();
      const result = archive.store.transaction(() => {
        const answer = run(context, body);
        if (ix.oddities.discardedWrites.some((name) => name === call.method)) {
          archive.store.rollBack();
          archive.savedIds.clear();
        }
        return answer;
      });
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

function constantsOf({ archive, oddities }: Ix): object {
  const groups = Object.entries(describeConstants(archive.limits));
  return Object.fromEntries(groups.filter(([name]) => !oddities.missingConstants.includes(name)));
}

const ixMethod = (name: string, authorize: Endpoint['authorize']): [string, Endpoint] => [
  `/rest/IXServicePortIF/${name}`,
  { name, takes: 'json', authorize },
];

const ENDPOINTS = new Map<string, Endpoint>([
  ixMethod('login', (parsed) => () => login(parsed)),
  ixMethod('getConstants', (parsed) => () => jsonReply({ result: constantsOf(parsed.ix) })),
  ...Object.entries(METHODS).map(([name, run]) => ixMethod(name, withSession(run))),
  ...TRANSFER_ENDPOINTS,
]);

export const CALL_NAMES = [...ENDPOINTS.values()].map(({ name }) => name);

export function findEndpoint({ pathname, searchParams }: URL): Endpoint | undefined {
  if (!pathname.startsWith(`${BASE_PATH}/`)) return undefined;
  const path = pathname.slice(BASE_PATH.length);
  return ENDPOINTS.get(path === '/ix' ? `/ix?${searchParams.get('cmd')}` : path);
}
