import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import { GeocoderError } from './errors';

/** A longer wait is left to Temporal's retry, where it holds no activity slot. */
const MAX_WAIT_MS = 30_000;
const MAX_PAUSE_MS = 3_600_000;

export interface RateLimit {
  /** Resolves when the next request may start. */
  acquire(): Promise<void>;
  /** Makes `acquire` fail for that long. */
  pause(ms: number): void;
}

export function createRateLimit(requestsPerSecond: number): RateLimit {
  const intervalMs = 1000 / requestsPerSecond;
  const mutex = pLimit(1);
  let waiting = 0;
  let nextStart = 0;
  let pausedUntil = 0;

  function refuseWhilePaused(): void {
    const seconds = Math.ceil((pausedUntil - performance.now()) / 1000);
    if (seconds > 0) throw new GeocoderError(`The geocoder asked for a pause, which lasts another ${seconds} s.`, true);
  }

  return {
    async acquire() {
      refuseWhilePaused();
      if (Math.max(0, nextStart - performance.now()) + waiting * intervalMs > MAX_WAIT_MS) {
        throw new GeocoderError(`Too many addresses wait for the geocoder at ${requestsPerSecond} a second.`, true);
      }
      waiting++;
      await mutex(async () => {
        // A timer may fire a little early.
        while (performance.now() < nextStart) await sleep(nextStart - performance.now());
        nextStart = performance.now() + intervalMs;
        waiting--;
      });
      refuseWhilePaused();
    },
    pause(ms) {
      pausedUntil = Math.max(pausedUntil, performance.now() + Math.min(ms, MAX_PAUSE_MS));
    },
  };
}
