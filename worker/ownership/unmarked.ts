// 0.1.0 left no mark in its stores, so their owner is inferred from what Temporal knows of the submissions in them.
import { dirname } from 'node:path';
import { type Client, ScheduleNotFoundError, WorkflowNotFoundError } from '@temporalio/client';
import { GRPC, hasGrpcStatus } from '../../adapters/temporal/connect';
import { belongsTo, type Installation } from '../../adapters/temporal/installation';
import { singletonIdOf } from '../../contract/names';
import type { Inspection } from './inspect';

const REQUEST_DEADLINE_MS = 15_000;

/**
 * Why an unmarked store is not to be adopted, if it is not. A worker adopts one unless it is plainly another's.
 * `pilcrow dev` is often started with a real installation's settings, so it adopts only one that is plainly its own.
 */
export async function reasonNotToAdopt(
  temporal: Client,
  ours: Installation,
  store: Inspection,
): Promise<string | undefined> {
  if (store.state === 'new') return undefined;
  const { namespace } = ours;
  const here = store.submissions.filter((submission) => submission.namespace === namespace);
  const queues = await Promise.all(here.map(({ workflowId }) => taskQueueOf(temporal, workflowId)));
  const hasOurs = queues.includes(ours.taskQueue);
  const otherQueue = queues.find((queue) => queue !== undefined && queue !== ours.taskQueue);
  const otherNamespace = store.submissions.find((submission) => submission.namespace !== namespace)?.namespace;
  const ofOtherNamespace = otherNamespace && `holds submissions of the namespace "${otherNamespace}"`;

  if (!ours.devFolder) {
    if (hasOurs) return undefined;
    if (otherQueue) return belongsTo({ ...ours, taskQueue: otherQueue });
    return here.length === 0 ? ofOtherNamespace : undefined;
  }

  if (ofOtherNamespace) return ofOtherNamespace;
  const expiredBefore = Date.now() - (await retentionOf(temporal));
  const stranger = here.find(({ storedAt }, index) => queues[index] === undefined && storedAt > expiredBefore);
  if (stranger) return `holds "${stranger.workflowId}", which is a submission of another installation's Temporal`;
  if (queues.some(Boolean)) return undefined;
  if (liesInDevFolder(ours, store) && (store.state === 'blank' || (await hasHadWorker(temporal, ours))))
    return undefined;
  return 'has no mark of its owner, and may be that of a real installation';
}

export function liesInDevFolder({ devFolder }: Installation, { location }: Inspection): boolean {
  return dirname(location) === devFolder;
}

async function taskQueueOf(temporal: Client, workflowId: string): Promise<string | undefined> {
  if (!workflowId) return undefined;
  try {
    return (await withDeadline(temporal, () => temporal.workflow.getHandle(workflowId).describe())).taskQueue;
  } catch (error) {
    if (error instanceof WorkflowNotFoundError || hasGrpcStatus(error, GRPC.invalidArgument)) return undefined;
    throw error;
  }
}

async function retentionOf(temporal: Client): Promise<number> {
  const { namespace } = temporal.options;
  const { config } = await withDeadline(temporal, () => temporal.workflowService.describeNamespace({ namespace }));
  return Number(config?.workflowExecutionRetentionTtl?.seconds ?? 0) * 1000;
}

/** Every worker creates the sweep's Schedule. Temporal's file proves less: a start that was refused leaves one too. */
async function hasHadWorker(temporal: Client, { taskQueue }: Installation): Promise<boolean> {
  try {
    await withDeadline(temporal, () =>
      temporal.schedule.getHandle(singletonIdOf('sweep', taskQueue, 'daily')).describe(),
    );
    return true;
  } catch (error) {
    if (error instanceof ScheduleNotFoundError) return false;
    throw error;
  }
}

function withDeadline<T>(temporal: Client, request: () => Promise<T>): Promise<T> {
  return temporal.withDeadline(Date.now() + REQUEST_DEADLINE_MS, request);
}
