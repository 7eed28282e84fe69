// What a connection's settings mean for its login.
import type { Connection } from '../../config/types';

/** Redacting a shorter password would garble messages, and the gaps would reveal it. */
const SHORTEST_REDACTED_PASSWORD = 6;

/** A request has one Authorization header. If a proxy takes it, ELO's session has to travel in a cookie. */
export function schemeOf(connection: Connection): 'basic' | 'bearer' | 'cookie' {
  const { authentication, username, password, runAs } = connection;
  if (proxyAuthorization(connection)) return 'cookie';
  if (runAs) return 'bearer';
  if (authentication !== 'auto') return authentication === 'bearer' ? 'bearer' : 'basic';
  // Basic can carry neither a colon in the name nor anything beyond ASCII.
  return username.includes(':') || /[^ -~]/.test(username + password) ? 'bearer' : 'basic';
}

export function basicAuthorization(username: string, password: string): string {
  return `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`;
}

export function proxyAuthorization({
  username,
  password,
  proxyUsername,
  proxyPassword,
}: Connection): string | undefined {
  if (proxyUsername === undefined && proxyPassword === undefined) return undefined;
  return basicAuthorization(proxyUsername ?? username, proxyPassword ?? password);
}

export function secretsOf({ password, proxyPassword = '' }: Connection, authorization?: string): string[] {
  const passwords = [password, proxyPassword].filter(({ length }) => length >= SHORTEST_REDACTED_PASSWORD);
  return [...(authorization?.split(' ').slice(1) ?? []), ...passwords];
}

/** ELO gives the same refusal for every cause, so this lists those that the settings allow. */
export function loginAdvice(connection: Connection, isBare401: boolean): string {
  const { id, username, runAs } = connection;
  return [
    `Correct the credentials of connection "${id}" or unlock the account "${username}", then retry.`,
    runAs &&
      `For runAs, "${username}" must itself be a main administrator, not through a group, and "${runAs}" must exist.`,
    'If ELO checks logins against a directory such as Active Directory, the account must exist there too.',
    isBare401 && proxyAdvice(connection),
  ]
    .filter(Boolean)
    .join(' ');
}

export function proxyAdvice(connection: Connection): string {
  return proxyAuthorization(connection)
    ? 'The proxy may have refused proxyUsername and proxyPassword.'
    : 'If a proxy before ELO wants credentials of its own, set proxyUsername and proxyPassword.';
}
