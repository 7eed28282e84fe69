import type { Reseeded } from './archive/reseed';
import type { Snapshot } from './archive/snapshot';
import type { FaultPlan } from './faults';
import type { Gate, GateOptions } from './gates';
import type { WriteListener } from './ix/state';
import type { ExistingGuid, Oddities } from './oddities';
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

  /**
   * Puts a seed in force as a restart would, and also creates its new objects. What is stored stays, and sessions end.
   * If it throws, the earlier seed is in force.
   */
  reloadSeed(seed: string | Seed): Reseeded;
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
