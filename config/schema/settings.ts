import { z } from 'zod';
import { HARD_LIMITS } from '../../contract/limits';
import { block, deferred, list } from './rules';
import { duration, flag, names, oneOf, parseWebUrl, size, text, value, verbatim, wholeNumber, within } from './values';

/** Intl throws for a malformed locale or an unknown time zone. */
function orUndefined<Result>(attempt: () => Result): Result | undefined {
  try {
    return attempt();
  } catch {
    return undefined;
  }
}

const locale = value('a language tag such as en, de or de-AT', (written) =>
  orUndefined(() => Intl.NumberFormat.supportedLocalesOf(written.replace(/\.utf-?8$/i, '').replaceAll('_', '-'))[0]),
);

const timeZone = value('the name of a time zone, such as Europe/Vienna or UTC', (written) => {
  const known = orUndefined(() => new Intl.DateTimeFormat('en', { timeZone: written }).resolvedOptions().timeZone);
  return known && (known.toLowerCase() === written.toLowerCase() ? known : written);
});

const origin = value(
  'an origin without a path, such as https://push.example.com',
  (written) => {
    const url = parseWebUrl(written);
    return url && url.href === `${url.origin}/` ? url.origin : undefined;
  },
  { secret: true },
);

const secretUrl = value(
  'an http or https URL without a user name or password',
  (written) => parseWebUrl(written) && written,
  {
    secret: true,
  },
);

export const pushSchema = block(
  {
    enabled: flag.prefault('true').describe('Whether notifications are sent.'),
    push_service_subject: text.optional().describe('How a push service reaches you: a mailto: or https: URL.'),
    urgency: oneOf('very-low', 'low', 'normal', 'high').prefault('normal').describe('The Web Push urgency.'),
    delay: duration({ unit: 'milliseconds' })
      .prefault('2000')
      .describe('For how many milliseconds changes are collected into one notification.'),
    threadPoolSize: wholeNumber(1, 1000)
      .prefault('1')
      .describe('How many batches of notifications a worker prepares at once.'),
    allowedOrigins: list(origin, { commaSeparated: true }).describe(
      'Push endpoints to allow besides the browser vendors’ services.',
    ),
  },
  { unknownKeys: 'warning', aliases: { deplay: 'delay' } },
);

export const geocodingSchema = block({
  provider: oneOf('nominatim', 'google').prefault('nominatim').describe('The protocol that the service speaks.'),
  url: secretUrl.describe('The address of the service. There is no default.'),
  apiKey: text.optional().describe('The key of the service. Google needs one.'),
  requestsPerSecond: value('a number from 0.01 to 1000', (written) => within(Number(written), 0.01, 1000))
    .prefault('1')
    .describe('The most requests that one worker sends in a second.'),
  timeoutInSeconds: duration({ unit: 'seconds', least: '1ms', most: '1h' })
    .prefault('5')
    .describe('How long to wait for an answer.'),
});

export const applicationSchema = block(
  {
    locale: locale.prefault('en').describe('The language in which numbers and dates are read and written.'),
    timeZone: timeZone.optional().describe('The time zone of dates in templates and fields. Default: the host’s.'),
    publicMode: flag.prefault('false').describe('Portrait’s public mode, in which no notifications are sent.'),
    push: pushSchema.prefault({}).describe('Web Push notifications. Without this key they are off.'),
    customFields: names.describe('The custom fields that users can have. A submitted field never sets one.'),
    geocoding: deferred(z.union([geocodingSchema, z.unknown()]))
      .optional()
      .describe('The service behind the addressToLatLng helper. Other settings here are skipped until it is used.'),
  },
  { unknownKeys: 'nothing' },
);

export const submissionsSchema = block({
  holdFor: duration().prefault('30d').describe('How long a blocked submission waits for an operator. 0 fails at once.'),
  retryFor: duration({ least: '1ms' }).prefault('24h').describe('How long a step is retried while ELO is unreachable.'),
  maxRetryInterval: duration({ least: '1ms' }).prefault('1m').describe('The longest pause between two attempts.'),
  maxAttempts: wholeNumber(1, 1000).prefault('5').describe('How often a step is tried on an unspecific ELO error.'),
  settleTime: duration().prefault('15s').describe('How long ELO may still carry out a write that it never answered.'),
  parallelUploads: wholeNumber(1, 500).prefault('12').describe('How many files of a submission are uploaded at once.'),
  maxAttachmentSize: value('a size above 0 and up to 2 GiB, such as 25 MB', (written) => {
    const bytes = size.safeParse(written).data;
    return bytes && bytes <= HARD_LIMITS.attachmentBytes ? bytes : undefined;
  })
    .prefault('2 GiB')
    .describe('The largest file that is accepted.'),
});

export const alertsSchema = block(
  {
    webhook: secretUrl
      .optional()
      .describe('An incoming webhook of Slack, Teams or Mattermost, or your own. Without one, no alerts are sent.'),
    delay: duration().prefault('1m').describe('How long a cause must last, or be gone, before the webhook is told.'),
  },
  { unknownKeys: 'warning' },
);

function location(expectation: string, url: RegExp): typeof text {
  return value(expectation, (written) => (!written.includes('://') || url.test(written) ? written : undefined), {
    secret: true,
  });
}

export const storageSchema = block({
  blobs: location('a folder or an s3:// URL', /^s3:\/\/[^/]/)
    .optional()
    .describe('Where attachments wait: a folder or an s3:// URL. PILCROW_BLOBS wins over it.'),
  database: location('a SQLite file or a postgres:// URL', /^postgres(ql)?:\/\//)
    .optional()
    .describe('A SQLite file or a postgres:// URL. PILCROW_DATABASE wins over it.'),
});

const indexserverUrl = value(
  'the address of an Indexserver, such as https://elo.example.com:9093/ix-Archive/ix, without a user name or password',
  (written) => {
    const url = parseWebUrl(written);
    const base = url && /^.*\/ix-[^/]+/i.exec(url.pathname)?.[0];
    return base ? url.origin + base : undefined;
  },
  { secret: true },
);

/** In double quotes, YAML reads the `\t` of `"DOMAIN\test"` as a tab. */
const userName = value('a name on one line, in single quotes if it has a backslash', (written) =>
  /[\p{Cc}\u2028\u2029]/u.test(written) ? undefined : written,
);

export const connectionSchema = block(
  {
    id: text.describe('The name by which forms and sources refer to the connection.'),
    type: text.optional().describe('ELO, which is the default. A connection of another type is skipped.'),
    url: indexserverUrl.describe(
      'The Indexserver: .../ix-Repository, .../ix-Repository/ix or .../ix-Repository/rest/.',
    ),
    username: userName.describe('The ELO service user.'),
    password: verbatim.describe('Its password. ${NAME} takes it from an environment variable.'),
    runAs: userName.optional().describe('The ELO user in whose name the service user acts.'),
    proxyUsername: value('a user name without a colon', (written) => (/^[^:]+$/.test(written) ? written : undefined))
      .optional()
      .describe(
        'For a proxy before ELO that wants Basic credentials of its own. With only proxyPassword, it is username.',
      ),
    proxyPassword: verbatim
      .optional()
      .describe('The password for that proxy. With only proxyUsername, it is password.'),
    timeoutInSeconds: duration({ unit: 'seconds', least: '1ms', most: '1d' })
      .prefault('5')
      .describe('How long to wait for ELO. It does not limit an upload that is moving.'),
    maxConcurrentRequests: wholeNumber(1, 1000).prefault('12').describe('The most calls one worker makes at once.'),
    authentication: oneOf('auto', 'basic', 'bearer')
      .prefault('auto')
      .describe('auto is Basic, unless the credentials or runAs need a login.'),
    sendClientInfo: flag
      .prefault('true')
      .describe('Whether calls under Basic authentication carry ELO’s ci parameter.'),
    upload: oneOf('multipart', 'temporary')
      .prefault('multipart')
      .describe('multipart sends a file with its check-in. temporary sends it first, in a request of its own.'),
    decimalSeparator: value('"." or ","', (written) => (['.', ','] as const).find((separator) => separator === written))
      .prefault('.')
      .describe('The decimal separator of the Indexserver’s own locale, which plain number lines follow.'),
    keepsUnreadableLines: flag
      .prefault('false')
      .describe(
        'Whether this ELO keeps the value of a line that the account may not read, when a check-in leaves it out.',
      ),
  },
  { unknownKeys: 'warning', typeKey: 'type' },
);
