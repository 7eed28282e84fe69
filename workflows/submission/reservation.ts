import {
  ApplicationFailure,
  CancellationScope,
  condition,
  getExternalWorkflowHandle,
  proxyActivities,
  setHandler,
  uuid4,
} from '@temporalio/workflow';
import type { Activities } from '../../activities';
import { objectWorkflowIdOf, releaseSignal, turnSignal } from '../../contract/object-queue';
import type { RetrySettings } from '../../contract/plan';
import { stepOptions } from '../activity-options';
import { OBJECT_BUSY, type ShowCause } from './waiting';

/** How long to wait before asking again, in case the queue was terminated. The pause grows, which bounds the history. */
const ASK_AGAIN_MS = { shortest: 60_000, longest: 900_000 };

/** A submission's place in the queue of its object. */
export class Reservation {
  /** Set when a step ended without an answer from ELO, so that the queue lets a late write settle. */
  isUnsettled = false;
  private ticket?: { id: string; guid: string };

  get isHeld(): boolean {
    return this.ticket !== undefined;
  }

  /** Resolves when it is this submission's turn. Call `release` even if it fails. */
  async acquire(guid: string, submittedAt: string, settings: RetrySettings, showCause: ShowCause): Promise<void> {
    const id = uuid4();
    this.ticket = { id, guid };
    let isOurTurn = false;
    // The id keeps out the signal of an earlier turn, which a Reset delivers again.
    setHandler(
      turnSignal,
      (ticketId) => {
        isOurTurn ||= ticketId === id;
      },
      { description: "For the object's queue only" },
    );

    const { reserveObject } = proxyActivities<Activities>(stepOptions(settings, 'Reserve the object'));
    const request = {
      id,
      acceptedAt: Math.max(Date.parse(submittedAt), 0),
      settleTimeMs: Math.ceil(settings.settleTimeMs),
    };
    const since = Date.now();
    try {
      while (!(await reserveObject(guid, request))) {
        const waited = Date.now() - since;
        const pause = Math.min(
          Math.max(waited, ASK_AGAIN_MS.shortest),
          ASK_AGAIN_MS.longest,
          Math.max(settings.retryForMs - waited, 1),
        );
        if (await condition(() => isOurTurn, pause, { summary: 'Wait for the submissions ahead of this one' })) return;
        if (Date.now() - since >= settings.retryForMs) {
          throw ApplicationFailure.nonRetryable(
            'Other submissions kept the object busy for submissions.retryFor.',
            'sord-busy',
          );
        }
        showCause(OBJECT_BUSY);
      }
    } finally {
      // The Temporal UI offers operators every signal that has a handler.
      setHandler(turnSignal, undefined);
    }
  }

  async release(): Promise<void> {
    const { ticket, isUnsettled } = this;
    if (!ticket) return;
    this.ticket = undefined;
    this.isUnsettled = false;
    const queue = getExternalWorkflowHandle(objectWorkflowIdOf(ticket.guid));
    // After a Reset the queue may have ended long ago, and then there is nothing to release.
    await CancellationScope.nonCancellable(() => queue.signal(releaseSignal, ticket.id, isUnsettled)).catch(
      () => undefined,
    );
  }
}
