// Files many submissions that compete for folders, while ELO fails, workers are killed, Temporal restarts, and operators
// and people in ELO interfere. Then it audits the archive and the reports.
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import Sqlite from 'libsql';
import pLimit from 'p-limit';
import { connectToTemporal } from '../../adapters/temporal/connect';
import { resolveTemporal } from '../../adapters/temporal/settings';
import { connect } from '../../client';
import { FAULT_KINDS, startSandbox } from '../../sandbox/elo';
import { startTemporal } from '../../sandbox/temporal';
import { type RunningProcess, startWorkerProcess } from '../support/processes';
import { runScript } from '../support/run-script';
import { type ConfigFile, createWorkspace, temporaryFolder } from '../support/workspace';
import { seedFor } from './archive';
import { audit } from './audit';
import type { LockLimit } from './audit-locks';
import { keepEvidence } from './evidence';
import { Findings, type Situation } from './findings';
import { forms, sources } from './forms';
import { Journal } from './journal';
import { ScenarioRunner } from './runner';
import { SeededRandom } from './seeded-random';
import { Traps } from './traps';
import { createScenarios } from './workload';

const FAULT_RATE = 0.1;
const CONCURRENT_SCENARIOS = 48;
// A late write lands after the timeout and within the settling time, which is what the guarantee covers.
const TIMING = { timeoutInSeconds: 2, lateByMs: 3_000, settleSeconds: 4, maxRetryInterval: '2s', outageMs: 7_000 };
// The stated time for a lock is settleTime, 2 s and the watch's 10 s. It runs from the end of the last request, and a busy
// machine gets 3 s more.
const IDLE_LOCK_MS = (TIMING.timeoutInSeconds + TIMING.settleSeconds + 2 + 10 + 3) * 1_000;
/** Temporal takes this long to give up on a worker's heartbeat. */
const RECOVERY_MS = 15_000;
const DISRUPTIONS = [
  ...['worker killed', 'worker killed', 'worker killed', 'worker killed'],
  ...['ELO down', 'ELO down', 'Temporal restarted'],
] as const satisfies Situation[];

function readFlags(): { seed: string; count: number; withoutOrdering: boolean; withoutLocks: boolean } {
  const { values } = parseArgs({
    options: {
      seed: { type: 'string', default: '1' },
      count: { type: 'string', default: '1000' },
      'without-ordering': { type: 'boolean', default: false },
      'without-locks': { type: 'boolean', default: false },
    },
  });
  if (!/^[1-9]\d*$/.test(values.count)) throw new Error(`--count takes a whole number above 0, not "${values.count}".`);
  return {
    seed: values.seed,
    count: Number(values.count),
    withoutOrdering: values['without-ordering'],
    withoutLocks: values['without-locks'],
  };
}

function configure(config: ConfigFile): void {
  const { timeoutInSeconds, settleSeconds, maxRetryInterval } = TIMING;
  Object.assign(config, { forms: { form: forms() }, section: undefined });
  config.sources.source = sources();
  Object.assign(config.connections.connection[0] ?? {}, { timeoutInSeconds, maxConcurrentRequests: 32 });
  config.submissions = { settleTime: `${settleSeconds}s`, maxRetryInterval };
}

/** Makes the workers forget who wrote last. The audit has to notice that. */
function switchOffOrdering(databaseFile: string): void {
  const database = new Sqlite(databaseFile);
  database.exec(`
    pragma busy_timeout = 10000;
    create trigger without_ordering before insert on last_writes begin select raise(ignore); end`);
  database.close();
}

runScript(async (cleanup) => {
  const { seed, count, withoutOrdering, withoutLocks } = readFlags();
  const scenarios = createScenarios(seed, count);
  const temporalFolder = await temporaryFolder(cleanup);
  const dbFile = join(temporalFolder, 'temporal.db');
  let server = await startTemporal({ dbFile });
  cleanup.add(() => server.close());
  const folders = scenarios.flatMap(({ path, generation }) => (path ? { path, generation } : []));
  const sandbox = await startSandbox({ seed: seedFor(folders), onExistingGuid: 'update' });
  cleanup.add(() => sandbox.close());
  // ELO then grants every lock and keeps none. The audit has to notice the edits that this loses.
  if (withoutLocks) sandbox.oddities.discardedWrites = ['checkoutSord'];
  const seeded = sandbox.snapshot();

  const workspace = await createWorkspace(cleanup, { temporalAddress: server.address, eloUrl: sandbox.url }, configure);
  const startWorker = (): Promise<RunningProcess> => startWorkerProcess(cleanup, workspace);
  const workers = await Promise.all([startWorker(), startWorker()]);
  const logs: string[] = [];
  if (withoutOrdering) switchOffOrdering(join(workspace.folder, 'pilcrow.db'));
  const pilcrow = await connect({ env: workspace.env });
  cleanup.add(() => pilcrow.close());
  const temporal = await connectToTemporal(resolveTemporal({ env: workspace.env }));
  cleanup.add(() => temporal.connection.close());

  const findings = new Findings();
  const ids = new Map(seeded.map(({ path, id }) => [path, id]));
  const harness = {
    pilcrow,
    temporal,
    sandbox,
    findings,
    ids,
    journal: new Journal(sandbox),
    traps: new Traps(sandbox),
  };
  const halfCopies = sandbox.faults.random({ seed: `${seed}/copies`, rate: FAULT_RATE, kinds: ['half-copy'] });
  const kinds = FAULT_KINDS.filter((kind) => kind !== 'delay' && kind !== 'half-copy');
  const faults = sandbox.faults.random({ seed, rate: FAULT_RATE, kinds, delayMs: TIMING.lateByMs });
  const began = Date.now();
  const seconds = (): number => Math.round((Date.now() - began) / 1000);
  let done = 0;
  const lockLimit: LockLimit = { idleMs: IDLE_LOCK_MS, disruptions: [], recoveryMs: RECOVERY_MS };

  const disrupt = {
    async 'worker killed'() {
      logs.push((await workers.shift()?.stop('SIGKILL')) ?? '');
      workers.push(await startWorker());
    },
    async 'ELO down'() {
      await sandbox.goDown();
      await sleep(TIMING.outageMs);
      await sandbox.comeBack();
    },
    async 'Temporal restarted'() {
      await server.close();
      server = await startTemporal({ dbFile, port: Number(server.address.split(':').at(-1)) });
    },
  };
  async function disruptInTurn(): Promise<void> {
    for (const [round, disruption] of new SeededRandom(`${seed}/disruptions`).shuffle(DISRUPTIONS).entries()) {
      while (done < (count * (round + 0.5)) / (DISRUPTIONS.length + 2)) await sleep(50, undefined, { ref: false });
      if (done === count) return;
      console.error(`${done} done after ${seconds()} s: ${disruption}`);
      findings.count(disruption);
      const from = Date.now();
      await disrupt[disruption]();
      lockLimit.disruptions.push({ from, to: Date.now() });
    }
  }

  const limit = pLimit(CONCURRENT_SCENARIOS);
  const playing = scenarios.map((scenario) =>
    limit(async () => {
      const runner = new ScenarioRunner(harness, scenario);
      await runner.play();
      done += scenario.cases.length;
      return runner;
    }),
  );
  const [runners] = await Promise.all([Promise.all(playing), disruptInTurn()]);
  const locksDue = Date.now() + IDLE_LOCK_MS + RECOVERY_MS;
  while (harness.journal.hasLocks && Date.now() < locksDue) await sleep(250);
  // An attempt that a Reset left behind may still write, and stopping a worker waits for it.
  logs.push(...(await Promise.all(workers.map((worker) => worker.stop()))));
  await sandbox.faults.settled();

  const played = runners.map((runner) => runner.played());
  const atFault = audit(played, seeded, sandbox.snapshot(), findings, lockLimit);
  const calls = Object.values(sandbox.stats.requests).reduce((sum, requests) => sum + requests, 0);
  const files = scenarios.flatMap(({ cases }) => cases.flatMap((entry) => entry.files)).length;
  console.log(
    `Seed ${seed}: ${count} submissions with ${files} files on ${scenarios.length} folders in ${seconds()} s`,
  );
  console.log(`${faults.fired + halfCopies.fired} of ${calls} ELO calls failed at random.`);
  console.log(`The longest that Pilcrow left a lock unused was ${findings.longestIdleLockMs} ms.`);
  console.log(String(findings));

  if (findings.faults.length > 0) {
    await server.close();
    const stores = { temporal: temporalFolder, pilcrow: workspace.folder };
    const kept = await keepEvidence(seed, { findings, scenarios: atFault, logs, folders: stores });
    throw new Error(`The promise was broken. The evidence is in ${kept}.`);
  }
  const missedFaults = kinds.filter((kind) => !faults.firedByKind[kind]).map((kind) => `the fault ${kind}`);
  const missed = [...findings.missedSituations, ...missedFaults];
  if (missed.length > 0) throw new Error(`These situations never arose: ${missed.join('; ')}. Raise --count.`);
});
