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
import { delivery } from './delivery';

export interface NotificationInput {
  section: string;
  /** When the changes that an earlier run was told of are to be sent. */
  dueAt?: number;
  /** Continue as new beyond this many events. */
  historyLimit?: number;
}

const IDLE = '10 minutes';

const { prepareBatch } = proxyActivities<Activities>({
  ...LONG_RETRY,
  summary: 'Collect the changes and write the messages',
});

/**
 * Gathers a section's changes for a while and then announces them together. The changes themselves wait in the store
 * and signals only wake this up, so none can be lost between two runs or counted twice.
 */
export async function notification({ section, dueAt, historyLimit = 1_000 }: NotificationInput): Promise<void> {
  const isHistoryLong = (): boolean =>
    workflowInfo().continueAsNewSuggested || workflowInfo().historyLength > historyLimit;
  const onChanged = (delayMs?: number): void => {
    dueAt ??= Date.now() + (typeof delayMs === 'number' ? delayMs : 0);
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
