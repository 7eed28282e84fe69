import type { ActivityInterceptors } from '@temporalio/worker';
import { type NativeConnection, Worker, type WorkerOptions } from '@temporalio/worker';
import type { Activities } from '../activities';
import { failureConverterFile, workflowBundle } from '../adapters/package-files';
import { dataConverterFor } from '../adapters/temporal/encryption';
import type { TemporalSettings } from '../adapters/temporal/settings';
import { alertsQueueOf } from '../contract/alerts';
import { pushQueueOf, submissionIdOf } from '../contract/names';
import type { StepScope } from '../contract/plan';
import { countEloFailures } from './elo-failures';

/** Sending is nothing but waiting, so its slots are cheap. */
const PUSH_SLOTS = 1_000;

/**
 * Push messages and alerts each have a queue of their own. So a push service that hangs takes no slot from a submission,
 * and the submissions of an outage take none from the alert about it.
 */
export async function createWorkers(
  connection: NativeConnection,
  { namespace, taskQueue, encryptionKeys }: TemporalSettings,
  { sendMessages, resendMessage, awaitAlert, sendAlert, ...activities }: Activities,
  shutdownGraceMs: number,
): Promise<Worker[]> {
  const common: Omit<WorkerOptions, 'taskQueue'> = {
    connection,
    namespace,
    dataConverter: dataConverterFor(encryptionKeys) ?? { failureConverterPath: failureConverterFile(false) },
    interceptors: { activity: [submissionIdInLogs, countEloFailures] },
    shutdownGraceTime: shutdownGraceMs,
    // An activity hears of its cancellation only in the answer to a heartbeat.
    maxHeartbeatThrottleInterval: '2 seconds',
  };
  const main = await Worker.create({
    ...common,
    taskQueue,
    activities,
    workflowBundle: { codePath: workflowBundle(encryptionKeys.length > 0) },
    // How long a workflow waits for the worker that has it in memory, which may have died.
    stickyQueueScheduleToStartTimeout: '3 seconds',
  });
  const push = await Worker.create({
    ...common,
    taskQueue: pushQueueOf(taskQueue),
    activities: { sendMessages, resendMessage },
    maxConcurrentActivityTaskExecutions: PUSH_SLOTS,
  });
  // It runs without a webhook too, to tell the workflow that the webhook has been removed.
  const alerts = await Worker.create({
    ...common,
    taskQueue: alertsQueueOf(taskQueue),
    activities: { awaitAlert, sendAlert },
    maxConcurrentActivityTaskPolls: 1,
  });
  return [main, push, alerts];
}

/** Takes the submission's id from a step's first argument, because the id of a `sord` workflow does not have it. */
function submissionIdInLogs(): ActivityInterceptors {
  let submissionId: string | undefined;
  return {
    inbound: {
      execute(input, next) {
        const workflowId = (input.args[0] as Partial<StepScope> | undefined)?.history?.workflowId;
        submissionId = typeof workflowId === 'string' ? submissionIdOf(workflowId) : undefined;
        return next(input);
      },
    },
    outbound: {
      getLogAttributes: (attributes, next) => next(submissionId ? { ...attributes, submissionId } : attributes),
    },
  };
}
