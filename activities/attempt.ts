import { ApplicationFailure, activityInfo, cancellationSignal, heartbeat } from '@temporalio/activity';
import { BlobError } from '../adapters/blobs/types';
import { EloError } from '../adapters/elo';
import { GeocoderError } from '../adapters/geocoder';
import { REJECTION } from '../contract/names';
import type { HeartbeatDetails } from '../contract/plan';
import { ExpressionError } from '../expressions/errors';
import { Rejection } from '../planning/findings';
import { WorkerBusyError } from '../planning/match-patterns';

const HEARTBEAT_MS = 2_000;

/**
 * Runs one attempt of an activity. It heartbeats, so that Temporal notices a dead worker and can cancel a live one, and
 * it tells Temporal which failures are worth another attempt. The retrying itself is Temporal's.
 */
export async function runAttempt<T>(maxAttempts: number, work: () => Promise<T>): Promise<T> {
  const details: HeartbeatDetails = { unspecificFailures: 0, ...activityInfo().heartbeatDetails };
  const heartbeats = setInterval(() => heartbeat(details), HEARTBEAT_MS);
  try {
    return await work();
  } catch (error) {
    cancellationSignal().throwIfAborted();
    if (error instanceof ApplicationFailure) throw error;
    if (error instanceof Rejection) throw ApplicationFailure.nonRetryable(error.message, REJECTION, error.findings);

    const { kind, code } = classify(error);
    const message = messageOf(error);
    if (kind === 'unspecific') details.unspecificFailures++;
    if (kind !== 'permanent') heartbeat({ ...details, lastFailure: { code, message } } satisfies HeartbeatDetails);
    throw ApplicationFailure.create({
      type: code,
      message,
      nonRetryable: kind === 'permanent' || (kind === 'unspecific' && details.unspecificFailures >= maxAttempts),
      cause: code === 'worker-error' ? (error as Error) : undefined,
    });
  } finally {
    clearInterval(heartbeats);
  }
}

/** A failure that only a person can mend. */
export function permanentFailure(code: string, message: string): ApplicationFailure {
  return ApplicationFailure.nonRetryable(message, code);
}

function classify(error: unknown): Pick<EloError, 'kind' | 'code'> {
  if (error instanceof EloError) return error;
  if (error instanceof WorkerBusyError) return { kind: 'unavailable', code: 'worker-busy' };
  if (error instanceof BlobError) return { kind: 'permanent', code: error.code };
  if (error instanceof ExpressionError) return { kind: 'permanent', code: 'expression-failed' };
  if (error instanceof GeocoderError)
    return { kind: error.transient ? 'unavailable' : 'permanent', code: 'geocoder-failed' };
  const isDefect = [TypeError, RangeError, ReferenceError, SyntaxError].some((type) => error instanceof type);
  // What is left comes from the database or the blob store, whose outages are waited out like ELO's.
  return isDefect ? { kind: 'unspecific', code: 'worker-error' } : { kind: 'unavailable', code: 'storage-unavailable' };
}

function messageOf(error: unknown): string {
  const { message, code } = error as NodeJS.ErrnoException;
  return message || code || String(error);
}
