// The probe's output goes into bug reports. ELO or a proxy may echo anything in a message, so none is quoted: an error is
// described in our own words, with the method and the numbers picked out of it.
import { ACCESS_DENIED, EloError, LOCKED } from '../../adapters/elo';

const PROXY = "Check the connection's url, and any proxy or gateway before ELO.";
const LOGIN =
  "Correct the connection's username and password, or unlock the account. If both are right, try " +
  'authentication: bearer, or proxyUsername and proxyPassword for a proxy with a login of its own. runAs needs an account that is a main administrator.';

/** What each code means, and the remedy that applies in any check. */
const CODES: Record<string, [meaning: string, remedy?: string]> = {
  [ACCESS_DENIED]: ['ELO denied access'],
  [LOCKED]: ['ELO says that the object is locked'],
  'elo-login-refused': ['The login was refused', LOGIN],
  'elo-unauthorized': ['The request was not authorised', LOGIN],
  'elo-session-ended': ['ELO ended the session, also after a new login', 'Point url at one Indexserver.'],
  'elo-timeout': ['No answer came in time', "Raise the connection's timeoutInSeconds."],
  'elo-unreachable': ["No reply of ELO's came"],
  'elo-wrong-url': ['No Indexserver answered', PROXY],
  'elo-request-refused': ['The request was refused'],
  'elo-tls-failed': ['No TLS connection came about', "Check url, or name ELO's CA file in NODE_EXTRA_CA_CERTS."],
  'elo-busy': ['ELO is busy', 'Run the probe again.'],
  'elo-licence-invalid': ["ELO's licence is not valid", "Renew ELO's licence."],
  'elo-script-error': ['A script in ELO refused', "The Indexserver's log names the script and its reason."],
  'elo-server-error': ['ELO reported an error of its own'],
  'elo-prohibited': ['ELO prohibits the operation'],
  'elo-crypt-key-invalid': ["ELO refused the mask's encryption key"],
  'elo-invalid-parameter': ['ELO refused a parameter'],
  'elo-already-exists': ['ELO says that it exists already'],
  'elo-not-found': ['ELO did not find what was asked for'],
  'elo-unsupported': ['ELO does not support the request'],
  'elo-reply-incomplete': ["ELO's reply lacks something that Pilcrow needs"],
  'elo-stream-lost': ['ELO no longer has the stream that it offered'],
  'elo-search-cut': ['ELO ended the search before it had found everything'],
  'elo-write-unconfirmed': ['ELO acknowledged a map value, but gives back another or none'],
  'elo-delete-incomplete': ['ELO answered that it could not delete everything'],
  'line-not-readable': [
    'Pilcrow does not update an object with a line that the account may not read',
    'Let the account read every line of the mask.',
  ],
  'keyword-list-missing': ['ELO has no keyword list for the line', 'Create the list in ELO.'],
  'sord-missing': ['ELO does not have the object'],
  'sord-deleted': ['The object has been deleted'],
};

const NETWORK_CODE = /\b(ECONNREFUSED|ECONNRESET|ENOTFOUND|EAI_AGAIN|ETIMEDOUT|EHOSTUNREACH|EPIPE)\b/;
const methods = new WeakMap<object, string>();

/** Notes which call an error came from. */
export function withMethod(error: unknown, method: string): unknown {
  if (error instanceof EloError && !methods.has(error)) methods.set(error, method);
  return error;
}

export function describeError(error: unknown): string {
  if (!(error instanceof EloError)) {
    const place = /([\w-]+\.[jt]s:\d+):\d+\)?$/m.exec((error as Error)?.stack?.split('\n    at ')[1] ?? '')?.[1];
    return `Pilcrow met an unexpected ${error instanceof Error ? error.name : 'error'}${place ? ` in ${place}` : ''}.`;
  }
  const facts = [
    methods.get(error),
    error.code,
    /\[(E(?:LO)?IX:\d{4})\]/.exec(error.message)?.[1],
    /\bHTTP \d{3}\b/.exec(error.message)?.[0],
    NETWORK_CODE.exec(error.message)?.[0],
  ];
  return `${CODES[error.code]?.[0] ?? 'The request failed'} (${facts.filter(Boolean).join(', ')}).`;
}

export function remedyFor(error: unknown, right: string | undefined): string | undefined {
  if (!(error instanceof EloError)) return 'Please report this, with the whole output.';
  if (error.code === ACCESS_DENIED && right) return `Give the account ${right}.`;
  // A proxy that breaks only uploads looks the same, and the check of uploads has the remedy for that.
  if (error.code === 'elo-unreachable' && !/^(checkinDocEnd|upload)$/.test(methods.get(error) ?? '')) return PROXY;
  return CODES[error.code]?.[1];
}

/** Says how a text came back, without quoting it. */
export function describeChange(sent: string, read: string | undefined): string {
  if (!read) return 'came back empty';
  if (sent.startsWith(read)) return `came back cut to ${read.length} of ${sent.length} characters`;
  return `came back changed, with ${read.length} characters for ${sent.length}`;
}
