import {
  condition,
  continueAsNew,
  proxyActivities,
  setHandler,
  startChild,
  uuid4,
  workflowInfo,
} from '@temporalio/workflow';
import type { Activities } from '../../activities';
import { changedSignal } from '../../contract/messages';
import { LONG_RETRY } from '../activity-options';
import { duration, isInstant, isName, objectWith, optional, refuseUnless, wholeNumber } from '../input-checks';
import { delivery } from './delivery';

export interface NotificationInput {
  section: string;
  /** When the changes that an earlier run was told of are to be sent. */
  dueAt?: number;
  /** Continue as new beyond this many events. */
  historyLimit?: number;
}

const IDLE = '10 minutes';
/** A run has a few events from its start, so with a lower limit it would do nothing but continue as new. */
const LEAST_HISTORY_LIMIT = 10;

const isInput = objectWith({
  section: isName,
  dueAt: optional(isInstant),
  historyLimit: optional(wholeNumber(LEAST_HISTORY_LIMIT)),
});
const isDelay = duration();

const { prepareBatch } = proxyActivities<Activities>({
  ...LONG_RETRY,
  summary: 'Collect the changes and write the messages',
});

/**
 * Gathers a section's changes for a while and then announces them together. The changes themselves wait in the store
 * and signals only wake this up, so none can be lost between two runs or counted twice.
 */
export async function notification(input: NotificationInput): Promise<void> {
  refuseUnless(isInput(input), '{"section": "<the name of a section>"}');
  const { section, historyLimit = 1_000 } = input;
  let { dueAt } = input;
  const isHistoryLong = (): boolean =>
    workflowInfo().continueAsNewSuggested || workflowInfo().historyLength > historyLimit;
  const onChanged = (delayMs = 0): void => {
    dueAt ??= Date.now() + (isDelay(delayMs) ? delayMs : 0);
  };
  setHandler(changedSignal, onChanged, {
    description: 'Send what has changed, after a delay in ms',
  });

  for (;;) {
    await condition(() => dueAt !== undefined, IDLE, { summary: 'Idle' });
    if (dueAt === undefined) return;
    await condition(isHistoryLong, Math.max(dueAt - Date.now(), 1), { summary: 'Gathering changes' });

    if (Date.now() >= dueAt || !isHistoryLong()) {
      dueAt = undefined;
      const batch = uuid4();
      const { messages } = await prepareBatch(section, batch);
      // The delivery is not awaited, so that the next batch waits for no device.
      const options = { workflowId: `delivery/${batch}`, parentClosePolicy: 'ABANDON' } as const;
      if (messages > 0) await startChild(delivery, { ...options, args: [batch, messages] });
    }
    if (isHistoryLong()) await continueAsNew<typeof notification>({ section, dueAt, historyLimit });
  }
}
