import { activityInfo } from '@temporalio/activity';
import type { Client } from '@temporalio/client';

/** A reading is dropped after this long, in case Temporal's clock has been set back. */
const READING_LASTS_MS = 60_000;

/** One process may have workers for several Temporal services. */
const readings = new WeakMap<Client, { offset: number; takenAt: number }>();

/**
 * Temporal's clock, which stamps an operator's retry. The worker's own may be minutes off. Each attempt tells when
 * Temporal scheduled it, so this runs behind by the shortest recent wait for a worker, and never ahead.
 */
export function temporalClock(temporal: Client): () => number {
  const takenAt = performance.now();
  const offset = activityInfo().currentAttemptScheduledTimestampMs - takenAt;
  const last = readings.get(temporal);
  const best = last && last.offset > offset && takenAt - last.takenAt < READING_LASTS_MS ? last : { offset, takenAt };
  readings.set(temporal, best);
  return () => best.offset + performance.now();
}
