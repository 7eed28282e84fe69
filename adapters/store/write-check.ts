import { randomUUID } from 'node:crypto';
import { isDiskFull, type StoreError } from './errors';
import type { Variables } from './variables';

export interface WriteCheck {
  /** Takes note of a failed statement. */
  observe(error: StoreError): void;
  /** Throws unless the database takes writes. A read would pass on a full disk and on a read-only replica. */
  run(settings: Variables): Promise<void>;
}

/** A full disk may still have room for the check's own small row, so another write's failure counts for this long. */
const FULL_FOR_MS = 15_000;

export function createWriteCheck(): WriteCheck {
  let full: { error: StoreError; at: number } | undefined;
  return {
    observe(error) {
      if (isDiskFull(error)) full = { error, at: performance.now() };
    },
    async run(settings) {
      if (full && performance.now() - full.at < FULL_FOR_MS) throw full.error;
      // SQLite would not write a value that is unchanged.
      await settings.set('write-check', randomUUID());
    },
  };
}
