import type { ActivityOptions } from '@temporalio/workflow';
import type { Settings } from '../activities/submission/read-settings';
import { summaryOf } from './markdown';

export type Patience = Pick<Settings, 'retryForMs' | 'maxRetryIntervalMs' | 'settleTimeMs'>;

/** For work that no caller's settings govern: it waits out a day's outage. */
export const PATIENT = {
  scheduleToCloseTimeout: '1 day',
  heartbeatTimeout: '15 seconds',
  retry: { maximumInterval: '1 minute' },
} satisfies ActivityOptions;

/**
 * An attempt has no time limit of its own, since an upload may take hours: each request to ELO has one, and a worker
 * that dies stops heartbeating. An activity ends the retries early by marking its failure as non-retryable.
 */
export function stepOptions(
  { retryForMs, maxRetryIntervalMs }: Omit<Patience, 'settleTimeMs'>,
  summary: string,
): ActivityOptions {
  return {
    summary: summaryOf(summary),
    scheduleToCloseTimeout: retryForMs,
    heartbeatTimeout: PATIENT.heartbeatTimeout,
    retry: { initialInterval: Math.min(1_000, maxRetryIntervalMs), maximumInterval: maxRetryIntervalMs },
    // So that the report of a cancelled run knows how the step under way ended.
    cancellationType: 'WAIT_CANCELLATION_COMPLETED',
  };
}
