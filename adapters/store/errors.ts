import { adviceOn } from './postgres-advice';

/** The database cannot be opened or used. That may pass, so a step waits it out. The message names it and the cause. */
export class StoreError extends Error {
  override readonly name = 'StoreError';
}

/** `shown` is the database's location without its password. */
export function storeError(shown: string, action: 'opened' | 'used', cause: unknown): StoreError {
  if (cause instanceof StoreError) return storeError(shown, action, cause.cause ?? cause.message);
  const { message, code } = cause as NodeJS.ErrnoException;
  // A refused connection may have a code but no message.
  const reason = message || code || String(cause);
  const advice = /^postgres(ql)?:/i.test(shown) && adviceOn(cause as NodeJS.ErrnoException);
  const explained = advice ? `${reason.replace(/[.: ]+$/, '')}. ${advice}.` : reason;
  return new StoreError(`The database ${shown} cannot be ${action}: ${explained}`, { cause });
}

export function isDiskFull(error: unknown): boolean {
  const code = error instanceof StoreError && (error.cause as NodeJS.ErrnoException | undefined)?.code;
  return code === '53100' || code === 'SQLITE_FULL';
}
