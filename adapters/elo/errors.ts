/**
 * What trying again can achieve.
 * - `unavailable`: ELO is down, busy or locked; wait it out.
 * - `unspecific`: ELO names no cause; worth a few attempts.
 * - `permanent`: nothing changes until someone acts.
 */
export type EloErrorKind = 'unavailable' | 'unspecific' | 'permanent';

export class EloError extends Error {
  override readonly name = 'EloError';

  constructor(
    readonly kind: EloErrorKind,
    readonly code: string,
    message: string,
    /** A write went unanswered: ELO may have carried it out, or may still do so. */
    readonly mayHaveWritten = false,
  ) {
    super(message);
  }
}

export const ACCESS_DENIED = 'elo-access-denied';
export const LOCKED = 'elo-locked';
export const LOGIN_REFUSED = 'elo-login-refused';
export const REQUEST_REFUSED = 'elo-request-refused';
export const SESSION_ENDED = 'elo-session-ended';
export const TIMEOUT = 'elo-timeout';
export const UNAUTHORIZED = 'elo-unauthorized';
/** No answer of ELO's came. */
export const UNANSWERED: string[] = ['elo-unreachable', TIMEOUT];
export const NOT_FOUND = 'elo-not-found';
export const INVALID_PARAMETER = 'elo-invalid-parameter';

const MAX_TEXT_LENGTH = 600;

/** Removes tickets and secrets from ELO's message and shortens it, so that it may enter a history or a log. */
export function redact(text: string, secrets: readonly string[] = []): string {
  const cleaned = secrets
    .reduce((rest, secret) => rest.replaceAll(secret, '***'), text)
    .replace(/\[TICKET:[^\]]*\]/gi, '')
    .replace(/(ticket["']?\s*[=:]\s*["']?)[\w.-]+/gi, '$1***')
    .replaceAll('[NO-DETAILS]', '')
    .trim();
  return cleaned.length > MAX_TEXT_LENGTH ? `${cleaned.slice(0, MAX_TEXT_LENGTH)}…` : cleaned;
}

/** `checkinSordPath` is left out: it is idempotent, and harmless even if ELO carries it out late. */
const WRITES = /^(checkinSord|checkinDocEnd|checkinMap|copySord|processTrees|deleteSord|startWorkFlow)$/;

/** The request may have reached ELO, but no answer of ELO's came back. */
export function noAnswerError(method: string, code: string, message: string): EloError {
  return new EloError('unavailable', code, message, WRITES.test(method));
}

/** Something in between has answered. It may have passed the request on all the same. */
export function foreignReplyError(method: string, url: string, mismatch: string): EloError {
  const message = `${url} answered ${method} with something other than ELO's reply: ${mismatch}. Check for a gateway or proxy.`;
  return noAnswerError(method, 'elo-unreachable', message);
}

export function errorFromStatus(method: string, status: number, url: string): EloError {
  const answer = `${url} answered ${method} with HTTP ${status}`;
  if (status === 401)
    return new EloError('unspecific', UNAUTHORIZED, `${url} did not accept the credentials for ${method} (HTTP 401).`);
  if (status === 429) return new EloError('unavailable', 'elo-busy', `${answer}.`);
  if (status >= 500 || status === 408) return noAnswerError(method, 'elo-unreachable', `${answer}.`);
  if (status < 300) return foreignReplyError(method, url, `it has the status ${status}`);
  // A stream lives for a minute on one node. The next attempt asks for a new one.
  if (method === 'getstream' && [400, 404, 410].includes(status)) {
    return new EloError('unspecific', 'elo-stream-lost', `${answer}.`);
  }
  if (status === 404 || status < 400) {
    return new EloError('permanent', 'elo-wrong-url', `${answer}. Check the connection's url.`);
  }
  return new EloError('permanent', REQUEST_REFUSED, `${answer}.`);
}

const NEVER_CONNECTED = /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|UND_ERR_CONNECT_TIMEOUT)$/;
const UNTRUSTED = /CERT|SELF_SIGNED|UNABLE_TO_VERIFY|ERR_SSL_WRONG_VERSION/;

export function errorFromNetwork(method: string, error: unknown, url: string): EloError {
  const { code = '', message } = error as NodeJS.ErrnoException;
  const cause = redact(message || code);
  if (UNTRUSTED.test(code)) return new EloError('permanent', 'elo-tls-failed', `No TLS connection to ${url}: ${cause}`);
  const text = `ELO at ${url} is unreachable (${method}): ${cause}`;
  if (NEVER_CONNECTED.test(code)) return new EloError('unavailable', 'elo-unreachable', text);
  return noAnswerError(method, 'elo-unreachable', text);
}

export function hasCode(error: unknown, ...codes: string[]): error is EloError {
  return error instanceof EloError && codes.includes(error.code);
}

/** For a failure that follows a write: what that write has started in ELO may still be going on. */
export function throwAfterWrite(error: unknown): never {
  throw error instanceof EloError ? new EloError(error.kind, error.code, error.message, true) : error;
}

/** Turns ELO's "not found" into `undefined`. */
export async function unlessMissing<T>(request: Promise<T>): Promise<T | undefined> {
  try {
    return await request;
  } catch (error) {
    if (hasCode(error, NOT_FOUND)) return undefined;
    throw error;
  }
}

/** Throws if ELO's reply lacks a member that the caller needs. */
export function required<T>(value: T | undefined | null, method: string): T {
  if (value !== undefined && value !== null) return value;
  throw new EloError('unspecific', 'elo-reply-incomplete', `ELO's reply to ${method} lacks its result.`);
}
