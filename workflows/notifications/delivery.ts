import { type ActivityOptions, proxyActivities, workflowInfo } from '@temporalio/workflow';
import type { Activities } from '../../activities';
import type { Sent } from '../../activities/notifications/send';
import { pushQueueOf } from '../../contract/names';
import { LONG_RETRY } from '../activity-options';
import { isName, refuseUnless, wholeNumber } from '../input-checks';

/** One activity sends this many at once, so the history grows by a few events for hundreds of devices. */
const MESSAGES_PER_RANGE = 250;
/** Far below Temporal's limit on pending activities, however large the audience. */
const RANGES_AT_ONCE = 20;
/** More ranges would not fit into one history. */
const isMessageCount = wholeNumber(0, 2_000_000);

/** Sends a batch's messages. One that has to be tried again goes on in a `redelivery` of its own. */
export async function delivery(batch: string, messages: number): Promise<Sent[]> {
  refuseUnless(isName(batch) && isMessageCount(messages), "a batch's id and the number of its messages");
  const results: Sent[] = [];
  let next = 0;
  async function sendRanges(): Promise<void> {
    while (next < messages) {
      const first = next;
      next = Math.min(first + MESSAGES_PER_RANGE, messages);
      results.push(
        await onPushQueue({ summary: `Send messages ${first + 1} to ${next}` }).sendMessages(batch, first, next),
      );
    }
  }
  await Promise.all(Array.from({ length: RANGES_AT_ONCE }, sendRanges));
  return results;
}

/** Tries one device for up to a day. */
export function redelivery(batch: string, number: number): Promise<string> {
  refuseUnless(isName(batch) && isMessageCount(number), "a batch's id and the number of one of its messages");
  return onPushQueue({ summary: 'Send the message again', retry: { maximumInterval: '1 hour' } }).resendMessage(
    batch,
    number,
  );
}

function onPushQueue(options: ActivityOptions): Activities {
  return proxyActivities<Activities>({ ...LONG_RETRY, taskQueue: pushQueueOf(workflowInfo().taskQueue), ...options });
}
