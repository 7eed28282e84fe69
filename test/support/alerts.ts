import { causesOf, keyOf } from '../../activities/alerts/causes';
import { decide, quietCauses } from '../../activities/alerts/decide';
import { messageOf } from '../../activities/alerts/message';

export const [SECOND, MINUTE, HOUR, DAY] = [1_000, 60_000, 3_600_000, 86_400_000];
export const START = Date.parse('2026-03-09T10:00:00Z');

const iso = (time) => new Date(time).toISOString();

/** An installation whose submissions a test moves about, and whose alerts it reads. It has no Temporal and no clock. */
export function simulate({ delayMs = MINUTE, holdForMs = 30 * DAY, taskQueue = 'pilcrow' } = {}) {
  const submissions = new Map();
  let now = START;
  const world = {
    state: { revision: 0, causes: [] },
    /** Ids that the search index does not show yet. */
    unlisted: new Set(),
    hold(ids, status, code, step = 'createFolder', holdMs = holdForMs) {
      const expiresAt = status === 'blocked' ? iso(now + holdMs) : undefined;
      for (const id of ids) submissions.set(id, { id, status, step, code, since: iso(now), expiresAt });
    },
    release(ids, fate) {
      for (const id of ids) submissions.set(id, { id, fate });
    },
    /** Checks now and after each `step`, and gives the messages. */
    pass(ms, step = 10 * SECOND) {
      const messages = [];
      for (const end = now + ms; ; now = Math.min(now + step, end)) {
        for (let message = check(); message; message = check()) messages.push(message);
        if (now === end) return messages;
      }
    },
  };

  function outcomeOf(id) {
    const { fate, status, code, step } = submissions.get(id);
    return fate ? { fate } : { fate: status, heldBy: keyOf({ status, code, steps: [step] }) };
  }

  function check() {
    const summaries = [...submissions.values()].filter(({ id, fate }) => !fate && !world.unlisted.has(id));
    const groups = {};
    for (const { id, status, step, code, since } of summaries) {
      groups[[status, step, code]] ??= { status, step, code, since, ids: [] };
      groups[[status, step, code]].ids.push(id);
    }
    const seen = { causes: causesOf({ groups: Object.values(groups), summaries }), now, delayMs };
    const outcomes = new Map(quietCauses(world.state, seen).map((cause) => [keyOf(cause), cause.ids.map(outcomeOf)]));
    const { news, state } = decide(world.state, { ...seen, outcomes });
    // The state travels as JSON.
    world.state = JSON.parse(JSON.stringify(state));
    return news.length > 0 && messageOf(news, { namespace: 'default', taskQueue, timeZone: 'Europe/Vienna', now });
  }
  return world;
}

export const idsFrom = (prefix, count) => Array.from({ length: count }, (_, index) => `${prefix}-${index + 1}`);

/** `status code count` for each group of each message. */
export const groupsIn = (messages) =>
  messages.map(({ groups }) => groups.map(({ status, code, count }) => `${status} ${code} ${count}`));
