import { defineSignal, type SignalDefinition } from '@temporalio/workflow';

export const OBJECT_QUEUE_WORKFLOW = 'objectQueue';

/**
 * 0.1.0 writes an object in a workflow with this same id, and Temporal runs only one workflow for each id, so its runs
 * and today's exclude each other. The id leaves out the connection, because two connections may lead to one archive.
 */
export function objectWorkflowIdOf(guid: string): string {
  return `sord/${guid}`;
}

/** One request of a submission to have an object to itself. */
export interface Ticket {
  id: string;
  workflowId: string;
  runId: string;
  /** When Temporal accepted the submission, in milliseconds. The earliest goes first. */
  acceptedAt: number;
  settleTimeMs: number;
}

/** The input of `objectQueue`. Its holder knows already that it has the object. */
export interface QueueState {
  holder?: Ticket;
  waiting?: Ticket[];
  /** Until then a write of an earlier holder may still land. */
  settlesAt?: number;
}

export const enqueueSignal: SignalDefinition<[Ticket]> = defineSignal('enqueue');

/** Gives the object back, or leaves the queue. With `isUnsettled`, a write of the holder may still land. */
export const releaseSignal: SignalDefinition<[ticketId: string, isUnsettled?: boolean]> = defineSignal('release');

/** From the queue to the submission whose turn it is. */
export const turnSignal: SignalDefinition<[ticketId: string]> = defineSignal('turn');

export function isTicket(value: unknown): value is Ticket {
  const { id, workflowId, runId, acceptedAt, settleTimeMs } = (value ?? {}) as Record<string, unknown>;
  // Temporal refuses a workflow id of over 1,000 bytes, and a run id that is no UUID.
  const isId = (text: unknown): boolean => typeof text === 'string' && /^[^\p{Cc}\p{Cs}]{1,250}$/u.test(text);
  const isTime = (time: unknown): boolean => Number.isSafeInteger(time) && (time as number) >= 0;
  return (
    [id, workflowId, runId].every(isId) &&
    /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(String(runId)) &&
    isTime(acceptedAt) &&
    isTime(settleTimeMs) &&
    (settleTimeMs as number) < 2 ** 31
  );
}
