import { inspect } from 'node:util';
import { ApplicationFailure, activityInfo, cancellationSignal, heartbeat } from '@temporalio/activity';
import { BlobError, BlobStoreError } from '../adapters/blobs/types';
import { EloError } from '../adapters/elo';
import { GeocoderError } from '../adapters/geocoder';
import { StoreError } from '../adapters/store';
import { isTemporalOutage } from '../adapters/temporal/connect';
import { ForeignStoreError } from '../adapters/temporal/installation';
import { REJECTION } from '../contract/names';
import type { HeartbeatDetails } from '../contract/plan';
import { ExpressionError } from '../expressions/errors';
import { Rejection } from '../planning/findings';
import { WorkerBusyError } from '../planning/match-patterns';
import type { WaitNotifier } from './submission/wait-notifier';

const HEARTBEAT_MS = 2_000;
const WORKER_ERROR = 'worker-error';

/**
 * Runs one attempt of an activity. It heartbeats, so that Temporal notices a dead worker and can cancel a live one, and
 * it tells Temporal which failures are worth another attempt. The retrying itself is Temporal's.
 */
export async function runAttempt<T>(maxAttempts: number, work: () => Promise<T>, notifier?: WaitNotifier): Promise<T> {
  const details: HeartbeatDetails = { unspecificFailures: 0, ...activityInfo().heartbeatDetails };
  const heartbeats = setInterval(() => {
    heartbeat(details);
    notifier?.onHeartbeat(details);
  }, HEARTBEAT_MS);
  try {
    return await work();
  } catch (error) {
    cancellationSignal().throwIfAborted();
    if (error instanceof Rejection) throw ApplicationFailure.nonRetryable(error.message, REJECTION, error.findings);
    const failure = error instanceof ApplicationFailure ? error : failureOf(error, details, maxAttempts);
    if (failure.nonRetryable) throw failure;

    const lastFailure = { code: failure.type ?? 'error', message: failure.message };
    await notifier?.onFailure(details, lastFailure);
    heartbeat({ ...details, lastFailure } satisfies HeartbeatDetails);
    throw failure;
  } finally {
    clearInterval(heartbeats);
  }
}

/** Counts an unspecific failure in `details`. */
function failureOf(error: unknown, details: HeartbeatDetails, maxAttempts: number): ApplicationFailure {
  const { kind, code } = classify(error);
  if (kind === 'unspecific') details.unspecificFailures++;
  return ApplicationFailure.create({
    type: code,
    message: messageOf(toError(error)),
    nonRetryable: kind === 'permanent' || (kind === 'unspecific' && details.unspecificFailures >= maxAttempts),
    cause: code === WORKER_ERROR ? toError(error) : undefined,
  });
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
  if (error instanceof ForeignStoreError) return { kind: 'permanent', code: 'foreign-store' };
  if (error instanceof StoreError || error instanceof BlobStoreError)
    return { kind: 'unavailable', code: 'storage-unavailable' };
  if (isTemporalOutage(error)) return { kind: 'unavailable', code: 'temporal-unreachable' };
  return { kind: 'unspecific', code: WORKER_ERROR };
}

/** Anything can be thrown. */
function toError(thrown: unknown): Error {
  return thrown instanceof Error ? thrown : new Error(inspect(thrown, { depth: 1, maxStringLength: 500 }));
}

function messageOf(error: Error): string {
  return error.message || (error as NodeJS.ErrnoException).code || String(error);
}
