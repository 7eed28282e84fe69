import {
  type ActivityOptions,
  continueAsNew,
  isCancellation,
  proxyActivities,
  setCurrentDetails,
  sleep,
  workflowInfo,
} from '@temporalio/workflow';
import type { Activities } from '../../activities';
import { type Alert, type AlertState, alertsQueueOf, alertsWorkflowIdOf, WEBHOOK_REMOVED } from '../../contract/alerts';
import { LONG_RETRY } from '../activity-options';
import { applicationFailureIn, findingOf } from '../failures';
import { fitsPayload, isInstant, isText, listOf, objectWith, oneOf, optional, refuseUnless } from '../input-checks';
import { escapeMarkdown } from '../markdown';

/** About fifteen messages. */
const HISTORY_LIMIT = 200;

const isState = objectWith({
  revision: isInstant,
  causes: listOf(
    objectWith({
      status: oneOf(['blocked', 'waiting', 'incomplete']),
      code: isText,
      steps: listOf(isText),
      ids: listOf(isText),
      hasMore: oneOf([true, false]),
      toldAt: isInstant,
      warned: optional(objectWith({ at: isInstant, until: isInstant })),
      goneAt: optional(isInstant),
    }),
  ),
});

/**
 * Tells an installation's webhook what holds submissions up, one message at a time. Every worker that has a webhook
 * keeps this running, and it ends when none has one.
 *
 * @param state what an earlier run has told
 */
export async function alerts(state: AlertState = { revision: 0, causes: [] }): Promise<void> {
  const { workflowId, taskQueue } = workflowInfo();
  refuseUnless(isState(state) && fitsPayload(state), 'absent, or the state of an earlier run');
  // A second one would send everything twice.
  refuseUnless(workflowId === alertsWorkflowIdOf(taskQueue), `for the workflow id ${alertsWorkflowIdOf(taskQueue)}`);

  let told = state;
  try {
    while (workflowInfo().historyLength < HISTORY_LIMIT && !workflowInfo().continueAsNewSuggested) {
      setCurrentDetails(detailsOf(told));
      // This polls by Temporal's retries, which add nothing to the history. It returns only when there is news.
      const alert = await onAlertsQueue('Watch for news', {
        backoffCoefficient: 1,
        initialInterval: '5 seconds',
      }).awaitAlert(told);
      await deliver(alert);
      told = alert.state;
    }
  } catch (error) {
    if (isRemoved(error)) return;
    throw error;
  }
  await continueAsNew<typeof alerts>(told);
}

/** A workflow cannot see an activity's attempts. So the first is made alone, to show its failure in the details. */
async function deliver(alert: Alert): Promise<void> {
  try {
    await onAlertsQueue('Send the message', { maximumAttempts: 1 }).sendAlert(alert);
  } catch (error) {
    if (isCancellation(error) || isRemoved(error)) throw error;
    const failure = applicationFailureIn(error);
    const reason = failure ? findingOf(error).message : 'The worker did not finish the attempt.';
    setCurrentDetails(
      `**A message has been undelivered since ${new Date().toISOString()}.** ${escapeMarkdown(reason)}\n\n` +
        'It is sent again until the webhook takes it. Pending Activities has the latest attempt.',
    );
    await sleep(failure?.nextRetryDelay ?? '1 second', { summary: 'The message was not delivered' });
    await onAlertsQueue('Send the message again', LONG_RETRY.retry).sendAlert(alert);
  }
}

/** A queue of their own, because in an outage submissions fill every slot of the main one. The retries have no end. */
function onAlertsQueue(summary: string, retry: ActivityOptions['retry']): Activities {
  return proxyActivities<Activities>({
    summary,
    retry,
    taskQueue: alertsQueueOf(workflowInfo().taskQueue),
    startToCloseTimeout: '10 minutes',
    heartbeatTimeout: LONG_RETRY.heartbeatTimeout,
  });
}

function isRemoved(error: unknown): boolean {
  return applicationFailureIn(error)?.type === WEBHOOK_REMOVED;
}

function detailsOf({ revision, causes }: AlertState): string {
  const lines = causes.map(
    ({ status, steps, code }) => `- ${escapeMarkdown(`${status} at ${steps.join(', ')}: ${code}`)}`,
  );
  return [
    '**Watching.** Each attempt of the pending activity is one check, and "nothing-new" is its usual answer.',
    revision > 0 && `The last message was written at ${new Date(revision).toISOString()}.`,
    lines.length > 0 && `Told, and not yet ended:\n\n${lines.join('\n')}`,
  ]
    .filter(Boolean)
    .join('\n\n');
}
