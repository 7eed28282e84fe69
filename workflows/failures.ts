import { ApplicationFailure, TemporalFailure, TimeoutFailure } from '@temporalio/workflow';
import type { HeartbeatDetails } from '../contract/plan';
import type { Finding } from '../contract/report';

/** What an activity itself threw, below the failures that Temporal wraps around it. */
export function applicationFailureIn(error: unknown): ApplicationFailure | undefined {
  return causesOf(error).find((cause) => cause instanceof ApplicationFailure);
}

/** Anything but a Temporal failure is a defect here. It fails the workflow task, which a corrected worker repeats. */
export function findingOf(error: unknown): Finding {
  if (!(error instanceof TemporalFailure)) throw error;
  const failure = applicationFailureIn(error);
  if (failure) return { code: failure.type ?? 'error', message: failure.message };
  const timeout = causesOf(error).find((cause) => cause instanceof TimeoutFailure);
  if (timeout) {
    const message = 'No worker finished the step within submissions.retryFor.';
    return (
      (timeout.lastHeartbeatDetails as HeartbeatDetails | undefined)?.lastFailure ?? { code: 'timed-out', message }
    );
  }
  return { code: 'interrupted', message: `The step was interrupted: ${causesOf(error).at(-1)?.message}` };
}

/** Whether another attempt could have gone differently. Once a run is cancelled, Temporal makes none. */
export function isInconclusive(error: unknown): boolean {
  return error instanceof TemporalFailure && !applicationFailureIn(error)?.nonRetryable;
}

function causesOf(error: unknown): TemporalFailure[] {
  return error instanceof TemporalFailure ? [error, ...causesOf(error.cause)] : [];
}
