// ELO sends an `exception` with HTTP 200. Only its number is read: the wording depends on the session's language.
import {
  ACCESS_DENIED,
  EloError,
  type EloErrorKind,
  INVALID_PARAMETER,
  LOCKED,
  LOGIN_REFUSED,
  NOT_FOUND,
  noAnswerError,
  redact,
  SESSION_ENDED,
  TIMEOUT,
} from './errors';

/** ELO publishes no numbers for these, so they come from the group `IXEXCEPTION` of `getConstants`. */
export type NamedExceptions = Partial<
  Record<'TIMEOUT' | 'AUTHENTICATION_FAILED' | 'PROHIBITED_OPERATION', number | string>
>;

const EXCEPTIONS: Record<number, [EloErrorKind, string]> = {
  1000: ['unspecific', 'elo-server-error'],
  1001: ['permanent', 'elo-unsupported'],
  1002: ['permanent', 'elo-licence-invalid'],
  2000: ['permanent', INVALID_PARAMETER],
  2001: ['unavailable', SESSION_ENDED],
  2002: ['unavailable', 'elo-busy'],
  2003: ['unavailable', 'elo-busy'],
  2004: ['permanent', 'elo-crypt-key-invalid'],
  2007: ['permanent', 'elo-syntax-error'],
  3002: ['permanent', LOGIN_REFUSED],
  3007: ['permanent', 'elo-password-denied'],
  3008: ['permanent', LOGIN_REFUSED],
  5005: ['permanent', 'elo-already-exists'],
  5022: ['unavailable', LOCKED],
  5023: ['permanent', NOT_FOUND],
  5024: ['permanent', ACCESS_DENIED],
  5066: ['permanent', 'elo-not-empty'],
  6000: ['permanent', 'elo-script-error'],
  9000: ['unspecific', 'elo-server-error'],
  9999: ['permanent', 'elo-unsupported'],
};

export function errorFromException(
  method: string,
  exception: unknown,
  secrets: readonly string[],
  named: NamedExceptions = {},
): EloError {
  const number = numberOf(exception);
  const message = `ELO refused ${method}: ${redact(textOf(exception), secrets)}`;
  // ELO has stopped waiting for its own work, which may still end well.
  if (number === Number(named.TIMEOUT)) return noAnswerError(method, TIMEOUT, message);
  if (number === Number(named.AUTHENTICATION_FAILED)) return new EloError('permanent', LOGIN_REFUSED, message);
  if (number === Number(named.PROHIBITED_OPERATION)) return new EloError('permanent', 'elo-prohibited', message);
  const [kind, code] = EXCEPTIONS[number] ?? ['unspecific', 'elo-error'];
  return new EloError(kind, code, message);
}

export function isUnknownException(exception: unknown): boolean {
  const number = numberOf(exception);
  return !Number.isNaN(number) && !(number in EXCEPTIONS);
}

function numberOf(exception: unknown): number {
  return Number(/\[E(?:LO)?IX:(\d+)\]/.exec(textOf(exception))?.[1]);
}

function textOf(exception: unknown): string {
  return typeof exception === 'string' ? exception : JSON.stringify(exception);
}
