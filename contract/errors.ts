/** A flag, option or environment variable is wrong. The message names it and says what is expected. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}

export class TemporalUnreachableError extends Error {
  override readonly name = 'TemporalUnreachableError';

  constructor(address: string, cause: unknown) {
    const detail = (cause as { details?: string }).details || (cause as Error).message;
    super(`Temporal at ${address} is unreachable (${detail}). Start it with "pilcrow dev", or set TEMPORAL_ADDRESS.`, {
      cause,
    });
  }
}

/** The worker stopped without being asked to, or did not stop when it was. */
export class WorkerFailedError extends Error {
  override readonly name = 'WorkerFailedError';
}
