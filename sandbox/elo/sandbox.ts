import { z } from 'zod';
import { Archive } from './archive/archive';
import { addMask, addWorkflowTemplate, loadDefinitions } from './archive/definitions';
import { addObjects } from './archive/populate';
import { createReseeder, type Reseeded } from './archive/reseed';
import { takeSnapshot } from './archive/snapshot';
import { renderTree } from './archive/tree-text';
import { parseOrThrow, SandboxError } from './errors';
import { milliseconds } from './faults';
import { CALL_NAMES } from './http/endpoints';
import { HttpServer } from './http/server';
import { BASE_PATH, createIx, type Ix } from './ix/state';
import { changeOddities, guardOddities } from './oddities';
import { type CheckedSeed, checkSeed, workflowSchema } from './seed';
import { maskSchema } from './seed/masks';
import { objectsSchema } from './seed/objects';
import type { Sandbox, SandboxOptions } from './types';

const optionsSchema = z.object({
  host: z.ipv4().default('127.0.0.1'),
  port: z.int().min(0).max(65_535).default(0),
  latencyMs: milliseconds.default(0),
  dataDir: z.string().min(1).optional(),
});

export async function startSandbox(options: SandboxOptions): Promise<Sandbox> {
  const { host, port, latencyMs, dataDir } = parseOrThrow(optionsSchema, options, 'A sandbox option');
  const seed = seedOf(options);
  const archive = new Archive(seed, dataDir);
  try {
    const ix = createIx(archive, CALL_NAMES, latencyMs, seed.oddities);
    seedArchive(archive, seed);
    const reseed = createReseeder(archive, seed);
    return await serve(ix, host, port, (next) => reloadSeed(ix, seedOf({ ...options, seed: next }), reseed));
  } catch (error) {
    archive.close();
    throw error;
  }
}

function seedOf({ seed, oddities, onExistingGuid }: SandboxOptions): CheckedSeed {
  const checked = checkSeed(seed);
  changeOddities(checked.oddities, { ...oddities, ...(onExistingGuid !== undefined && { onExistingGuid }) });
  return checked;
}

function reloadSeed(ix: Ix, seed: CheckedSeed, reseed: (seed: CheckedSeed) => Reseeded): Reseeded {
  // A session holds its user, whose record is replaced even if the seed is refused.
  ix.sessions.endAll();
  const result = reseed(seed);
  ix.seededOddities = seed.oddities;
  changeOddities(ix.oddities, structuredClone(seed.oddities));
  return result;
}

function seedArchive(archive: Archive, seed: CheckedSeed): void {
  archive.store.transaction(() => {
    loadDefinitions(archive, seed);
    if (!archive.isEmpty) return;
    archive.createRoot();
    addObjects(archive, seed.objects);
  });
}

async function serve(ix: Ix, host: string, requestedPort: number, reloadSeed: Sandbox['reloadSeed']): Promise<Sandbox> {
  const { archive, background, faults, gates, traffic } = ix;
  const { store } = archive;
  const oddities = guardOddities(ix.oddities);
  const server = new HttpServer(ix);
  const port = await server.listen(host, requestedPort);
  ix.url = `http://${host === '0.0.0.0' ? '127.0.0.1' : host}:${port}${BASE_PATH}`;
  let closing: Promise<void> | undefined;

  async function close(): Promise<void> {
    await Promise.all([server.close(), background.stop()]);
    await server.requests.settled();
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
      return traffic.stats(ix.nodes.openSearches);
    },
    resetStats: () => traffic.resetStats(),
    onWrite: (listener) => void ix.writeListeners.push(listener),
    reloadSeed,
    addMask: (mask) => store.transaction(() => addMask(archive, parseOrThrow(maskSchema, mask, 'The mask'))),
    addWorkflowTemplate: (template) =>
      store.transaction(() => addWorkflowTemplate(archive, parseOrThrow(workflowSchema, template, 'The workflow'))),
    addObjects: (objects) =>
      store.transaction(() => addObjects(archive, parseOrThrow(objectsSchema, objects, 'An object'))),
    setPassword: (user, password) => ix.sessions.setPassword(user, password),
    finishWorkflow(id) {
      const workflow = archive.workflows.get(id);
      if (!workflow) throw new SandboxError(`There is no workflow ${id}.`);
      store.transaction(() => archive.workflows.put(id, { ...workflow, finishedAt: Date.now() }));
    },
    expireSessions: () => ix.sessions.endAll(),
    get onExistingGuid() {
      return oddities.onExistingGuid;
    },
    set onExistingGuid(value) {
      oddities.onExistingGuid = value;
    },
    oddities,
    faults: {
      add: (fault) => faults.add(fault),
      random: (options) => faults.random(options),
      hold: (options) => gates.add(options),
      clear() {
        faults.clear();
        gates.releaseAll();
      },
      settled: () => background.settled(),
    },
    goDown: () => server.close(),
    async comeBack() {
      if (closing) throw new SandboxError('The sandbox is closed.');
      await server.listen(host, port);
    },
  };
}
