// Slack, Teams and Mattermost each have their own markup. The text keeps to what they share: paragraphs and backticks.
import type { AlertMessage } from '../../contract/alerts';
import { LOOK_IN_ELO_FIRST, mayStartSecondWorkflow, selectionOf } from '../../contract/group-retry';
import { ANY_STEP, KEY_MISSING, PAUSED } from '../../contract/overview';
import { remedyFor } from '../../contract/remedies';
import type { Cause, Member } from './causes';
import type { News, Outcome } from './decide';

export interface Sender {
  namespace: string;
  taskQueue: string;
  timeZone: string;
  now: number;
}

const IDS_IN_TEXT = 3;
/** Teams refuses a body over 28 KB. */
const IDS_IN_GROUPS = { perGroup: 100, bytes: 12_000 };
/** Ids are callers' text, and no escape works in all three services. One that could be markup is only in `groups`. */
const PLAIN_ID = /^(?=.{1,48}$)[a-z\d]+([-_/][a-z\d]+)*$/i;

const FATES: Record<Outcome['fate'], string> = {
  filed: 'filed',
  running: 'running',
  waiting: 'now waiting',
  blocked: 'now blocked',
  incomplete: 'now incomplete',
  abandoned: 'abandoned',
  expired: 'failed when the hold expired',
  failed: 'failed',
  rejected: 'rejected',
  unreadable: 'unreadable without an encryption key',
  unknown: 'no longer in Temporal',
};

export function messageOf(news: News[], { namespace, taskQueue, timeZone, now }: Sender): AlertMessage {
  // Swedish dates read as ISO's do.
  const { format } = new Intl.DateTimeFormat('sv-SE', { timeZone, dateStyle: 'short', timeStyle: 'short' });
  const paragraphs = [
    ...news.flatMap((item) => (item.kind === 'ended' ? ending(item) : [headline(item, format), advice(item.cause)])),
    `Pilcrow, task queue ${name(taskQueue)} in namespace ${name(namespace)}, as of ${format(now)} (${timeZone}).`,
  ];
  return { text: paragraphs.join('\n\n'), groups: withinLimits(news.flatMap(groupsOf)) };
}

function headline({ kind, cause, members }: Exclude<News, { kind: 'ended' }>, time: (at?: number) => string): string {
  const count = members.length;
  const [first] = members;
  const all = `${cause.members.length} in all`;
  const sentences = {
    begun: `${submissions(count)} ${count === 1 ? 'is' : 'are'} ${stateOf(cause)}, since ${time(first?.since)}`,
    more: `Since the last message, ${submissions(count)} became ${stateOf(cause)} (${all})`,
    expiring:
      `The hold is about to expire for ${submissions(count)} ${stateOf(cause)} (${all}). ` +
      `Unless retried, ${count === 1 ? 'it' : 'the first'} fails at ${time(first?.expiresAt)}`,
  };
  return `${sentences[kind]}.${examples(members)}`;
}

function examples(members: Member[]): string {
  const shown = members.filter(({ id }) => PLAIN_ID.test(id)).slice(0, IDS_IN_TEXT);
  if (shown.length === 0) return '';
  const rest = members.length - shown.length;
  const ids = shown.map(({ id }) => `\`${id}\``).join(', ');
  return ` ${members.length === 1 ? 'Id' : 'Ids'}: ${ids}${rest > 0 ? ` and ${rest} more` : ''}.`;
}

function advice({ status, code, steps: [step = ANY_STEP] }: Cause): string {
  if (code === KEY_MISSING) return remedyFor(code);
  if (status === 'waiting') {
    const retrying = code === PAUSED ? '' : 'Pilcrow keeps trying by itself. ';
    return `${retrying}${remedyFor(code)} List: \`pilcrow list --code ${plain(code)}\``;
  }
  const selection = selectionOf({ status, step, code }, plain);
  const retry = mayStartSecondWorkflow({ step, code })
    ? `${LOOK_IN_ELO_FIRST} \`pilcrow retry ID\``
    : `Retry: \`pilcrow retry ${status === 'incomplete' ? 'ID' : selection}\``;
  return `${remedyFor(code)} List: \`pilcrow list ${selection}\`. ${retry}`;
}

/** Calls a cause over only if each of its submissions is known to be filed. */
function ending({ cause, outcomes }: Extract<News, { kind: 'ended' }>): string {
  const countOf = (fate: string): number => outcomes.filter((outcome) => outcome.fate === fate).length;
  const fates = Object.entries(FATES).flatMap(([fate, words]) => (countOf(fate) ? `${countOf(fate)} ${words}` : []));
  const isAllFiled = countOf('filed') === outcomes.length && !cause.hasMore;
  const label = isAllFiled ? 'Over' : outcomes.some(({ heldBy }) => heldBy) ? 'Changed' : 'Ended';
  return [
    `${label}: no submission is listed as ${stateOf(cause)} any more.`,
    `Of ${cause.hasMore ? 'the first ' : ''}${submissions(outcomes.length)}: ${fates.join(', ')}.`,
    countOf('expired') + countOf('failed') > 0 && 'A failed one can still be retried: `pilcrow list --status failed`.',
    countOf('unknown') > 0 && 'Files that never reached ELO are kept: `pilcrow unfiled`.',
  ]
    .filter(Boolean)
    .join(' ');
}

function stateOf({ status, steps, code }: Pick<Cause, 'status' | 'steps' | 'code'>): string {
  const place = steps.length === 1 ? name(steps.join()) : `${steps.length} steps`;
  return `${status}${steps.includes(ANY_STEP) ? '' : ` at ${place}`} with ${name(code)}`;
}

function submissions(count: number): string {
  return count === 1 ? '1 submission' : `${count} submissions`;
}

function name(text: string): string {
  return `\`${plain(text)}\``;
}

function plain(text: string): string {
  return text.slice(0, 64).replace(/[^\w./-]/g, '?');
}

/** The cause as it stands, whatever the news. */
function groupsOf({ cause }: News): AlertMessage['groups'] {
  const members = 'members' in cause ? cause.members : [];
  return cause.steps.map((step) => {
    const ids = members.filter((member) => member.step === step).map(({ id }) => id);
    return { status: cause.status, step, code: cause.code, count: ids.length, ids };
  });
}

function withinLimits(groups: AlertMessage['groups']): AlertMessage['groups'] {
  return groups.map((group) => {
    let bytesLeft = IDS_IN_GROUPS.bytes / groups.length;
    const fits = (id: string): boolean => {
      bytesLeft -= Buffer.byteLength(JSON.stringify(id)) + 1;
      return bytesLeft >= 0;
    };
    return { ...group, ids: group.ids.slice(0, IDS_IN_GROUPS.perGroup).filter(fits) };
  });
}
