// Files many submissions while ELO fails, the worker is killed and Temporal restarts, and then audits the archive.
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import pLimit from 'p-limit';
import { connect, type Pilcrow, type Status, TemporalUnreachableError } from '../../client';
import { FAULT_KINDS, startSandbox } from '../../sandbox/elo';
import { startTemporal } from '../../sandbox/temporal';
import { startWorkerProcess } from '../support/processes';
import { runScript } from '../support/run-script';
import { createWorkspace, temporaryFolder } from '../support/workspace';
import { audit } from './audit';
import { type Case, createCases, formsFor, seededBytes, seedFor } from './workload';

const { values: flags } = parseArgs({
  options: { seed: { type: 'string', default: '1' }, count: { type: 'string', default: '500' } },
});
const FAULT_RATE = 0.1;
const KILLS = 5;
const CONCURRENCY = 60;
const DEADLINE_MS = 30 * 60_000;
// A late write lands after the timeout and within the settling time, which is what the guarantee covers.
const TIMING = { timeoutInSeconds: 2, lateByMs: 3_000, settleTime: '4s' };

/** Submits as a real caller would: while Temporal is unreachable, it retries with the same id. */
async function file(pilcrow: Pilcrow, { tag, submission }: Case, signal: AbortSignal): Promise<Status> {
  for (;;) {
    try {
      await pilcrow.submit(submission);
      return (await pilcrow.wait(tag, { patient: true, signal })).status;
    } catch (error) {
      if (!(error instanceof TemporalUnreachableError)) throw error;
      await sleep(1_000, undefined, { signal });
    }
  }
}

runScript(async (cleanup) => {
  const { seed } = flags;
  const cases = createCases(seed, Number(flags.count));
  const dbFile = join(await temporaryFolder(cleanup), 'temporal.db');
  let temporal = await startTemporal({ dbFile });
  cleanup.add(() => temporal.close());
  const sandbox = await startSandbox({ seed: seedFor(cases), onExistingGuid: 'update' });
  cleanup.add(() => sandbox.close());
  const seeded = sandbox.snapshot();
  for (const { kind, path, submission } of cases) {
    if (kind === 'update') submission.fields.key = seeded.find((object) => object.path === path)?.id;
  }

  const workspace = await createWorkspace(
    cleanup,
    { temporalAddress: temporal.address, eloUrl: sandbox.url },
    (config) => {
      Object.assign(config, { forms: { form: formsFor(cases) }, section: undefined });
      config.sources.source = [{ id: 'cases', conn: 'archive', sourceSpecific: { mask: 'CASE' } }];
      Object.assign(config.connections.connection[0] ?? {}, {
        timeoutInSeconds: TIMING.timeoutInSeconds,
        maxConcurrentRequests: 32,
      });
      config.submissions = { settleTime: TIMING.settleTime, maxRetryInterval: '2s' };
    },
  );
  let worker = await startWorkerProcess(cleanup, workspace);
  const pilcrow = await connect({ env: workspace.env });
  cleanup.add(() => pilcrow.close());

  const halfCopies = sandbox.faults.random({ seed: `${seed}/copies`, rate: FAULT_RATE, kinds: ['half-copy'] });
  const kinds = FAULT_KINDS.filter((kind) => kind !== 'delay' && kind !== 'half-copy');
  const faults = sandbox.faults.random({ seed, rate: FAULT_RATE, kinds, delayMs: TIMING.lateByMs });
  const signal = AbortSignal.timeout(DEADLINE_MS);
  const began = Date.now();
  const statuses: Status[] = [];

  async function killAndRestart(): Promise<void> {
    const restartAt = 1 + (seededBytes(seed, 'restart', 1).readUInt8() % (KILLS - 1));
    for (let round = 0; round <= KILLS; round++) {
      while (statuses.length < (cases.length * (round + 1)) / (KILLS + 3)) await sleep(50, undefined, { signal });
      console.error(`${statuses.length} done: ${round === restartAt ? 'restarting Temporal' : 'killing the worker'}`);
      if (round === restartAt) {
        await temporal.close();
        temporal = await startTemporal({ dbFile, port: Number(temporal.address.split(':').at(-1)) });
      } else {
        await worker.stop('SIGKILL');
        worker = await startWorkerProcess(cleanup, workspace);
      }
    }
  }

  const limit = pLimit(CONCURRENCY);
  await Promise.all([
    killAndRestart(),
    ...cases.map((entry) => limit(async () => statuses.push(await file(pilcrow, entry, signal)))),
  ]);
  await sandbox.faults.settled();

  const findings = audit(cases, seeded, sandbox.snapshot());
  const calls = Object.values(sandbox.stats.requests).reduce((sum, count) => sum + count, 0);
  const filed = statuses.filter((status) => status === 'filed').length;
  console.log(
    `Seed ${seed}: ${cases.length} submissions with ${cases.flatMap(({ files }) => files).length} attachments in ${Math.round((Date.now() - began) / 1000)} s`,
  );
  console.log(`${faults.fired + halfCopies.fired} of ${calls} ELO calls failed:`, {
    ...faults.firedByKind,
    ...halfCopies.firedByKind,
  });
  console.log(`The worker was killed ${KILLS} times and Temporal restarted once. Filed without an operator: ${filed}`);
  console.log(
    Object.entries(findings)
      .map(([kind, lines]) => `${lines.length} ${kind}`)
      .join(', '),
  );
  const wrong = Object.values(findings).flat();
  if (wrong.length > 0 || filed < cases.length)
    throw new Error(['The promise was broken.', ...wrong.slice(0, 20)].join('\n'));
});
