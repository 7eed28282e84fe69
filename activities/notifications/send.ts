import { ApplicationFailure, activityInfo, cancellationSignal, log, metricMeter } from '@temporalio/activity';
import { WorkflowExecutionAlreadyStartedError } from '@temporalio/client';
import { type PushOutcome, type PushSubscription, refitPayload } from '../../adapters/push';
import type { UnsentMessage } from '../../adapters/store';
import { mainQueueOf } from '../../contract/names';
import { permanentFailure } from '../attempt';
import type { Dependencies } from '../dependencies';

export interface Sent {
  counts: Record<PushOutcome['outcome'], number>;
  /** Why push services refused, each reason once. */
  refusals: string[];
}

const FIRST_RETRY_MS = 1_000;
const REFUSALS_REPORTED = 10;

/**
 * The first try for a range of messages, all at once, so that none waits for a slow device. A message leaves the store
 * as soon as it is settled, so a second attempt of this activity resends to nobody who has it.
 */
export async function sendMessages(
  dependencies: Dependencies,
  batch: string,
  first: number,
  end: number,
): Promise<Sent> {
  const messages = (await dependencies.store.messages.unsent(batch, first, end)).filter(
    ({ isDeferred }) => !isDeferred,
  );
  const counts = { delivered: 0, gone: 0, retry: 0, refused: 0 };
  const refusals = new Set<string>();
  const sends = messages.map(async (message) => {
    const result = await send(dependencies, batch, message);
    if (result.outcome === 'retry') await defer(dependencies, batch, message, result.retryAfterMs ?? FIRST_RETRY_MS);
    if (result.outcome === 'refused') refusals.add(result.message);
    counts[result.outcome]++;
  });
  // Even if one fails, the others end before the next attempt can begin.
  await Promise.allSettled(sends);
  await Promise.all(sends);
  return { counts, refusals: [...refusals].slice(0, REFUSALS_REPORTED) };
}

/** One more try for one device. Temporal repeats it, after the pause that the push service asks for. */
export async function resendMessage(dependencies: Dependencies, batch: string, number: number): Promise<string> {
  const [message] = await dependencies.store.messages.unsent(batch, number, number + 1);
  if (!message) return 'no longer wanted';
  const result = await send(dependencies, batch, message);
  if (result.outcome === 'refused') throw permanentFailure('push-refused', result.message);
  if (result.outcome !== 'retry') return result.outcome;
  throw ApplicationFailure.create({
    type: 'push-unavailable',
    message: result.message,
    nextRetryDelay: result.retryAfterMs || undefined,
  });
}

async function send({ push, store }: Dependencies, batch: string, message: UnsentMessage): Promise<PushOutcome> {
  const { number, device, subscription, payload } = message;
  const result: PushOutcome = (await (
    await push()
  )?.sender.send(subscription as PushSubscription, refitPayload(payload), cancellationSignal())) ?? {
    outcome: 'refused',
    message: 'Push notifications have been turned off.',
  };
  metricMeter
    .createCounter('pilcrow_push_messages', undefined, 'Attempts to send a push message')
    .add(1, { outcome: result.outcome });
  if (result.outcome === 'refused') log.warn('A push message was refused', { device, reason: result.message });
  if (result.outcome === 'gone') await store.subscriptions.removeDevice(device);
  if (result.outcome !== 'retry') await store.messages.remove(batch, number);
  return result;
}

/** Started from here rather than from the workflow, which would first have to wait for the range's slowest device. */
async function defer(
  { temporal, store }: Dependencies,
  batch: string,
  { number }: UnsentMessage,
  startDelay: number,
): Promise<void> {
  const options = {
    workflowId: `redelivery/${batch}/${number}`,
    taskQueue: mainQueueOf(activityInfo().taskQueue),
    args: [batch, number],
    startDelay,
  };
  await temporal.workflow.start('redelivery', options).catch((error) => {
    if (!(error instanceof WorkflowExecutionAlreadyStartedError)) throw error;
  });
  await store.messages.defer(batch, number);
}
