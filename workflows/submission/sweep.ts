import { proxyActivities } from '@temporalio/workflow';
import type { Activities } from '../../activities';
import type { Swept } from '../../activities/submission/sweep';
import { LONG_RETRY } from '../activity-options';

const activities = proxyActivities<Activities>({
  ...LONG_RETRY,
  summary: 'Remove what expired submissions no longer need',
});

/** Started daily by a Schedule. */
export function sweep(minAgeMs?: number): Promise<Swept> {
  return activities.sweep(minAgeMs);
}
