import { loadConfig } from '../config';
import type { CleanupStack } from '../worker/cleanup-stack';
import { printAgainstTarget, processorTimeOf, randomFiles, repeat } from './measure';
import { type Setup, withSetup } from './setup';

interface Workload {
  name: string;
  size: number;
  /** Whether the archive starts with that many objects. */
  isSeeded?: boolean;
  run(setup: Setup, size: number): Promise<unknown>;
}

const FACTOR = 10;
const WORKLOADS: Workload[] = [
  {
    name: 'submissions, 50 at once',
    size: 200,
    run: ({ file }, size) => repeat(size, 50, () => file(randomFiles(1, 10_000))),
  },
  { name: 'attachments of 1 MB', size: 10, run: ({ file }, size) => file(randomFiles(size, 1_000_000)) },
  {
    name: 'index entries',
    size: 5_000,
    isSeeded: true,
    async run({ pilcrow }, size) {
      const { created } = await pilcrow.reindex('expenses');
      if (created !== size) throw new Error(`${created} of ${size} entries were indexed.`);
    },
  },
];

function measure(
  parent: CleanupStack,
  { isSeeded, run }: Workload,
  size: number,
): Promise<Record<'seconds' | 'memory' | 'peak' | 'allowed', number> & { used: Map<string, number> }> {
  return withSetup(parent, { objects: isSeeded ? size : 0, latency: 2 }, async (setup) => {
    const { config, env } = setup.workspace;
    const allowed = (await loadConfig(config, { env })).connections.get('archive')?.maxConcurrentRequests ?? 0;
    await repeat(10, 5, () => setup.file(randomFiles(1, 10_000)));
    const began = performance.now();
    const used = await processorTimeOf(setup.pids, () => run(setup, size));
    const seconds = (performance.now() - began) / 1000;
    return {
      seconds,
      used,
      peak: (await setup.takeStats()).peakConcurrentRequests,
      allowed,
      memory: await setup.stopWorker(),
    };
  });
}

export async function scaling(parent: CleanupStack): Promise<void> {
  for (const workload of WORKLOADS) {
    const { name, size } = workload;
    const [small, large] = [await measure(parent, workload, size), await measure(parent, workload, size * FACTOR)];
    console.log(`${size * FACTOR} against ${size} ${name}`);
    for (const [what, figure, unit] of [
      ['Time', 'seconds', 's'],
      ["The worker's peak memory", 'memory', 'MiB'],
    ] as const) {
      const ratio = large[figure] / small[figure];
      printAgainstTarget(
        `${what}: ${large[figure].toFixed(1)} against ${small[figure].toFixed(1)} ${unit}, ratio ${ratio.toFixed(1)}`,
        `at most ${FACTOR}`,
        ratio <= FACTOR,
      );
    }
    const growth = [...large.used].map(([name, time]) => `${name} ${(time / (small.used.get(name) ?? 0)).toFixed(1)}`);
    if (growth.length > 0) console.log(`  Ratios of processor time: ${growth.join(', ')}`);
    const peak = Math.max(small.peak, large.peak);
    printAgainstTarget(`Requests at once in ELO: ${peak}`, `at most ${large.allowed}`, peak <= large.allowed);
  }
}
