import { ApplicationFailure, activityInfo, log, metricMeter } from '@temporalio/activity';
import { postToWebhook, WebhookError } from '../../adapters/webhook';
import { type Alert, mainQueueOfAlerts } from '../../contract/alerts';
import type { Dependencies } from '../dependencies';
import { readSavedState, saveState } from './saved-state';
import { requireWebhook } from './webhook-url';

/** The least keeps a `Retry-After: 0` from causing a busy loop. The most lets a changed URL take effect soon. */
const RETRY_AFTER_MS = { least: 1_000, most: 300_000 };

export async function sendAlert(dependencies: Dependencies, { message, state }: Alert): Promise<void> {
  const { store } = dependencies;
  const webhook = await requireWebhook(dependencies);
  // A Reset, or an attempt whose completion was lost, brings a message here that has been sent.
  if (((await readSavedState(store))?.revision ?? 0) >= state.revision) return;

  const attempts = metricMeter
    .withTags({ taskQueue: mainQueueOfAlerts(activityInfo().taskQueue) })
    .createCounter('pilcrow_alert_messages', undefined, 'Attempts to send an alert');
  try {
    await postToWebhook(webhook, message);
  } catch (error) {
    if (!(error instanceof WebhookError)) throw error;
    attempts.add(1, { outcome: 'failed' });
    log.error('An alert was not delivered, and will be sent again', { reason: error.message });
    const { least, most } = RETRY_AFTER_MS;
    const nextRetryDelay = error.retryAfterMs ? Math.min(Math.max(error.retryAfterMs, least), most) : undefined;
    throw ApplicationFailure.create({ type: 'webhook-failed', message: error.message, nextRetryDelay });
  }
  attempts.add(1, { outcome: 'delivered' });
  log.info('An alert was delivered', { groups: message.groups.map(({ ids: _, ...group }) => group) });
  await saveState(store, state);
}
