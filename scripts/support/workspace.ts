import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { dump, load } from 'js-yaml';
import { packageFile } from '../../adapters/package-files';
import type { User } from '../../client';
import type { CleanupStack } from '../../worker/cleanup-stack';

/** The parts of the configuration that the scripts change. */
export interface ConfigFile {
  application: { push: Record<string, unknown> };
  connections: { connection: Record<string, unknown>[] };
  forms: { form: object[] };
  sources: { source: object[] };
  submissions?: Record<string, unknown>;
}

/** A temporary folder with a configuration, and the environment variables that a worker and a client share. */
export interface Workspace {
  folder: string;
  config: string;
  env: Record<string, string>;
}

export async function temporaryFolder(cleanup: CleanupStack): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), 'pilcrow-'));
  cleanup.add(() => rm(folder, { recursive: true, force: true }));
  return folder;
}

export const EXAMPLE_FIELDS: Record<string, unknown> = readExample('expense.json');
export const EXAMPLE_USER: User = readExample('user.json');

function readExample<T>(name: string): T {
  return load(readFileSync(packageFile('examples', name), 'utf8')) as T;
}

/** Writes the example configuration, as changed by `edit`, to a temporary folder. */
export async function createWorkspace(
  cleanup: CleanupStack,
  { temporalAddress, eloUrl }: { temporalAddress: string; eloUrl: string },
  edit?: (config: ConfigFile) => void,
): Promise<Workspace> {
  const folder = await temporaryFolder(cleanup);
  const content = readExample<ConfigFile>('pilcrow.yml');
  edit?.(content);
  const config = join(folder, 'pilcrow.yml');
  await writeFile(config, dump(content, { lineWidth: -1 }));
  const env = {
    TEMPORAL_ADDRESS: temporalAddress,
    ELO_URL: eloUrl,
    PILCROW_DATA_DIR: folder,
    PILCROW_TASK_QUEUE: `pilcrow-${randomUUID().slice(0, 8)}`,
    PILCROW_LOG_LEVEL: 'silent',
  };
  return { folder, config, env };
}
