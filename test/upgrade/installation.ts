import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { copyFile, mkdtemp, rm } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Client, Connection } from '@temporalio/client';
import { afterAll, beforeAll, beforeEach, vi } from 'vitest';
import { connect } from '../../client';
import { startSandbox } from '../../sandbox/elo';
import { startPushService } from '../../sandbox/push';
import { startTemporal } from '../../sandbox/temporal';
import { folderOf, REPOSITORY } from './build-releases';
import { RELEASES } from './releases';

/** A worker with keys runs another workflow bundle and stores other payloads, so each release is checked both ways. */
export const UPGRADES = Object.keys(RELEASES).flatMap((version) => [
  { title: `from ${version}`, version, isEncrypted: false },
  { title: `from ${version}, encrypted`, version, isEncrypted: true },
]);

/** 0.1.0 works only under these readings of ELO's sources. Today's worker gets the harsher ones. */
const READINGS_OF_RELEASES = { splitsExactNames: false, splitsIndexValues: false, maskChangeMatchesKeys: true };

const SEED = {
  users: [{ name: 'pilcrow', password: 'sandbox' }],
  masks: [
    { name: 'CASE', for: ['folder'], fields: ['SUBJECT', 'OWNER', 'TEAM', 'PLACE', 'TEMPLATE'] },
    { name: 'REVISED', for: ['folder'], fields: ['SUBJECT', 'PLACE', 'TEMPLATE'] },
    { name: 'TASK', for: ['folder'], fields: ['TITLE', 'TEXT', 'OFFICE'] },
    { name: 'RECEIPT', for: ['document'] },
  ],
  workflows: ['Approval'],
};

/** Repeats the assertions until they hold. Unlike `expect.poll`, it also works in a hook. */
export const eventually = (assertions) => vi.waitFor(assertions, { timeout: 60_000, interval: 100 });

/**
 * Temporal, ELO, a push service and a data folder, with the release's worker running until `upgrade()` replaces it.
 * `old` and `today` each have that version's `client` and `cli`.
 */
export function useInstallation({ version, isEncrypted }) {
  const site = {};
  const cleanups = [];
  let worker;

  beforeAll(async () => {
    site.folder = await mkdtemp(join(tmpdir(), 'pilcrow-upgrade-'));
    cleanups.push(() => rm(site.folder, { recursive: true, force: true }));
    await copyFile(join(__dirname, 'pilcrow.yml'), join(site.folder, 'pilcrow.yml'));
    const { address } = await closeLater(startTemporal({ allowDownload: false }));
    site.temporal = new Client({ connection: await closeLater(Connection.connect({ address })) });
    site.sandbox = await closeLater(startSandbox({ seed: { ...SEED, oddities: READINGS_OF_RELEASES } }));
    site.push = await closeLater(startPushService());
    site.env = {
      TEMPORAL_ADDRESS: address,
      PILCROW_DATA_DIR: join(site.folder, 'data'),
      PILCROW_ENCRYPTION_KEYS: isEncrypted ? `first:${randomBytes(32).toString('base64')}` : '',
      ELO_URL: site.sandbox.url,
      PUSH_ORIGIN: site.push.origin,
    };
    const oldLibrary = createRequire(join(folderOf(version), 'package.json'))('pilcrow-elo/client');
    site.old = await callersOf(folderOf(version), oldLibrary.connect);
    site.today = await callersOf(REPOSITORY, connect);
    await startWorker(folderOf(version));
  });

  // A workflow that no longer replays only hangs. The reason is in the worker's log.
  beforeEach(({ onTestFailed }) => {
    onTestFailed(() => console.error(worker.output.stderr.split('\n').slice(-10).join('\n')));
  });

  afterAll(async () => {
    for (const cleanup of cleanups.reverse()) await cleanup();
  });

  site.upgrade = async () => {
    await worker.kill();
    for (const [name, value] of Object.entries(READINGS_OF_RELEASES)) site.sandbox.oddities[name] = !value;
    await startWorker(REPOSITORY);
  };
  site.workerLog = () => worker.output.stderr;
  // These two decode no payload, so they need no key.
  site.eventsOf = async (workflowId) => (await site.temporal.workflow.getHandle(workflowId).fetchHistory()).events;
  site.runOf = async (workflowId) => {
    const request = { namespace: 'default', execution: { workflowId } };
    return (await site.temporal.workflowService.describeWorkflowExecution(request)).workflowExecutionInfo;
  };

  async function closeLater(opening) {
    const opened = await opening;
    cleanups.push(() => opened.close());
    return opened;
  }

  async function callersOf(root, connectClient) {
    const client = await closeLater(connectClient({ env: site.env }));
    return {
      client,
      file: async (submission) => client.wait((await client.submit(submission)).id),
      cli: (...args) => spawnCli(root, args).ended,
    };
  }

  async function startWorker(root) {
    worker = spawnCli(root, ['worker']);
    const { output } = worker;
    const isReady = () => output.stderr.includes('The worker is ready');
    await vi.waitUntil(() => isReady() || 'code' in output, { timeout: 60_000 });
    if (!isReady()) throw new Error(`The worker in ${root} did not start:\n${output.stderr}`);
  }

  function spawnCli(root, args) {
    const preload = ['--require', join(__dirname, 'exit-with-parent.cjs')];
    const child = spawn(process.execPath, [...preload, join(root, 'dist', 'cli', 'main.js'), ...args], {
      cwd: site.folder,
      env: { PATH: process.env.PATH, ...site.env },
      stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
    });
    const output = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr']) {
      child[name].setEncoding('utf8').on('data', (text) => {
        output[name] += text;
      });
    }
    const ended = once(child, 'close').then(([code]) => Object.assign(output, { code }));
    const kill = () => {
      child.kill('SIGKILL');
      return ended;
    };
    cleanups.push(kill);
    return { output, ended, kill };
  }

  return site;
}
