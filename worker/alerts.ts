import type { Client } from '@temporalio/client';
import type { Logger } from 'pino';
import { ALERTS_WORKFLOW, alertsWorkflowIdOf } from '../contract/alerts';
import type { LiveConfig } from './live-config';
import { repeat } from './repeat';

const CHECK_EVERY_MS = 15_000;

/**
 * Starts the installation's `alerts` workflow while there is a webhook, also after an operator has ended it. Temporal
 * runs one workflow for each id, however many workers ask. Returns a function that ends this.
 */
export function keepAlerting(
  temporal: Client,
  taskQueue: string,
  config: LiveConfig,
  logger: Logger,
): () => Promise<void> {
  const { runNow, stop } = repeat(temporal, CHECK_EVERY_MS, {
    async work() {
      if (!config.current().alerts.webhook) return;
      const workflowId = alertsWorkflowIdOf(taskQueue);
      await temporal.workflow.start(ALERTS_WORKFLOW, {
        workflowId,
        taskQueue,
        workflowIdConflictPolicy: 'USE_EXISTING',
      });
    },
    onFailure(error, isFirst) {
      if (isFirst) logger.error({ error }, 'The workflow that sends alerts could not be started');
    },
  });
  config.onChange(runNow);
  return stop;
}
