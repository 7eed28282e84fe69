import type { IncomingHttpHeaders } from 'node:http';
import type { User } from '../archive/accounts';
import { HttpError, IxError } from '../errors';
import { newTicket } from '../ix/sessions';
import type { Ix } from '../ix/state';
import type { Routing } from './balancer';

export const COOKIE_PLACEHOLDER = 'de.elo.ix.client.ticket_from_cookie';

type Identity =
  | { scheme: 'basic'; ticket: string; name: string; password: string | undefined }
  | { scheme: 'bearer' | 'cookie' | 'none'; ticket: string };

export type Credentials = Identity & { lacksApproval: boolean };

export function readCredentials(
  ix: Ix,
  headers: IncomingHttpHeaders,
  routing: Routing,
  ticketInBody?: string,
): Credentials {
  const { cookie = '', isPinned } = routing;
  const identity = readIdentity(ix, headers, cookie, ticketInBody);
  const needsApproval = identity.scheme === 'cookie' || (isPinned && ix.oddities.balancer === 'approved-cookie');
  return { ...identity, lacksApproval: needsApproval && headers['elo-approved'] !== ix.sessions.approvalFor(cookie) };
}

/** Basic authentication has no session, so it gets a random ticket, which appears only in exception texts. */
function readIdentity(
  ix: Ix,
  headers: IncomingHttpHeaders,
  cookie: string,
  ticketInBody: string | undefined,
): Identity {
  // A proxy takes the Authorization header for itself, so the session can travel only in the cookie.
  if (ix.oddities.proxy !== '' && ix.sessions.find(cookie)) return { scheme: 'cookie', ticket: cookie };
  const [, scheme = '', token = ''] = /^(\w+) +(\S+)$/.exec(headers.authorization ?? '') ?? [];
  if (scheme.toLowerCase() === 'bearer') return { scheme: 'bearer', ticket: token };
  if (scheme.toLowerCase() === 'basic') {
    const pair = Buffer.from(token, 'base64').toString();
    const [name = '', ...rest] = pair.split(':');
    const password = /^\p{ASCII}*$/u.test(pair) ? rest.join(':') : undefined;
    return { scheme: 'basic', ticket: newTicket(), name, password };
  }
  if (ticketInBody && ticketInBody !== COOKIE_PLACEHOLDER) return { scheme: 'bearer', ticket: ticketInBody };
  return cookie ? { scheme: 'cookie', ticket: cookie } : { scheme: 'none', ticket: newTicket() };
}

/** The user name for the call log. No password is checked, and no failed login is counted. */
export function claimedUser({ sessions }: Ix, credentials: Credentials): string | undefined {
  return credentials.scheme === 'basic' ? credentials.name : sessions.find(credentials.ticket)?.user.name;
}

export function authenticate(ix: Ix, credentials: Credentials): User {
  const user = identify(ix, credentials);
  if (credentials.lacksApproval) throw new HttpError(401, 'The cookie needs its ELO-Approved header.');
  return user;
}

function identify({ sessions, oddities }: Ix, credentials: Credentials): User {
  if (credentials.scheme === 'none') throw new HttpError(401, 'The request has no credentials.');
  if (credentials.scheme !== 'basic') return sessions.resume(credentials.ticket).user;
  try {
    return sessions.checkPassword(credentials.name, credentials.password);
  } catch (error) {
    throw error instanceof IxError && !oddities.basicRefusedWith3008 ? new HttpError(401, error.message) : error;
  }
}
