import type { Snapshot } from './archive/snapshot';
import type { FaultPlan } from './faults';
import type { Gate, GateOptions } from './gates';
import type { Seed, SeedMask, SeedObject } from './seed';
import type { Call, Stats } from './traffic';

/** What a check-in of a new object does when its GUID is taken. ELO documents none of the three. */
export type ExistingGuid = 'already-exists' | 'database-error' | 'update';

/** Replies that some Indexservers give and others do not. All are off at first. */
export interface Oddities {
  /** processTrees finishes the copy before it returns, and answers `{}`. */
  emptyJobReply: boolean;
  /** A job is unknown (5023) as soon as it has finished. */
  forgetFinishedJobs: boolean;
  /** checkoutSord leaves out `sord`; checkoutDoc still has it. */
  checkoutWithoutSord: boolean;
  /** deleteSord deletes nothing and answers `false`. */
  deleteAnswersFalse: boolean;
  /** Wrong Basic credentials get HTTP 200 with code 3008, not HTTP 401. */
  basicRefusedWith3008: boolean;
  /** How long a tree copy takes for each object. */
  copyDelayMs: number;
}

export interface Faults extends Pick<FaultPlan, 'add' | 'random'> {
  /** Closes a gate for the matching calls. */
  hold(options: GateOptions): Gate;
  /** Removes all faults and releases all gates. */
  clear(): void;
  /** Resolves when every late, delayed or held call has been carried out and every tree copy has ended. */
  settled(): Promise<void>;
}

export interface SandboxOptions {
  /** The path of a YAML file, or the same content as an object. */
  seed: string | Seed;
  /** An IPv4 address; 127.0.0.1 by default. Whoever reaches another one can read the archive and set faults. */
  host?: string;
  /** 0, the default, takes a free port. */
  port?: number;
  latencyMs?: number;
  /** Where the archive is kept. Without it, the archive ends with the sandbox. */
  dataDir?: string;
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

  /** Adds a mask, or redefines the one of that name. */
  addMask(mask: SeedMask): void;
  addWorkflowTemplate(name: string): void;
  /** Files objects without HTTP, all or none, and returns their ids. */
  addObjects(objects: SeedObject[]): number[];
  /** Also unlocks the account and ends its sessions. */
  setPassword(user: string, password: string): void;
  finishWorkflow(id: number): void;
  /** Ends every ticket. Basic callers are not affected. */
  expireSessions(): void;

  onExistingGuid: ExistingGuid;
  /** Switch one on by assignment: `sandbox.oddities.emptyJobReply = true`. */
  readonly oddities: Oddities;
  readonly faults: Faults;
  /** Drops all connections and refuses new ones. */
  goDown(): Promise<void>;
  /** Listens again on the same port. */
  comeBack(): Promise<void>;
}
