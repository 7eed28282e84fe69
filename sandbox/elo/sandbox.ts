import { z } from 'zod';
import { Archive } from './archive/archive';
import { addMask, addWorkflowTemplate, loadDefinitions } from './archive/definitions';
import { addObjects } from './archive/populate';
import { type Snapshot, takeSnapshot } from './archive/snapshot';
import { renderTree } from './archive/tree-text';
import { parseOrThrow, SandboxError } from './errors';
import { type FaultPlan, milliseconds } from './faults';
import type { Gate, GateOptions } from './gates';
import { CALL_NAMES } from './http/endpoints';
import { HttpServer } from './http/server';
import { BASE_PATH, createIx, type Ix, type WriteListener } from './ix/state';
import { changeOddities, type ExistingGuid, guardOddities, type Oddities } from './oddities';
import { type CheckedSeed, checkSeed, workflowSchema } from './seed';
import { maskSchema } from './seed/masks';
import { objectsSchema } from './seed/objects';
import type { Seed, SeedMask, SeedObject, SeedWorkflow } from './seed/types';
import type { Call, Stats } from './traffic';

export interface Faults extends Pick<FaultPlan, 'add' | 'random'> {
  /** Closes a gate for the matching calls. */
  hold(options: GateOptions): Pick<Gate, 'fired' | 'arrived' | 'release'>;
  /** Removes all faults and releases all gates. */
  clear(): void;
  /** Resolves when every late, delayed or held call has been carried out and every tree copy has ended. */
  settled(): Promise<void>;
}

export interface SandboxOptions {
  /** The path of a YAML file, or the same content as an object. */
  seed: string | Seed;
  /** An IPv4 address; 127.0.0.1 by default. On any other, remote clients can read the archive and set faults. */
  host?: string;
  /** 0, the default, takes a free port. */
  port?: number;
  latencyMs?: number;
  /** Where the archive is kept. Without it, the archive ends with the sandbox. */
  dataDir?: string;
  /** These win over the seed's. */
  oddities?: Partial<Oddities>;
  /** The same as the switch of that name. */
  onExistingGuid?: ExistingGuid;
}

export interface Sandbox {
  /** http://127.0.0.1:N/ix-Sandbox */
  readonly url: string;
  readonly port: number;
  close(): Promise<void>;

  snapshot(): Snapshot;
  /** The archive as text for a terminal. */
  tree(): string;
  /** The most recent calls, oldest first. */
  readonly calls: Call[];
  clearCalls(): void;
  readonly stats: Stats;
  resetStats(): void;
  /** Tells the listener of each object that a call has written, in ELO's order. A copy job's writes are left out. */
  onWrite(listener: WriteListener): void;

  /** Adds a mask, or redefines the one of that name. */
  addMask(mask: SeedMask): void;
  /** Adds a template, or redefines the one of that name. */
  addWorkflowTemplate(template: SeedWorkflow): void;
  /** Files objects without HTTP, all or none, and returns their ids. */
  addObjects(objects: SeedObject[]): number[];
  /** Also unlocks the account and ends its sessions. */
  setPassword(user: string, password: string): void;
  finishWorkflow(id: number): void;
  /** Ends every ticket. Basic callers are not affected. */
  expireSessions(): void;

  onExistingGuid: ExistingGuid;
  /** Set one by assignment: `sandbox.oddities.emptyJobReply = true`. A wrong name or value throws. */
  readonly oddities: Oddities;
  readonly faults: Faults;
  /** Drops all connections and refuses new ones. */
  goDown(): Promise<void>;
  /** Listens again on the same port. */
  comeBack(): Promise<void>;
}

const optionsSchema = z.object({
  host: z.ipv4().default('127.0.0.1'),
  port: z.int().min(0).max(65_535).default(0),
  latencyMs: milliseconds.default(0),
  dataDir: z.string().min(1).optional(),
});

export async function startSandbox(options: SandboxOptions): Promise<Sandbox> {
  const { host, port, latencyMs, dataDir } = parseOrThrow(optionsSchema, options, 'A sandbox option');
  const seed = checkSeed(options.seed);
  const { onExistingGuid } = options;
  changeOddities(seed.oddities, { ...options.oddities, ...(onExistingGuid !== undefined && { onExistingGuid }) });
  const archive = new Archive(seed, dataDir);
  try {
    const ix = createIx(archive, CALL_NAMES, latencyMs, seed.oddities);
    seedArchive(archive, seed);
    return await serve(ix, host, port);
  } catch (error) {
    archive.close();
    throw error;
  }
}

function seedArchive(archive: Archive, seed: CheckedSeed): void {
  archive.store.transaction(() => {
    loadDefinitions(archive, seed);
    if (!archive.isEmpty) return;
    archive.createRoot();
    addObjects(archive, seed.objects);
  });
}

async function serve(ix: Ix, host: string, requestedPort: number): Promise<Sandbox> {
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
