import type { IncomingHttpHeaders } from 'node:http';
import type { User } from '../archive/catalog';
import { HttpError, IxError } from '../errors';
import { newTicket } from '../ix/sessions';
import type { Ix } from '../ix/state';

export const COOKIE_PLACEHOLDER = 'de.elo.ix.client.ticket_from_cookie';

export type Credentials =
  | { scheme: 'basic'; ticket: string; name: string; password: string | undefined }
  | { scheme: 'bearer'; ticket: string }
  | { scheme: 'cookie'; ticket: string; approval: unknown }
  | { scheme: 'none'; ticket: string };

/** Basic authentication has no session, so it gets a random ticket, which appears only in exception texts. */
export function readCredentials(headers: IncomingHttpHeaders, ticketInBody: string | undefined): Credentials {
  const [, scheme = '', token = ''] = /^(\w+) +(\S+)$/.exec(headers.authorization ?? '') ?? [];
  if (scheme.toLowerCase() === 'bearer') return { scheme: 'bearer', ticket: token };
  if (scheme.toLowerCase() === 'basic') {
    const pair = Buffer.from(token, 'base64').toString();
    const [name = '', ...rest] = pair.split(':');
    const password = /^\p{ASCII}*$/u.test(pair) ? rest.join(':') : undefined;
    return { scheme: 'basic', ticket: newTicket(), name, password };
  }
  if (ticketInBody && ticketInBody !== COOKIE_PLACEHOLDER) return { scheme: 'bearer', ticket: ticketInBody };
  const [, cookie] = /(?:^|;\s*)JSESSIONID=([^;]+)/.exec(headers.cookie ?? '') ?? [];
  if (cookie) return { scheme: 'cookie', ticket: cookie, approval: headers['elo-approved'] };
  return { scheme: 'none', ticket: newTicket() };
}

/** The user name for the call log. No password is parseOrThrow, and no failed login is counted. */
export function claimedUser({ sessions }: Ix, credentials: Credentials): string | undefined {
  return credentials.scheme === 'basic' ? credentials.name : sessions.find(credentials.ticket)?.user.name;
}

export function authenticate({ sessions, oddities }: Ix, credentials: Credentials): User {
  if (credentials.scheme === 'none') throw new HttpError(401, 'The request has no credentials.');
  if (credentials.scheme === 'basic') {
    try {
      return sessions.checkPassword(credentials.name, credentials.password);
    } catch (error) {
      throw error instanceof IxError && !oddities.basicRefusedWith3008 ? new HttpError(401, error.message) : error;
    }
  }
  const { user, approval } = sessions.resume(credentials.ticket);
  if (credentials.scheme === 'cookie' && credentials.approval !== approval) {
    throw new HttpError(401, 'The cookie needs its ELO-Approved header.');
  }
  return user;
}
