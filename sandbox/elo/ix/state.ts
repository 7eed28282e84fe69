import type { Archive } from '../archive/archive';
import type { User } from '../archive/catalog';
import type { StoredFile } from '../archive/records';
import type { SnapshotObject } from '../archive/snapshot';
import { FaultPlan } from '../faults';
import { Gates } from '../gates';
import { TaskTracker } from '../task-tracker';
import { type Call, Traffic } from '../traffic';
import { ExpiringMap } from './expiring-map';
import { Sessions } from './sessions';
import { Transfers } from './transfers';

export const BASE_PATH = '/ix-Sandbox';
const MINUTE = 60_000;

/** What a check-in of a new object does when its GUID is taken. ELO documents none of the three. */
export type ExistingGuid = 'already-exists' | 'database-error' | 'update';

const NO_ODDITIES = {
  /** processTrees finishes the copy before it returns, and answers `{}`. */
  emptyJobReply: false,
  /** A job is unknown (5023) as soon as it has finished. */
  forgetFinishedJobs: false,
  /** checkoutSord leaves out `sord`; checkoutDoc still has it. */
  checkoutWithoutSord: false,
  /** deleteSord deletes nothing and answers `false`. */
  deleteAnswersFalse: false,
  /** Wrong Basic credentials get HTTP 200 with code 3008, not HTTP 401. */
  basicRefusedWith3008: false,
  /** How long a tree copy takes for each object. */
  copyDelayMs: 0,
};

/** Behaviour that only some Indexservers have. */
export type Oddities = typeof NO_ODDITIES;

export interface Job {
  guid: string;
  desc: string;
  startedAt: number;
  endedAt?: number;
  total: number;
  processed: number;
  errors: string[];
  /** Source and copy of each start object, if the caller asked for them. */
  mapping?: [{ id: number; guid: string }, { id: number; guid: string }][];
}

export interface Search {
  of: 'sords' | 'workflows';
  /** Answers findNextSords or findNextWorkflows. */
  page(start: number, max: number, selector: bigint): object;
}

export type WriteListener = (call: Call, object: SnapshotObject) => void;

/** One running Indexserver: the archive, and what lives only in memory. */
export interface Ix {
  url: string;
  archive: Archive;
  sessions: Sessions;
  transfers: Transfers;
  searches: ExpiringMap<Search>;
  runningJobs: Map<string, Job>;
  finishedJobs: ExpiringMap<Job>;
  background: TaskTracker;
  faults: FaultPlan;
  gates: Gates;
  traffic: Traffic;
  writeListeners: WriteListener[];
  oddities: Oddities;
  latencyMs: number;
  onExistingGuid: ExistingGuid;
}

/** The first argument of every Indexserver method. */
export interface MethodContext {
  ix: Ix;
  archive: Archive;
  user: User;
  ticket: string;
  call: Call;
  /** Whether the caller's country writes 1,5. */
  decimalComma: boolean;
  /** The request's files, by stream id. After the call, each is deleted unless a document version refers to it. */
  files: Map<string, StoredFile>;
  /** Whether the half-copy fault applies to this call. */
  stopHalfway: boolean;
}

export function createIx(archive: Archive, methods: string[], latencyMs: number, onExistingGuid: ExistingGuid): Ix {
  const traffic = new Traffic();
  const background = new TaskTracker();
  return {
    url: '',
    archive,
    sessions: new Sessions(archive.catalog, traffic),
    transfers: new Transfers(archive.files),
    searches: new ExpiringMap(5 * MINUTE),
    runningJobs: new Map(),
    finishedJobs: new ExpiringMap(10 * MINUTE),
    background,
    faults: new FaultPlan(methods),
    gates: new Gates(methods, background.signal),
    traffic,
    writeListeners: [],
    oddities: { ...NO_ODDITIES },
    latencyMs,
    onExistingGuid,
  };
}
