import type { Archive } from '../archive/archive';
import type { User } from '../archive/catalog';
import type { StoredFile } from '../archive/records';
import { Background } from '../background';
import { Gates } from '../gates';
import { type Call, Traffic } from '../traffic';
import type { ExistingGuid, Oddities } from '../types';
import { Expiring } from './expiring';
import { Sessions } from './sessions';
import { Transfers } from './transfers';

export const BASE_PATH = '/ix-Sandbox';
const MINUTE = 60_000;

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

/** One running Indexserver: the archive, and what lives only in memory. */
export interface Ix {
  url: string;
  archive: Archive;
  sessions: Sessions;
  transfers: Transfers;
  searches: Expiring<Search>;
  runningJobs: Map<string, Job>;
  finishedJobs: Expiring<Job>;
  background: Background;
  gates: Gates;
  traffic: Traffic;
  oddities: Oddities;
  onExistingGuid: ExistingGuid;
}

/** What a method knows about its call. */
export interface Context {
  ix: Ix;
  archive: Archive;
  user: User;
  ticket: string;
  call: Call;
  /** Whether the caller's country writes 1,5. */
  decimalComma: boolean;
  /** The files that came with the request, by stream id. Those that no version names afterwards are removed. */
  files: Map<string, StoredFile>;
  /** The half-copy fault. */
  stopHalfway: boolean;
}

export function createIx(archive: Archive, onExistingGuid: ExistingGuid): Ix {
  const traffic = new Traffic();
  const background = new Background();
  return {
    url: '',
    archive,
    sessions: new Sessions(archive.catalog, traffic),
    transfers: new Transfers(archive.files),
    searches: new Expiring(5 * MINUTE),
    runningJobs: new Map(),
    finishedJobs: new Expiring(10 * MINUTE),
    background,
    gates: new Gates(background.signal),
    traffic,
    oddities: {
      emptyJobReply: false,
      forgetFinishedJobs: false,
      checkoutWithoutSord: false,
      deleteAnswersFalse: false,
      basicRefusedWith3008: false,
      copyDelayMs: 0,
    },
    onExistingGuid,
  };
}
