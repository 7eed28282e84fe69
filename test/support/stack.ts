import { randomUUID } from 'node:crypto';
import { mkdtemp, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Client, Connection } from '@temporalio/client';
import { dump, load } from 'js-yaml';
import { afterAll, afterEach, beforeAll, inject } from 'vitest';
import { packageFile } from '../../adapters/package-files';
import { connect } from '../../client';
import { readSeed, startSandbox } from '../../sandbox/elo';
import { startWorker } from '../../worker';
import { watchRequests } from './elo-interface';

export const example = (name) => packageFile('examples', name);
export const EXPENSE = { SUBJECT: 'Lunch', VENDOR: 'Canteen', AMOUNT: 12.5, RECEIPT_DATE: '2026-03-09', note: 'Soup' };

/** A second user of the archive. */
export const PERSON = { name: 'clerk', password: 'clerk' };

/** Short waits, so that faults are ridden out in moments. */
const IMPATIENT = { maxRetryInterval: '50ms', settleTime: '300ms' };

/** A form on the example's connection. `fields` are names, or whole dialog fields. */
export function form(id, onSubmit, fields = [], rest = {}) {
  const dialogFields = fields.map((field) => (typeof field === 'string' ? { name: field, type: 'Textbox' } : field));
  return {
    id,
    onSubmit: { type: 'ELO', connection: 'archive', mode: 'CREATE', ...onSubmit },
    dialog: { pages: [{ fields: dialogFields }] },
    ...rest,
  };
}

export const textFile = (name, text = `content of ${name}`) => ({ name, content: Buffer.from(text) });

/** The example configuration and seed with additions: a sandbox, a worker and a client on the shared Temporal server. */
async function startStack({ forms = [], seed = {}, edit, env: moreEnv, latencyMs, withWorker = true } = {}) {
  const folder = await mkdtemp(join(tmpdir(), 'pilcrow-test-'));
  const base = readSeed(example('sandbox.yml'));
  const sandbox = await startSandbox({
    latencyMs,
    seed: {
      ...base,
      users: [...base.users, PERSON],
      ...seed,
      masks: [...base.masks, ...(seed.masks ?? [])],
      objects: [...base.objects, ...(seed.objects ?? [])],
    },
  });
  const requests = watchRequests(sandbox, ({ user }) => user === PERSON.name);
  const env = {
    TEMPORAL_ADDRESS: inject('temporal').address,
    PILCROW_TASK_QUEUE: `test-${randomUUID()}`,
    PILCROW_DATA_DIR: folder,
    PILCROW_LOG_LEVEL: process.env.PILCROW_LOG_LEVEL ?? 'silent',
    ELO_URL: sandbox.url,
    ...moreEnv,
  };

  const configFile = join(folder, 'pilcrow.yml');
  const config = load(await readFile(example('pilcrow.yml'), 'utf8'));
  config.forms.form.push(...structuredClone(forms));
  config.submissions = { ...IMPATIENT };
  // A call that a test holds at a gate must not time out, however slow the machine.
  config.connections.connection[0].timeoutInSeconds = 120;
  const editConfig = async (change) => {
    change?.(config, (id) => config.forms.form.find((candidate) => candidate.id === id));
    await writeFile(configFile, dump(config, { lineWidth: -1 }));
  };
  await editConfig(edit);

  const workers = [];
  const addWorker = async (options) => {
    workers.push(await startWorker({ config: configFile, env, shutdownGraceMs: 1000, ...options }));
    return workers.at(-1);
  };
  if (withWorker) await addWorker();
  const client = await connect({ env });
  const temporal = new Client({ connection: await Connection.connect({ address: env.TEMPORAL_ADDRESS }) });
  const live = () => sandbox.snapshot().filter(({ deleted }) => !deleted);
  const submit = async (formId, fields, rest) => (await client.submit({ form: formId, fields, ...rest })).id;

  return {
    folder,
    env,
    configFile,
    sandbox,
    requests,
    client,
    temporal,
    workers,
    addWorker,
    editConfig,
    submit,
    live,
    file: async (...args) => client.wait(await submit(...args)),
    handle: (id) => temporal.workflow.getHandle(`submission/${id}`),
    object: (id) => sandbox.snapshot().find((object) => object.id === id),
    at: (path) => live().filter((object) => object.path === path),
    children: (id) => live().filter(({ parentId }) => parentId === id),
    /** The files in the blob store, but for the mark of its owner. */
    blobs: async () => {
      const entries = await readdir(join(folder, 'blobs'), { recursive: true, withFileTypes: true });
      return entries
        .filter((entry) => entry.isFile() && !entry.parentPath.endsWith('.installation'))
        .map((entry) => join(entry.parentPath, entry.name));
    },
    async close() {
      await Promise.all(workers.map((worker) => worker.shutdown()));
      await Promise.all([client.close(), temporal.connection.close(), sandbox.close()]);
      await rm(folder, { recursive: true, force: true });
      requests.expectNoFaults();
    },
  };
}

/** One stack for the tests of a file or `describe`; its members are there once the first test runs. */
export function useStack(options) {
  const stack = {};
  beforeAll(async () => {
    Object.assign(stack, await startStack(typeof options === 'function' ? await options() : options));
  });
  afterEach(() => {
    stack.sandbox.faults.clear();
    stack.requests.collect();
  });
  afterAll(() => stack.close?.());
  return stack;
}

/** `step: status`, or `step (subject): status`, in the report's order. */
export const stepsOf = ({ steps }) =>
  steps.map(({ step, subject, status }) => `${step}${subject ? ` (${subject})` : ''}: ${status}`);

export const codesOf = (problems) => problems.map(({ code }) => code);

export async function scheduledActivities(handle) {
  const { events } = await handle.fetchHistory();
  return events.flatMap((event) => event.activityTaskScheduledEventAttributes?.activityType.name ?? []);
}
