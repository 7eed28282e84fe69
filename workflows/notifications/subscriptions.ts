// These are workflows so that a caller needs Temporal and nothing else.
import { ApplicationFailure, proxyActivities } from '@temporalio/workflow';
import type { Activities } from '../../activities';
import { REFUSAL } from '../../contract/names';
import { checkSize, MalformedSubmission } from '../../contract/read-submission';
import type { SubscriptionRequest, SubscriptionResult } from '../../contract/subscriptions';
import { refuseUnless } from '../input-checks';

const { addSubscription, removeSubscription, readPublicKey } = proxyActivities<Activities>({
  startToCloseTimeout: '15 seconds',
  scheduleToCloseTimeout: '1 minute',
});

export async function subscribe(request: unknown): Promise<SubscriptionResult> {
  return addSubscription(withinLimits(request));
}

export async function unsubscribe(request: unknown): Promise<SubscriptionResult> {
  return removeSubscription(withinLimits(request));
}

export function publicKey(): Promise<string> {
  return readPublicKey();
}

/** Only what would break the workflow is checked here; the activities check the members. */
function withinLimits(request: unknown): SubscriptionRequest {
  // Bytes are what is left of broken JSON. Measuring them as JSON would take seconds.
  refuseUnless(!ArrayBuffer.isView(request), 'a JSON object');
  try {
    checkSize(request);
    return Object(request);
  } catch (error) {
    throw error instanceof MalformedSubmission ? ApplicationFailure.nonRetryable(error.message, REFUSAL) : error;
  }
}
