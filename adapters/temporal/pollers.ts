import type { Client } from '@temporalio/client';
import { briefly } from './run-search';

const WORKFLOW_TASKS = 1;
/** A worker's long poll lasts a minute, so an idle one shows up no more often than that. */
export const POLL_CYCLE_MS = 75_000;

/** When a worker last polled the task queue for workflow tasks, in milliseconds. 0 if Temporal remembers none. */
export async function lastPollOf(temporal: Client, name: string): Promise<number> {
  const request = { namespace: temporal.options.namespace, taskQueue: { name }, taskQueueType: WORKFLOW_TASKS };
  const { pollers } = await briefly(temporal, () => temporal.workflowService.describeTaskQueue(request));
  return Math.max(
    0,
    ...pollers.map(({ lastAccessTime: at }) => Number(at?.seconds ?? 0) * 1000 + (at?.nanos ?? 0) / 1e6),
  );
}

/** Whether workflow tasks are waiting for a worker. Nothing if the server is too old to say. */
export async function hasBacklog(temporal: Client, name: string): Promise<boolean | undefined> {
  const { namespace } = temporal.options;
  const request = { namespace, taskQueue: { name }, taskQueueType: WORKFLOW_TASKS, reportStats: true };
  const { stats } = await briefly(temporal, () => temporal.workflowService.describeTaskQueue(request));
  return stats ? Number(stats.approximateBacklogCount ?? 0) > 0 : undefined;
}
