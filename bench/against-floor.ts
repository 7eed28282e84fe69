import { randomUUID } from 'node:crypto';
import { Client, Connection } from '@temporalio/client';
import { startNode } from '../scripts/support/processes';
import type { CleanupStack } from '../worker/cleanup-stack';
import { durationMs, interleavedMedians, printAgainstTarget, processorTimeOf, randomFiles, repeat } from './measure';
import { type Setup, withSetup } from './setup';

const BATCH = 100;
const CONCURRENCY = 20;
const ROUNDS = 5;

export function againstFloor(parent: CleanupStack): Promise<void> {
  return withSetup(parent, {}, async ({ cleanup, temporalAddress: address, file, pilcrow, pids }) => {
    const floorWorker = startNode(cleanup, [...process.execArgv, require.resolve('./floor-worker'), address, 'floor']);
    await floorWorker.printed(/The floor is ready/);
    const temporal = new Client({ connection: await Connection.connect({ address }) });
    cleanup.add(() => temporal.connection.close());

    const attachments = randomFiles(1, 100_000);
    const submission = (): Promise<void> => file(attachments);
    await repeat(BATCH, CONCURRENCY, submission);
    const [{ id = '' } = {}] = await pilcrow.list({ limit: 1 });
    const { events } = await temporal.workflow.getHandle(`submission/${id}`).fetchHistory();
    const activities = events?.filter((event) => event.activityTaskScheduledEventAttributes).length;
    const floor = (): Promise<void> =>
      temporal.workflow.execute('floor', { workflowId: randomUUID(), taskQueue: 'floor', args: [activities] });
    await repeat(BATCH, CONCURRENCY, floor);

    const latencyOf = (work: () => Promise<void>) => () => durationMs(work);
    const used = { submission: new Map<string, number>(), floor: new Map<string, number>() };
    const floorPids = { ...pids, worker: floorWorker.pid, sandbox: undefined };
    const [latency = 0, floorLatency = 0] = await interleavedMedians(41, latencyOf(submission), latencyOf(floor));
    const [rate = 0, floorRate = 0] = await interleavedMedians(
      ROUNDS,
      () => rateOf(submission, pids, used.submission),
      () => rateOf(floor, floorPids, used.floor),
    );

    console.log(`The example with one attachment, against ${activities} empty activities`);
    printAgainstTarget(
      `Throughput: ${rate.toFixed(1)}/s against ${floorRate.toFixed(1)}/s, ratio ${(rate / floorRate).toFixed(2)}`,
      'at least 0.75',
      rate / floorRate >= 0.75,
    );
    printAgainstTarget(
      `Median latency: ${latency.toFixed(0)} ms against ${floorLatency.toFixed(0)} ms, ratio ${(latency / floorLatency).toFixed(2)}`,
      'at most 1.3',
      latency / floorLatency <= 1.3,
    );
    for (const [what, times] of Object.entries(used)) {
      const each = [...times].map(([name, time]) => `${name} ${(time / BATCH / ROUNDS).toFixed(0)}`);
      if (each.length > 0) console.log(`  Processor time for one ${what}, in ms: ${each.join(', ')}`);
    }
  });
}

/** Runs a batch, and adds the processor time that it took to `used`. */
async function rateOf(work: () => Promise<void>, pids: Setup['pids'], used: Map<string, number>): Promise<number> {
  const began = performance.now();
  const times = await processorTimeOf(pids, () => repeat(BATCH, CONCURRENCY, work));
  for (const [name, time] of times) used.set(name, (used.get(name) ?? 0) + time);
  return (BATCH * 1000) / (performance.now() - began);
}
