import { z } from 'zod';
import { Archive } from './archive/archive';
import { addObjects } from './archive/populate';
import { takeSnapshot } from './archive/snapshot';
import { renderTree } from './archive/tree';
import { checked, SandboxError } from './errors';
import { createFaultPlan, milliseconds } from './faults';
import { CALL_NAMES } from './http/endpoints';
import { createListener } from './http/listener';
import { createRouter } from './http/router';
import { BASE_PATH, createIx, type Ix } from './ix/state';
import { type CheckedSeed, checkSeed, maskSchema, objectsSchema } from './seed';
import type { Faults, Sandbox, SandboxOptions } from './types';

const existingGuid = z.enum(['already-exists', 'database-error', 'update']);

const optionsSchema = z.object({
  host: z.ipv4().default('127.0.0.1'),
  port: z.int().min(0).max(65_535).default(0),
  latencyMs: milliseconds.default(0),
  dataDir: z.string().min(1).optional(),
  onExistingGuid: existingGuid.default('already-exists'),
});

export async function startSandbox(options: SandboxOptions): Promise<Sandbox> {
  const { host, port, latencyMs, dataDir, onExistingGuid } = checked(optionsSchema, options, 'A sandbox option');
  const seed = checkSeed(options.seed);
  const archive = new Archive(seed, dataDir);
  try {
    const ix = createIx(archive, onExistingGuid);
    plant(archive, seed);
    return await serve(ix, host, port, latencyMs);
  } catch (error) {
    archive.close();
    throw error;
  }
}

function plant(archive: Archive, seed: CheckedSeed): void {
  archive.store.transaction(() => {
    archive.catalog.load(seed);
    if (!archive.isEmpty) return;
    archive.createRoot();
    addObjects(archive, seed.objects);
  });
}

async function serve(ix: Ix, host: string, requestedPort: number, latencyMs: number): Promise<Sandbox> {
  const { archive, background, gates, traffic } = ix;
  const { catalog, store } = archive;
  const plan = createFaultPlan(CALL_NAMES);
  const faults: Faults = {
    add: plan.add,
    random: plan.random,
    hold: (options) => gates.add(options, CALL_NAMES),
    clear() {
      plan.clear();
      gates.releaseAll();
    },
    settled: () => background.settled(),
  };
  const listener = createListener(host, createRouter({ ix, plan, latencyMs }), () => traffic.connections++);
  const port = await listener.open(requestedPort);
  ix.url = `http://${host === '0.0.0.0' ? '127.0.0.1' : host}:${port}${BASE_PATH}`;
  let closing: Promise<void> | undefined;

  async function close(): Promise<void> {
    await Promise.all([listener.shut(), background.stop()]);
    await listener.drained();
    archive.close();
  }

  return {
    url: ix.url,
    port,
    close: () => {
      closing ??= close();
      return closing;
    },
    snapshot: () => takeSnapshot(archive),
    tree: () => renderTree(takeSnapshot(archive)),
    get calls() {
      return traffic.calls();
    },
    clearCalls: () => traffic.clearCalls(),
    get stats() {
      return traffic.stats(ix.searches.size);
    },
    resetStats: () => traffic.resetStats(),
    addMask: (mask) => store.transaction(() => catalog.defineMask(checked(maskSchema, mask, 'The mask'))),
    addWorkflowTemplate: (name) => store.transaction(() => catalog.defineTemplate(name)),
    addObjects: (objects) => store.transaction(() => addObjects(archive, checked(objectsSchema, objects, 'An object'))),
    setPassword: (user, password) => ix.sessions.setPassword(user, password),
    finishWorkflow(id) {
      const workflow = archive.workflows.get(id);
      if (!workflow) throw new SandboxError(`There is no workflow ${id}.`);
      store.transaction(() => archive.workflows.put(id, { ...workflow, finishedAt: Date.now() }));
    },
    expireSessions: () => ix.sessions.endAll(),
    get onExistingGuid() {
      return ix.onExistingGuid;
    },
    set onExistingGuid(value) {
      ix.onExistingGuid = checked(existingGuid, value, 'onExistingGuid');
    },
    oddities: ix.oddities,
    faults,
    goDown: () => listener.shut(),
    async comeBack() {
      if (closing) throw new SandboxError('The sandbox is closed.');
      await listener.open(port);
    },
  };
}
