import {
  ApplicationFailure,
  CancellationScope,
  condition,
  continueAsNew,
  getExternalWorkflowHandle,
  isCancellation,
  proxyActivities,
  setCurrentDetails,
  setHandler,
  workflowInfo,
} from '@temporalio/workflow';
import type { Activities } from '../../activities';
import { REFUSAL, submissionIdOf } from '../../contract/names';
import {
  enqueueSignal,
  isTicket,
  type QueueState,
  releaseSignal,
  type Ticket,
  turnSignal,
} from '../../contract/object-queue';
import { escapeMarkdown } from '../markdown';

/** Keeps the input of the next run far below Temporal's limit. A submission that finds no room asks again later. */
const MAX_WAITING = 1_000;
const MAX_EVENTS = 1_000;
/** Most turns are over sooner, and then cost no activity. */
const WATCH_AFTER = '3 seconds';

const { awaitHolderGone } = proxyActivities<Activities>({
  summary: 'Watch whether the holder is still running',
  startToCloseTimeout: '15 seconds',
  retry: { maximumInterval: '5 seconds' },
});

/**
 * Gives one object to one submission at a time, the earliest accepted first, and ends when nobody waits. A turn has no
 * time limit, because a timeout could free the object under a running write.
 */
export async function objectQueue(input: QueueState): Promise<void> {
  let { holder, waiting = [], settlesAt = 0 } = input ?? {};
  if (
    !Number.isSafeInteger(settlesAt) ||
    settlesAt > Date.now() + 2 ** 31 ||
    !Array.isArray(waiting) ||
    ![...waiting, holder ?? waiting[0]].every(isTicket)
  ) {
    throw ApplicationFailure.nonRetryable('Only a submission starts the queue of an object.', REFUSAL);
  }
  let mustTellHolder = false;
  const isHistoryLong = (): boolean =>
    workflowInfo().historyLength > MAX_EVENTS || workflowInfo().continueAsNewSuggested;
  const endTurn = (isUnsettled: boolean): void => {
    if (isUnsettled) settlesAt = Math.max(settlesAt, Date.now() + (holder?.settleTimeMs ?? 0));
    holder = undefined;
  };

  setHandler(
    enqueueSignal,
    (ticket) => {
      if (!isTicket(ticket)) return;
      const { id, workflowId, runId, acceptedAt, settleTimeMs } = ticket;
      // A ticket comes twice when its sender got no reply, or has waited long and makes sure that it is still here.
      if (id === holder?.id) mustTellHolder = true;
      else
        waiting = [...waiting.filter((other) => other.id !== id), { id, workflowId, runId, acceptedAt, settleTimeMs }]
          .sort((a, b) => a.acceptedAt - b.acceptedAt || (a.workflowId < b.workflowId ? -1 : 1))
          .slice(0, MAX_WAITING);
    },
    { description: 'For submissions only: join the queue' },
  );
  setHandler(
    releaseSignal,
    (id, isUnsettled) => {
      if (holder && id === holder.id) endTurn(isUnsettled === true);
      else waiting = waiting.filter((ticket) => ticket.id !== id);
    },
    { description: 'For submissions only: leave the queue' },
  );

  for (;;) {
    if (!holder && waiting.length === 0 && settlesAt > Date.now()) {
      // The object's lease protects a late write from today's submissions. Those of 0.1.0 respect only this workflow's id.
      const summary = 'Keep the object until a late write can no longer land';
      await condition(() => waiting.length > 0, settlesAt - Date.now(), { summary });
    }
    if (!holder) {
      holder = waiting.shift();
      mustTellHolder = true;
    }
    const ticket = holder;
    if (!ticket) return;
    setCurrentDetails(`Reserved by ${escapeMarkdown(submissionIdOf(ticket.workflowId))}`);

    const hasNews = (): boolean => holder !== ticket || mustTellHolder || isHistoryLong();
    if (mustTellHolder) {
      mustTellHolder = false;
      if (!(await tell(ticket)) && holder === ticket) endTurn(false);
    } else if (isHistoryLong()) {
      await continueAsNew<typeof objectQueue>({ holder, waiting, settlesAt });
    } else if ((await isGoneBefore(hasNews, ticket)) && holder === ticket) {
      endTurn(true);
    }
  }
}

/** False if the submission has ended while it waited. */
function tell({ id, workflowId }: Ticket): Promise<boolean> {
  return getExternalWorkflowHandle(workflowId)
    .signal(turnSignal, id)
    .then(
      () => true,
      (error) => {
        if (isCancellation(error)) throw error;
        return false;
      },
    );
}

/** Waits for news, or for the holder to be terminated, reset or blocked without having released the object. */
async function isGoneBefore(hasNews: () => boolean, ticket: Ticket): Promise<boolean> {
  if (await condition(hasNews, WATCH_AFTER)) return false;
  let isGone = false;
  const watching = new CancellationScope();
  // A holder that cannot even be asked for counts as gone. The object's lease still protects its write.
  watching
    .run(() => awaitHolderGone(ticket))
    .catch(() => undefined)
    .then(() => {
      isGone = true;
    });
  await condition(() => isGone || hasNews());
  watching.cancel();
  return isGone;
}
