import { proxyActivities } from '@temporalio/workflow';
import type { Activities } from '../../activities';
import type { Swept } from '../../activities/submission/sweep';
import { LONG_RETRY } from '../activity-options';
import { duration, refuseUnless } from '../input-checks';

const activities = proxyActivities<Activities>({
  ...LONG_RETRY,
  summary: 'Remove what expired submissions no longer need',
});

/** Started daily by a Schedule. */
export function sweep(minAgeMs?: number): Promise<Swept> {
  refuseUnless(minAgeMs == null || duration()(minAgeMs), 'absent, or an age in whole milliseconds');
  return activities.sweep(minAgeMs);
}
