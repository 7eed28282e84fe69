import { proxyActivities } from '@temporalio/workflow';

const { empty } = proxyActivities<{ empty(): Promise<void> }>({ startToCloseTimeout: '1 minute' });

/** The baseline: Temporal's own cost for this many empty activities in a row. */
export async function floor(activities: number): Promise<void> {
  for (let done = 0; done < activities; done++) await empty();
}
