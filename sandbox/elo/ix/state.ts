import type { User } from '../archive/accounts';
import type { Archive } from '../archive/archive';
import type { StoredFile } from '../archive/records';
import type { SnapshotObject } from '../archive/snapshot';
import { FaultPlan } from '../faults';
import { Gates } from '../gates';
import type { Oddities } from '../oddities';
import { TaskTracker } from '../task-tracker';
import { type Call, Traffic } from '../traffic';
import { type IxNode, Nodes } from './nodes';
import { Sessions } from './sessions';

export const BASE_PATH = '/ix-Sandbox';

export type WriteListener = (call: Call, object: SnapshotObject) => void;

/** One running ELO: the archive, and what lives only in memory. */
export interface Ix {
  url: string;
  archive: Archive;
  sessions: Sessions;
  nodes: Nodes;
  background: TaskTracker;
  faults: FaultPlan;
  gates: Gates;
  traffic: Traffic;
  writeListeners: WriteListener[];
  oddities: Oddities;
  /** The switches as they were at the start. */
  seededOddities: Oddities;
  latencyMs: number;
}

/** The first argument of every Indexserver method. */
export interface MethodContext {
  ix: Ix;
  /** The node that this call has reached. */
  node: IxNode;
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

export function createIx(archive: Archive, methods: string[], latencyMs: number, oddities: Oddities): Ix {
  const traffic = new Traffic();
  const background = new TaskTracker();
  return {
    url: '',
    archive,
    sessions: new Sessions(archive.accounts, traffic),
    nodes: new Nodes(archive.files),
    background,
    faults: new FaultPlan(methods),
    gates: new Gates(methods, background.signal),
    traffic,
    writeListeners: [],
    oddities: structuredClone(oddities),
    seededOddities: oddities,
    latencyMs,
  };
}
