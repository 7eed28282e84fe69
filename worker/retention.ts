import type { Client } from '@temporalio/client';
import { optionalTsToMs } from '@temporalio/common';
import ms from 'ms';
import type { Logger } from 'pino';
import { briefly } from '../adapters/temporal/run-search';

const ADVISED_DAYS = 30;

/** Temporal's own default is a day or three, after which an incomplete submission would vanish from every list. */
export async function warnOfShortRetention(temporal: Client, logger: Logger): Promise<void> {
  const { namespace } = temporal.options;
  const { config } = await briefly(temporal, () => temporal.workflowService.describeNamespace({ namespace }));
  const retentionMs = optionalTsToMs(config?.workflowExecutionRetentionTtl);
  if (!retentionMs || retentionMs >= ms(`${ADVISED_DAYS}d`)) return;
  logger.warn(
    `The namespace "${namespace}" has a retention of only ${ms(retentionMs, { long: true })}. After that a submission ` +
      'that has ended is in no list and cannot be retried. Raise it (on Temporal Cloud, in the settings of the namespace): ' +
      `temporal operator namespace update --namespace ${namespace} --retention ${ADVISED_DAYS}d`,
  );
}
