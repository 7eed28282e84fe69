import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { loadConfig, resolveStorage } from '../config';
import { dataFolder, type Storage } from '../config/storage';

export const DEFAULT_CONFIG = 'pilcrow.yml';

/** The copy of the example that `pilcrow dev` runs when there is no configuration. */
export function devConfigFile(): string {
  return join(dataFolder(), DEFAULT_CONFIG);
}

export function findConfigFile(flag: string | undefined): string | undefined {
  return flag ?? [DEFAULT_CONFIG, devConfigFile()].find(existsSync);
}

/** The stores and the initial shared values. Without a configuration, the environment names the stores. */
export async function readStorageSettings(
  flag: string | undefined,
): Promise<Storage & { sharedStore: Record<string, unknown> }> {
  const file = findConfigFile(flag);
  const { storage, sharedStore } = file ? await loadConfig(file) : { storage: resolveStorage(), sharedStore: {} };
  return { ...storage, sharedStore };
}
