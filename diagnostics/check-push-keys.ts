import { readVapidKeys, VapidKeyError } from '../adapters/push';
import type { Config, ConfigProblem } from '../config';

/** Reads the VAPID keys as a worker does at its start, but creates none. */
export async function checkPushKeys({ application, folder }: Config, file: string): Promise<ConfigProblem[]> {
  if (!application.push.enabled) return [];
  try {
    await readVapidKeys(folder);
    return [];
  } catch (error) {
    if (!(error instanceof VapidKeyError)) throw error;
    // The private key is often readable only by the worker's account, which is no fault.
    const isHidden = (error.cause as NodeJS.ErrnoException | undefined)?.code === 'EACCES';
    return [{ severity: isHidden ? 'warning' : 'error', file, message: error.message }];
  }
}
