import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { WaitNotifier } from '../../activities/submission/wait-notifier';

const DOWN = { code: 'elo-unreachable', message: 'Down.' };
const BUSY = { code: 'elo-busy', message: 'Busy.' };

let details;
let sent;
let arrives;
beforeEach(() => {
  vi.useFakeTimers();
  [details, sent, arrives] = [{ unspecificFailures: 0 }, [], true];
});
afterEach(() => vi.useRealTimers());

const attempt = (number, traffic = { open: 0 }) =>
  new WaitNotifier(number, traffic, async (cause) => {
    sent.push(cause?.code ?? 'over');
    return arrives;
  });

async function beat(notifier, seconds, onBeat) {
  for (let passed = 0; passed < seconds; passed += 2) {
    vi.advanceTimersByTime(2_000);
    onBeat?.();
    await notifier.onHeartbeat(details);
  }
}

test('a blip is not told, and a cause that lasts is told once', async () => {
  for (const number of [1, 2, 3, 4]) await attempt(number).onFailure(details, DOWN);
  expect(sent).toEqual([]);
  for (const number of [5, 6, 7]) await attempt(number).onFailure(details, DOWN);
  await attempt(8).onFailure(details, BUSY);
  expect(sent).toEqual(['elo-unreachable', 'elo-busy']);
});

test('a first attempt that took long to fail is no blip', async () => {
  const slow = attempt(1);
  vi.advanceTimersByTime(10_000);
  await slow.onFailure(details, DOWN);
  expect(sent).toEqual(['elo-unreachable']);
});

test('a notice that may not have arrived is sent again', async () => {
  arrives = false;
  await attempt(5).onFailure(details, DOWN);
  arrives = true;
  for (const number of [6, 7]) await attempt(number).onFailure(details, DOWN);
  expect(sent).toEqual(['elo-unreachable', 'elo-unreachable']);
});

test.each([
  ['one cause', [DOWN], 24],
  ['two causes in turn', [DOWN, BUSY], 150],
])('a day of %s adds little to the history', async (_, causes, most) => {
  for (let minute = 0; minute < 24 * 60; minute++) {
    await attempt(5 + minute).onFailure(details, causes[minute % causes.length]);
    vi.advanceTimersByTime(60_000);
  }
  expect(sent.length).toBeGreaterThan(1);
  expect(sent.length).toBeLessThanOrEqual(most);
});

test.each([
  [1, 'elo-timeout'],
  [0, 'step-stalled'],
])('an attempt that hangs with %i open requests is told as %s before it fails', async (open, code) => {
  const hanging = attempt(1, { open });
  await beat(hanging, 44);
  expect(sent).toEqual([]);
  await beat(hanging, 2);
  expect(sent).toEqual([code]);
  await beat(hanging, 600);
  expect(sent).toEqual([code]);
});

test('a long upload is not waiting, and takes back what an earlier attempt has told', async () => {
  const traffic = { open: 1 };
  const progress = () => Object.assign(traffic, { heardAt: performance.now() });
  await beat(attempt(1, traffic), 600, progress);
  expect(sent).toEqual([]);

  await attempt(5).onFailure(details, DOWN);
  await beat(attempt(6, traffic), 600, progress);
  expect(sent).toEqual(['elo-unreachable', 'over']);
});
