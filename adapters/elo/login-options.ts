// What a connection's settings mean for its login.
import type { Connection } from '../../config/types';
import { type EloError, UNAUTHORIZED } from './errors';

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
  // A server may echo a password as the request's JSON has it, or without the line break at its end.
  const passwords = [password, proxyPassword]
    .flatMap((secret) => [JSON.stringify(secret).slice(1, -1), secret, secret.trim()])
    .filter(({ length }) => length >= SHORTEST_REDACTED_PASSWORD);
  return [...(authorization?.split(' ').slice(1) ?? []), ...passwords];
}

/** ELO gives the same refusal for every cause, so this lists those that the settings allow. */
export function describeRefusedLogin(connection: Connection, cause: EloError): string {
  const { id, url, username, runAs } = connection;
  const isBare401 = cause.code === UNAUTHORIZED;
  // The method, `alive` or whichever came first, would only puzzle the reader.
  const evidence = isBare401 ? 'HTTP 401' : cause.message.replace(/^ELO refused \w+: |\.$/g, '');
  return [
    `The login was refused: ${url} does not accept the account "${username}" with this password (${evidence}).`,
    ...strayCharacterHints(connection),
    `Correct the credentials of connection "${id}" or unlock the account "${username}", then retry.`,
    runAs &&
      `For runAs, "${username}" must itself be a main administrator, not through a group, and "${runAs}" must exist.`,
    'If ELO checks logins against a directory such as Active Directory, the account must exist there too.',
    isBare401 && proxyAdvice(connection),
  ]
    .filter(Boolean)
    .join(' ');
}

const STRAY_CHARACTERS: [RegExp, string][] = [
  [/[\r\n]\s*$/, 'ends in a line break, which a secret file, "echo" or a YAML block often adds'],
  [/[\r\n]/, 'has a line break in it'],
  [/^\s|\s$/, 'begins or ends with a space or an invisible character'],
  [/[\p{Cc}\p{Cf}]/u, 'has an invisible character in it'],
];

/** Credentials are sent exactly as they are written, so a slip that nobody can see is worth naming. */
export function strayCharacterHints(connection: Connection): string[] {
  return (['username', 'password', 'runAs', 'proxyUsername', 'proxyPassword'] as const).flatMap((key) => {
    const fault = STRAY_CHARACTERS.find(([pattern]) => pattern.test(connection[key] ?? ''))?.[1];
    return fault ? [`The connection's ${key} ${fault}.`] : [];
  });
}

export function proxyAdvice(connection: Connection): string {
  return proxyAuthorization(connection)
    ? 'The proxy may have refused proxyUsername and proxyPassword.'
    : 'If a proxy before ELO wants credentials of its own, set proxyUsername and proxyPassword.';
}
