import { packageFile } from '../../adapters/package-files';
import { connect, type Pilcrow } from '../../client';
import { type Sandbox, startSandbox } from '../../sandbox/elo';
import { startTemporal, type TemporalOptions, type TemporalServer } from '../../sandbox/temporal';
import { startWorker } from '../../worker';
import type { CleanupStack } from '../../worker/cleanup-stack';
import { type ConfigFile, createWorkspace } from './workspace';

/** ELO's error number for a missing permission. As a fault of the sandbox, it blocks a submission at once. */
export const ACCESS_DENIED = 5024;

interface ExampleStack {
  temporal: TemporalServer;
  sandbox: Sandbox;
  pilcrow: Pilcrow;
}

/** Starts Temporal, the sandbox, a worker and a client for the example, on free ports. */
export async function startExampleStack(
  cleanup: CleanupStack,
  options: TemporalOptions,
  edit?: (config: ConfigFile) => void,
): Promise<ExampleStack> {
  const temporal = await startTemporal(options);
  cleanup.add(() => temporal.close());
  const sandbox = await startSandbox({ seed: packageFile('examples', 'sandbox.yml') });
  cleanup.add(() => sandbox.close());
  const { config, env } = await createWorkspace(
    cleanup,
    { temporalAddress: temporal.address, eloUrl: sandbox.url },
    edit,
  );
  env.PILCROW_TASK_QUEUE = 'pilcrow';
  const worker = await startWorker({ config, env, shutdownGraceMs: 1_000 });
  cleanup.add(() => worker.shutdown());
  const pilcrow = await connect({ env });
  cleanup.add(() => pilcrow.close());
  return { temporal, sandbox, pilcrow };
}
