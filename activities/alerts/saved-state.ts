// The workflow carries what has been told, so alerts go out while the database is down. The database has a copy,
// because that outlives a Reset or a termination, and takes the small changes between two messages without a history event.
import { setTimeout as sleep } from 'node:timers/promises';
import { log } from '@temporalio/activity';
import type { Store } from '../../adapters/store';
import type { AlertState } from '../../contract/alerts';

const NAME = 'state';
const TIMEOUT_MS = 3_000;

/** Nothing if there is none, or if the database does not answer. */
export async function readSavedState({ alerts }: Store): Promise<AlertState | undefined> {
  return (await unlessDown(alerts.all()))?.[NAME] as AlertState | undefined;
}

export async function saveState({ alerts }: Store, state: AlertState): Promise<void> {
  await unlessDown(alerts.set(NAME, state));
}

async function unlessDown<T>(request: Promise<T>): Promise<T | undefined> {
  try {
    return await Promise.race([request, sleep(TIMEOUT_MS, undefined, { ref: false })]);
  } catch (error) {
    log.debug('Alerts go on without the database', { error });
    return undefined;
  }
}
