// Decides what the webhook is told. No I/O and no clock, so every rule has a unit test.
import type { AlertState, ToldCause } from '../../contract/alerts';
import { beginOf, type Cause, keyOf, type Member } from './causes';

/** What has become of a submission since a cause held it up. */
export interface Outcome {
  fate:
    | 'filed'
    | 'running'
    | Cause['status']
    | 'abandoned'
    | 'expired'
    | 'failed'
    | 'rejected'
    | 'unreadable'
    | 'unknown';
  /** The key of the cause that holds it up now. */
  heldBy?: string;
}

export type News =
  /** `members` are the ones that the news is about. */
  | { kind: 'begun' | 'more' | 'expiring'; cause: Cause; members: Member[] }
  | { kind: 'ended'; cause: ToldCause; outcomes: Outcome[] };

export interface Observation {
  now: number;
  delayMs: number;
  causes: Cause[];
  /** For each of `quietCauses`, by its key. */
  outcomes: ReadonlyMap<string, Outcome[]>;
}

const DAY_MS = 86_400_000;
/** More would make the text too long for one message in Slack. The rest follows in the next. */
const NEWS_PER_MESSAGE = 4;
/** The state travels in Temporal's payloads, so the ids in it are limited. */
const TRACKED_IDS = { perCause: 500, inAll: 2_000 };

/** The causes that have held up nobody for `delayMs`. Whether they have ended depends on their submissions. */
export function quietCauses(state: AlertState, { causes, now, delayMs }: Omit<Observation, 'outcomes'>): ToldCause[] {
  const present = new Set(causes.map(keyOf));
  return state.causes.filter((told) => !present.has(keyOf(told)) && now - (told.goneAt ?? now) >= delayMs);
}

/** A sixth of the delay, within limits, so that a message is little later than its time. */
export function nextCheckIn({ delayMs }: Pick<Observation, 'delayMs'>): number {
  return Math.min(Math.max(delayMs / 6, 1_000), 60_000);
}

/** Gives the news for one message, which may be none, and the state after it. */
export function decide(state: AlertState, observation: Observation): { news: News[]; state: AlertState } {
  const { now, delayMs, causes } = observation;
  const told = new Map(state.causes.map((cause) => [keyOf(cause), cause]));
  const news: News[] = [];
  const hasRoom = (): boolean => news.length < NEWS_PER_MESSAGE;

  const isDue = (cause: Cause): boolean => now - beginOf(cause) >= delayMs || expiring(cause, now) !== undefined;
  const isAnyDue = causes.some((cause) => !told.has(keyOf(cause)) && isDue(cause));
  for (const cause of causes) {
    const before = told.get(keyOf(cause));
    if (before) {
      const update = hasRoom() ? updateOn(cause, before, now) : undefined;
      if (update) news.push(update.news);
      told.set(keyOf(cause), tracking(cause, { ...before, ...update?.change }));
      // A wait may pass by itself, so it gets its whole delay. Other causes join a message that goes out anyway.
    } else if (hasRoom() && (cause.status === 'waiting' ? isDue(cause) : isAnyDue)) {
      const { status, code, members } = cause;
      news.push({ kind: 'begun', cause, members });
      const first = { status, code, steps: [], ids: [], hasMore: false, toldAt: latest(members, now) };
      told.set(keyOf(cause), tracking(cause, first));
    }
  }

  const present = new Set(causes.map(keyOf));
  const announced = new Set(told.keys());
  for (const [key, cause] of told) {
    if (present.has(key)) continue;
    const outcomes = observation.outcomes.get(key);
    // A submission that runs again may come back, and one whose new cause is still untold may yet be filed.
    const isSettled = ({ fate, heldBy }: Outcome): boolean =>
      heldBy === undefined ? fate !== 'running' : heldBy !== key && announced.has(heldBy);
    if (outcomes?.every(isSettled) && hasRoom()) {
      news.push({ kind: 'ended', cause, outcomes });
      told.delete(key);
    } else told.set(key, { ...cause, goneAt: cause.goneAt ?? now });
  }

  const revision = news.length > 0 ? Math.max(now, state.revision + 1) : state.revision;
  return { news, state: { revision, causes: withinLimits([...told.values()]) } };
}

/** What there is to say about a cause that has been told. */
function updateOn(cause: Cause, told: ToldCause, now: number): { news: News; change: Partial<ToldCause> } | undefined {
  const warning = expiring(cause, now, told.warned);
  if (warning) {
    const { members, until } = warning;
    return { news: { kind: 'expiring', cause, members }, change: { warned: { at: latest(members, now), until } } };
  }
  // Unlike a wait, a blocked or incomplete cause may stand for weeks. Later submissions are told once a day.
  const members = cause.members.filter(({ since }) => since > told.toldAt);
  if (cause.status === 'waiting' || members.length === 0 || now - told.toldAt < DAY_MS) return undefined;
  return { news: { kind: 'more', cause, members }, change: { toldAt: latest(members, now) } };
}

/** If a hold is about to expire, gives it with those that follow soon after, so that one warning covers a batch. */
function expiring(
  { members }: Cause,
  now: number,
  warned: ToldCause['warned'] = { at: 0, until: 0 },
): { members: Member[]; until: number } | undefined {
  const endOf = ({ expiresAt }: Member): number => expiresAt ?? Infinity;
  const unwarned = members.filter((member) => member.since > warned.at || endOf(member) > warned.until);
  const first = unwarned.find((member) => member.expiresAt && endOf(member) - now <= noticeFor(member));
  if (!first) return undefined;
  const until = Math.max(warned.until, now + 2 * noticeFor(first));
  return { members: unwarned.filter((member) => endOf(member) <= until).sort((a, b) => endOf(a) - endOf(b)), until };
}

/** A tenth of the hold, or a day if that is more, but never more than half of it. */
function noticeFor({ since, expiresAt = since }: Member): number {
  const holdMs = expiresAt - since;
  return Math.ceil(Math.min(Math.max(holdMs / 10, DAY_MS), holdMs / 2));
}

/** The clock of a check runs a little behind the ones that stamped the submissions. */
function latest(members: Member[], now: number): number {
  return members.reduce((time, { since }) => Math.max(time, since), now);
}

function tracking({ steps, members }: Cause, { goneAt: _, ...told }: ToldCause): ToldCause {
  const ids = new Set([...told.ids, ...members.map(({ id }) => id)]);
  return { ...told, steps: [...new Set([...told.steps, ...steps])], ids: [...ids] };
}

function withinLimits(causes: ToldCause[]): ToldCause[] {
  const limit = Math.min(TRACKED_IDS.perCause, Math.ceil(TRACKED_IDS.inAll / causes.length));
  return causes.map((cause) =>
    cause.ids.length > limit ? { ...cause, ids: cause.ids.slice(0, limit), hasMore: true } : cause,
  );
}
