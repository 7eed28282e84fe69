import assert from 'node:assert';
import { NativeConnection, type Worker } from '@temporalio/worker';
import type { Logger } from 'pino';
import { createActivities } from '../activities';
import { openBlobStore } from '../adapters/blobs';
import { withMarksProtected } from '../adapters/blobs/owner';
import { createReadinessCheck, probeBlobStore } from '../adapters/blobs/probe';
import { parseAddress } from '../adapters/listen';
import { openStore } from '../adapters/store';
import { connectToTemporal } from '../adapters/temporal/connect';
import { identifyInstallation } from '../adapters/temporal/installation';
import { resolveTemporal, type TemporalOptions } from '../adapters/temporal/settings';
import { readDeploy } from '../config/deploy';
import { TemporalUnreachableError } from '../contract/errors';
import { keepAlerting } from './alerts';
import { keepAnnouncing } from './announce';
import { CleanupStack } from './cleanup-stack';
import { keepGauges } from './gauges';
import { serveHealth } from './health';
import { keepSchedules } from './keep-schedules';
import { openLiveConfig } from './live-config';
import { createLogger } from './logging';
import { openOutsideSystems } from './outside-systems';
import { claimStores, requireOwnStores } from './ownership';
import { warnOfShortRetention } from './retention';
import { installRuntime } from './runtime';
import { ensureSearchAttributes } from './search-attributes';
import { supervise } from './supervise';
import { createWorkers } from './task-queues';

export { ConfigError } from '../config/problems';
export { TemporalUnreachableError, UsageError, WorkerFailedError } from '../contract/errors';

export interface WorkerOptions extends TemporalOptions {
  /** The YAML file. It is read again when it changes. */
  config: string;
  /** Default: JSON lines on stderr, at `PILCROW_LOG_LEVEL`. */
  logger?: Logger;
  /** A port or `host:port` for `/healthz` and `/readyz`. Default: `PILCROW_HEALTH`, or none. */
  health?: string | number;
  /** A port or `host:port` for Prometheus' `/metrics`. Default: `PILCROW_METRICS`, or none. */
  metrics?: string | number;
  /** How long running activities may go on after `shutdown`. Default: ten minutes. */
  shutdownGraceMs?: number;
}

export interface PilcrowWorker {
  healthUrl?: string;
  /**
   * Resolves when the worker has stopped and released everything. If it fails, this rejects with a `WorkerFailedError`
   * within seconds. End the process then, because the SDK's threads may keep it alive.
   */
  stopped: Promise<void>;
  /** Takes no more work, lets running activities finish, and resolves like `stopped`. */
  shutdown(): Promise<void>;
}

const SHUTDOWN_GRACE_MS = 600_000;

/** Resolves once the worker is taking work. If it cannot start, it leaves nothing open. */
export async function startWorker(options: WorkerOptions): Promise<PilcrowWorker> {
  const cleanup = new CleanupStack();
  try {
    const { workers, healthUrl } = await assemble(options, cleanup);
    return { healthUrl, ...supervise(workers, options.shutdownGraceMs ?? SHUTDOWN_GRACE_MS, () => cleanup.run()) };
  } catch (error) {
    await cleanup.run();
    throw error;
  }
}

async function assemble(
  options: WorkerOptions,
  cleanup: CleanupStack,
): Promise<{ workers: Worker[]; healthUrl?: string }> {
  const env = options.env ?? process.env;
  const logger = options.logger ?? createLogger(env);
  const settings = resolveTemporal(options);
  const { namespace, taskQueue } = settings;
  const deploy = readDeploy(env);
  const config = await openLiveConfig(options.config, env, logger);
  cleanup.add(() => config.close());

  const temporal = await connectToTemporal(settings);
  cleanup.add(() => temporal.connection.close());
  const hasCauseAttributes = await ensureSearchAttributes(temporal, logger);
  await warnOfShortRetention(temporal, logger);

  const { storage } = config.current();
  const installation = await identifyInstallation(temporal, settings.connection.address, taskQueue);
  await claimStores(temporal, installation, storage);
  const store = await openStore(storage.database);
  cleanup.add(() => store.close());
  const blobs = await openBlobStore(storage.blobs);
  cleanup.add(() => blobs.close());
  await probeBlobStore(blobs);

  const metrics = options.metrics ?? (env.PILCROW_METRICS || undefined);
  const metricsAt = metrics === undefined ? undefined : parseAddress(metrics);
  const runtime = installRuntime(logger, metricsAt && `${metricsAt.host}:${metricsAt.port}`);
  // Connect right after installing the runtime, which keeps the process alive until a last connection has been closed.
  const connection = await NativeConnection.connect(settings.connection).catch((error) => {
    throw new TemporalUnreachableError(settings.connection.address, error);
  });
  cleanup.add(() => connection.close());

  const { close, ...outside } = openOutsideSystems(config.current, store, runtime.metricMeter);
  cleanup.add(close);
  // The push keys are loaded now, so that wrong ones stop the start and not the first notification.
  await outside.push();

  const health = options.health ?? (env.PILCROW_HEALTH || undefined);
  let workers: Worker[] = [];
  // Neither check asks ELO: the worker has to keep running while ELO is down, to retry the steps.
  const checks = {
    '/healthz': { worker: () => assert(workers.every((worker) => worker.getState() !== 'FAILED')) },
    '/readyz': {
      worker: () => assert(workers[0]?.getState() === 'RUNNING'),
      temporal: () => temporal.withDeadline(Date.now() + 2_000, () => temporal.workflowService.getSystemInfo({})),
      database: () => store.checkWritable(),
      blobs: createReadinessCheck(blobs),
    },
  };
  const healthServer = health === undefined ? undefined : await serveHealth(health, checks, logger);
  cleanup.add(() => healthServer?.close());

  cleanup.add(await keepAnnouncing(config, store, logger));

  cleanup.add(await keepSchedules({ temporal, taskQueue, store }, config, logger));
  cleanup.add(keepAlerting(temporal, taskQueue, config, logger));
  cleanup.add(keepGauges(temporal, taskQueue, runtime.metricMeter, logger));

  const dependencies = {
    ...outside,
    config: config.current,
    refreshConfig: config.refresh,
    deploy,
    store,
    blobs: withMarksProtected(blobs),
    requireOwnStores: () => requireOwnStores(temporal, installation, storage),
    temporal,
    hasCauseAttributes,
  };
  workers = await createWorkers(
    connection,
    settings,
    createActivities(dependencies),
    options.shutdownGraceMs ?? SHUTDOWN_GRACE_MS,
  );
  logger.info(
    { namespace, taskQueue, forms: [...config.current().forms.keys()], blobs: blobs.location },
    'The worker is ready',
  );
  return { workers, healthUrl: healthServer?.url };
}
