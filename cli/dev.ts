import { existsSync } from 'node:fs';
import { copyFile, mkdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { packageFile } from '../adapters/package-files';
import { connectToTemporal } from '../adapters/temporal/connect';
import { identifyInstallation } from '../adapters/temporal/installation';
import { resolveTemporal, type TemporalSettings } from '../adapters/temporal/settings';
import { loadConfig } from '../config';
import { dataFolder, type Storage } from '../config/storage';
import { UsageError } from '../contract/errors';
import { startSandbox } from '../sandbox/elo';
import { startTemporal } from '../sandbox/temporal';
import { startWorker } from '../worker';
import { CleanupStack } from '../worker/cleanup-stack';
import { createLogger } from '../worker/logging';
import { claimStores, takeOverStores } from '../worker/ownership';
import { devConfigFile, findConfigFile } from './config-file';
import { EXIT, note, print, table } from './output';
import { readableLog } from './readable-log';
import { stopSignal } from './servers';
import { seedContent, watchSeed } from './watch-seed';

interface Flags {
  config?: string;
  seed?: string;
  temporalPort: number;
  uiPort: number;
  eloPort: number;
  adopt?: boolean;
}

const SHUTDOWN_GRACE_MS = 10_000;

export async function runDev(flags: Flags): Promise<number> {
  const stopping = stopSignal();
  const dataDir = dataFolder();
  const config = findConfigFile(flags.config) ?? (await copyExample());
  const seed =
    flags.seed ?? [join(dirname(config), 'sandbox.yml')].find(existsSync) ?? packageFile('examples', 'sandbox.yml');

  const cleanup = new CleanupStack();
  try {
    const logger = createLogger(process.env, 'info', readableLog(process.stderr));
    const loaded = await seedContent(seed);
    const sandbox = await startSandbox({ seed, port: flags.eloPort, dataDir: join(dataDir, 'sandbox') });
    cleanup.add(() => sandbox.close());
    cleanup.add(watchSeed(seed, loaded, sandbox, logger));
    // Settings meant for a real ELO or Temporal must not reach this worker.
    const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('TEMPORAL_'));
    const env = {
      ...Object.fromEntries(inherited),
      ELO_URL: sandbox.url,
      TEMPORAL_CONFIG_FILE: join(dataDir, 'temporal.toml'),
    };
    const { connections, storage } = await loadConfig(config, { env });
    for (const { id, url } of connections.values()) {
      if (url.replace('//localhost:', '//127.0.0.1:') !== sandbox.url)
        note(`The connection "${id}" leads to ${url}, not to the sandbox.`);
    }

    const options = {
      port: flags.temporalPort,
      uiPort: flags.uiPort,
      dbFile: join(dataDir, 'temporal.db'),
      onNotice: note,
    };
    const temporal = await startTemporal(options).catch((error: Error) => {
      throw new UsageError(error.message);
    });
    cleanup.add(() => temporal.close());
    const { address, namespace } = temporal;
    await claimForDev(resolveTemporal({ env, address, namespace }), storage, dataDir, flags);
    const worker = await startWorker({ config, env, address, namespace, logger, shutdownGraceMs: SHUTDOWN_GRACE_MS });
    cleanup.add(() => worker.shutdown());

    print(
      table([
        ['Temporal UI', temporal.uiUrl ?? ''],
        ['ELO sandbox', sandbox.url],
        ['Temporal', address],
        ['Configuration', config],
        ['Seed', seed],
        ['Data', dataDir],
      ]),
    );
    print('Pilcrow is ready. Ctrl-C stops it.');
    await Promise.race([stopping, worker.stopped]);
    return EXIT.ok;
  } finally {
    await cleanup.run();
  }
}

/** This comes before the worker's own claim, which would adopt any store that 0.1.0 has left without a mark. */
async function claimForDev(
  settings: TemporalSettings,
  storage: Storage,
  devFolder: string,
  { adopt }: Flags,
): Promise<void> {
  const temporal = await connectToTemporal(settings);
  try {
    const ours = {
      ...(await identifyInstallation(temporal, settings.connection.address, settings.taskQueue)),
      devFolder,
    };
    await (adopt ? takeOverStores(ours, storage) : claimStores(temporal, ours, storage));
  } finally {
    await temporal.connection.close();
  }
}

/** The example is copied, because the worker keeps its push keys beside the configuration. */
async function copyExample(): Promise<string> {
  const copy = devConfigFile();
  await mkdir(dirname(copy), { recursive: true });
  await copyFile(packageFile('examples', 'pilcrow.yml'), copy);
  return copy;
}
