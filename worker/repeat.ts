import type { Client } from '@temporalio/client';
import { pauseAfter } from '../adapters/temporal/pacing';

interface Chore {
  work(): Promise<void>;
  /** `isFirst` is false while it keeps failing, so that an outage is logged once. */
  onFailure(error: unknown, isFirst: boolean): void;
}

const DEADLINE_MS = 60_000;

/** Runs a chore that asks Temporal, now and then after each pause, never twice at once. */
export function repeat(temporal: Client, pauseMs: number, chore: Chore): { runNow(): void; stop(): Promise<void> } {
  let timer: NodeJS.Timeout | undefined;
  let running: Promise<void> | undefined;
  let isFailing = false;
  let isStopped = false;

  async function run(): Promise<void> {
    const startedAt = performance.now();
    try {
      await temporal.withDeadline(Date.now() + DEADLINE_MS, chore.work);
      isFailing = false;
    } catch (error) {
      chore.onFailure(error, !isFailing);
      isFailing = true;
    }
    timer = setTimeout(runNow, isFailing ? pauseMs : pauseAfter(performance.now() - startedAt, pauseMs)).unref();
  }
  function runNow(): void {
    if (isStopped || running) return;
    clearTimeout(timer);
    running = run().finally(() => (running = undefined));
  }

  runNow();
  return {
    runNow,
    // It waits, because the SDK throws from a timer if the connection is closed between two tries of a request.
    async stop() {
      isStopped = true;
      await running;
      clearTimeout(timer);
    },
  };
}
