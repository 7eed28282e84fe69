// `worker`, `sandbox` and `codec-server`, which run until a signal. Each imports its own server, so none loads another.
import type { WorkerOptions } from '../worker';
import { EXIT, note, print } from './output';

/** npm passes on the Ctrl-C that the terminal has already sent, which must not count as a second one. */
const ECHO_MS = 1_000;
const LOCAL_UIS = ['http://127.0.0.1:8233', 'http://localhost:8233'];

/** Resolves at the first SIGINT or SIGTERM. A second one ends the process at once. */
export function stopSignal(): Promise<void> {
  return new Promise((resolve) => {
    let firstAt: number | undefined;
    const onSignal = (): void => {
      firstAt ??= Date.now();
      resolve();
      if (Date.now() - firstAt < ECHO_MS) return;
      note('Stopping at once.');
      process.exit(EXIT.interrupted);
    };
    process.on('SIGINT', onSignal).on('SIGTERM', onSignal);
  });
}

export async function runWorker(flags: Pick<WorkerOptions, 'config' | 'health' | 'metrics'>): Promise<number> {
  const { startWorker } = await import('../worker/index.js');
  const stopping = stopSignal();
  const worker = await startWorker(flags);
  await Promise.race([stopping, worker.stopped]);
  await worker.shutdown();
  return EXIT.ok;
}

interface SandboxFlags {
  seed: string;
  host?: string;
  port: number;
  latency?: number;
  dataDir?: string;
}

export async function runSandbox({ latency, ...flags }: SandboxFlags): Promise<number> {
  const { startSandbox } = await import('../sandbox/elo/index.js');
  const stopping = stopSignal();
  const sandbox = await startSandbox({ ...flags, latencyMs: latency });
  print(`The ELO sandbox is at ${sandbox.url}`);
  await stopping;
  await sandbox.close();
  return EXIT.ok;
}

export async function runCodecServer(flags: { listen: string; origin?: string[] }): Promise<number> {
  const { parseEncryptionKeys } = await import('../adapters/temporal/encryption.js');
  const { serveCodec } = await import('../diagnostics/codec-server.js');
  const stopping = stopSignal();
  const server = await serveCodec({
    address: flags.listen,
    keys: parseEncryptionKeys(process.env.PILCROW_ENCRYPTION_KEYS ?? ''),
    token: process.env.PILCROW_CODEC_TOKEN ?? '',
    origins: (flags.origin ?? LOCAL_UIS).map((url) => url.replace(/\/$/, '')),
  });
  print(`The codec endpoint is at ${server.url}`);
  await stopping;
  await server.close();
  return EXIT.ok;
}
