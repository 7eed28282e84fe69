import { describe, expect, test } from 'vitest';
import { nextCheckIn } from '../../activities/alerts/decide';
import { DAY, groupsIn, HOUR, idsFrom, MINUTE, SECOND, simulate } from '../support/alerts';

const DENIED = 'elo-access-denied';
const DOWN = 'elo-unreachable';

/** A cause that has been told. */
function told(ids, status, code, options) {
  const world = simulate(options);
  world.hold(ids, status, code);
  expect(groupsIn(world.pass(MINUTE))).toEqual([[`${status} ${code} ${ids.length}`]]);
  return world;
}

describe('a beginning', () => {
  test('is told once it has lasted for the delay, by default at most ten seconds later', () => {
    const world = simulate();
    world.hold(['a'], 'waiting', DOWN);
    expect(world.pass(MINUTE - 1)).toEqual([]);
    expect(groupsIn(world.pass(1))).toEqual([[`waiting ${DOWN} 1`]]);
    expect([0, MINUTE, DAY].map((delayMs) => nextCheckIn({ delayMs }))).toEqual([SECOND, 10 * SECOND, MINUTE]);
  });

  test('is not told if it passes within the delay, and neither is its end', () => {
    const world = simulate();
    world.hold(['a'], 'blocked', DENIED);
    expect(world.pass(50 * SECOND)).toEqual([]);
    world.release(['a'], 'filed');
    expect(world.pass(HOUR)).toEqual([]);
  });

  test('of 200 submissions and two causes is one message with two groups, but a fresh wait is left out', () => {
    const world = simulate();
    world.hold(idsFrom('a', 120), 'blocked', DENIED);
    world.pass(40 * SECOND);
    world.hold(idsFrom('b', 80), 'blocked', 'mask-not-found', 'validate');
    world.hold(['c'], 'waiting', 'elo-locked');
    expect(groupsIn(world.pass(30 * SECOND))).toEqual([[`blocked ${DENIED} 120`, 'blocked mask-not-found 80']]);
  });

  test('is not told again as it grows or shrinks, or as an outage reaches other steps', () => {
    const world = told(['a'], 'waiting', DOWN);
    world.hold(['b'], 'waiting', DOWN, 'validate');
    world.release(['a'], 'filed');
    expect(world.pass(HOUR)).toEqual([]);
    const blocked = told(['a'], 'blocked', DENIED);
    blocked.hold(idsFrom('b', 50), 'blocked', DENIED);
    expect(blocked.pass(23 * HOUR, HOUR)).toEqual([]);
  });

  test('that no worker runs is not told by the worker that has just started', () => {
    const world = simulate();
    world.hold(['a'], 'waiting', 'no-worker', 'any');
    expect(world.pass(HOUR, HOUR)).toEqual([]);
  });

  test('of a refusal at another step is another cause', () => {
    const world = told(['a'], 'blocked', DENIED);
    world.hold(['b'], 'blocked', DENIED, 'setMask');
    expect(world.pass(HOUR)).toMatchObject([{ groups: [{ step: 'setMask', ids: ['b'] }] }]);
  });

  test('is told for each of many causes, and so is each end, four to a message', () => {
    const world = simulate();
    const ids = idsFrom('code', 9);
    for (const id of ids) world.hold([id], 'blocked', id);
    expect(world.pass(MINUTE).map(({ groups }) => groups.length)).toEqual([4, 4, 1]);
    world.release(ids, 'filed');
    expect(world.pass(MINUTE).flatMap(({ groups }) => groups.map(({ code }) => code))).toEqual(ids);
  });
});

describe('an end', () => {
  test('is told once, after the delay, and the cause is new if it comes back', () => {
    const world = told(['a'], 'blocked', DENIED);
    world.hold(['b'], 'blocked', DENIED);
    world.pass(0);
    world.release(['a', 'b'], 'filed');
    expect(world.pass(MINUTE - 1)).toEqual([]);
    expect(world.pass(HOUR)).toEqual([
      {
        text: expect.stringMatching(/^Over: .* Of 2 submissions: 2 filed\.\n/),
        groups: [{ status: 'blocked', step: 'createFolder', code: DENIED, count: 0, ids: [] }],
      },
    ]);
    world.hold(['c'], 'blocked', DENIED);
    expect(groupsIn(world.pass(HOUR))).toEqual([[`blocked ${DENIED} 1`]]);
  });

  test('is not told while a cause flaps', () => {
    const world = told(['a'], 'waiting', DOWN);
    let last = 'a';
    for (const id of idsFrom('b', 5)) {
      world.release([last], 'filed');
      expect(world.pass(50 * SECOND)).toEqual([]);
      world.hold([id], 'waiting', DOWN);
      expect(world.pass(2 * MINUTE)).toEqual([]);
      last = id;
    }
  });

  test('is not told while a retry runs, however long, nor when it blocks again and the index lags', () => {
    const world = told(['a', 'b'], 'blocked', DENIED, { delayMs: 0 });
    world.release(['a'], 'filed');
    world.release(['b'], 'running');
    expect(world.pass(HOUR)).toEqual([]);
    world.hold(['b'], 'blocked', DENIED);
    world.unlisted.add('b');
    expect(world.pass(HOUR)).toEqual([]);
    world.unlisted.clear();
    expect(world.pass(HOUR)).toEqual([]);
  });

  test('is not called over when a wait turns into a block, and the next outage is told', () => {
    const world = told(['a'], 'waiting', DOWN);
    world.hold(['a'], 'blocked', DOWN);
    const messages = world.pass(HOUR);
    expect(groupsIn(messages)).toEqual([[`blocked ${DOWN} 1`, `waiting ${DOWN} 0`]]);
    expect(messages[0].text).toMatch(/\nChanged: .* 1 now blocked\./);
    expect(messages[0].text).not.toMatch(/Over:|filed/);
    world.hold(['b'], 'waiting', DOWN);
    expect(groupsIn(world.pass(HOUR))).toEqual([[`waiting ${DOWN} 1`]]);
  });

  test('waits for a retry that meets a short outage', () => {
    const world = told(['a'], 'blocked', DENIED);
    world.release(['a'], 'running');
    world.pass(40 * SECOND);
    world.hold(['a'], 'waiting', DOWN);
    expect(world.pass(50 * SECOND)).toEqual([]);
    world.release(['a'], 'filed');
    expect(world.pass(HOUR)).toMatchObject([{ text: expect.stringMatching(/^Over: /) }]);
  });

  test('says what became of each submission', () => {
    const fates = ['filed', 'abandoned', 'expired', 'failed', 'rejected', 'unknown'];
    const world = told(fates, 'blocked', DENIED);
    for (const fate of fates) world.release([fate], fate);
    expect(world.pass(HOUR)[0].text).toMatch(
      /^Ended: .* Of 6 submissions: 1 filed, 1 abandoned, 1 failed when the hold expired, 1 failed, 1 rejected, 1 no longer in Temporal\. .*--status failed.*pilcrow unfiled/,
    );
  });

  test('of a very large cause speaks only of the submissions that were kept track of', () => {
    const ids = idsFrom('a', 3_000);
    const world = told(ids, 'blocked', DENIED);
    world.release(ids, 'filed');
    expect(world.pass(MINUTE)[0].text).toMatch(/^Ended: .* Of the first 500 submissions: 500 filed\./);
  });
});

describe('a hold', () => {
  test.each([
    [30 * DAY, 3 * DAY],
    [7 * DAY, DAY],
    [HOUR, 30 * MINUTE],
  ])('of %i ms is warned of once, %i ms before its end', (holdForMs, noticeMs) => {
    const world = told(['a'], 'blocked', DENIED, { holdForMs });
    expect(world.pass(holdForMs - noticeMs - MINUTE - 1, HOUR)).toEqual([]);
    expect(world.pass(1)).toMatchObject([{ text: expect.stringContaining('about to expire'), groups: [{ count: 1 }] }]);
    expect(world.pass(noticeMs, HOUR)).toEqual([]);
  });

  test('shares its warning with those that end soon after, and a much later one gets its own', () => {
    const world = told(['a'], 'blocked', DENIED);
    for (const id of idsFrom('b', 24)) {
      world.hold([id], 'blocked', DENIED);
      world.pass(HOUR, HOUR);
    }
    world.pass(9 * DAY, DAY);
    world.hold(['late'], 'blocked', DENIED);
    expect(world.pass(30 * DAY, HOUR).map(({ text }) => text)).toEqual([
      expect.stringMatching(/^Since the last message, 1 submission .* Id: `late`/),
      expect.stringMatching(
        /expire for 25 submissions .*\(26 in all\).* the first fails at 2026-04-08 12:00\. Ids: `a`/,
      ),
      expect.stringMatching(/expire for 1 submission .* Id: `late`/),
    ]);
  });

  test('that is shorter than one already warned of gets a warning too', () => {
    const world = told(['a'], 'blocked', DENIED);
    expect(world.pass(28 * DAY, DAY)).toHaveLength(1);
    world.hold(['b'], 'blocked', DENIED, 'createFolder', HOUR);
    expect(world.pass(HOUR).map(({ text }) => text)).toEqual([
      expect.stringMatching(/^Since the last message.*Id: `b`/),
      expect.stringMatching(/^The hold is about to expire.*Id: `b`/),
    ]);
  });

  test('that is shorter than the delay is told before it ends', () => {
    const world = simulate({ delayMs: DAY, holdForMs: HOUR });
    world.hold(['a'], 'blocked', DENIED);
    expect(world.pass(30 * MINUTE).map(({ text }) => text)).toEqual([
      expect.stringContaining('1 submission is blocked'),
      expect.stringContaining('about to expire'),
    ]);
  });
});

test.each(['incomplete', 'blocked'])('later %s submissions are told, at most once a day', (status) => {
  const world = told(['a'], status, DENIED);
  expect(world.pass(5 * DAY, HOUR)).toEqual([]);
  world.hold(['b'], status, DENIED);
  expect(world.pass(HOUR)).toMatchObject([{ text: expect.stringMatching(/1 submission .*\(2 in all\)\. Id: `b`/) }]);
  world.hold(['c', 'd'], status, DENIED);
  expect(world.pass(22 * HOUR, HOUR)).toEqual([]);
  expect(world.pass(5 * DAY, HOUR)).toMatchObject([{ text: expect.stringContaining('Ids: `c`, `d`.') }]);
});

test("the state fits Temporal's payloads, whatever is held up", () => {
  const world = simulate({ delayMs: 0 });
  for (const code of idsFrom('code', 20)) world.hold(idsFrom(code.padEnd(175, '"'), 500), 'blocked', code);
  world.pass(0);
  expect(world.state.causes).toHaveLength(20);
  expect(JSON.stringify(world.state).length).toBeLessThan(1_000_000);
});
