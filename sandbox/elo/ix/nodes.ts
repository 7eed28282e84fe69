import { randomBytes } from 'node:crypto';
import type { Files } from '../archive/files';
import { ExpiringMap } from './expiring-map';
import { Transfers } from './transfers';

const MINUTE = 60_000;
const NODE_COUNT = 3;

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

/** What one Indexserver keeps in its memory. The others behind the same balancer know nothing of it. */
export interface IxNode {
  /** The suffix of its cookies. */
  route: string;
  transfers: Transfers;
  searches: ExpiringMap<Search>;
  runningJobs: Map<string, Job>;
  finishedJobs: ExpiringMap<Job>;
}

export class Nodes {
  /** The only one in use while there is no balancer. */
  readonly first: IxNode;
  private readonly all: IxNode[];
  private turn = 0;

  constructor(files: Files) {
    const secret = randomBytes(32);
    const create = (number: number): IxNode => ({
      route: `node${number}`,
      transfers: new Transfers(files, secret),
      searches: new ExpiringMap(5 * MINUTE),
      runningJobs: new Map(),
      finishedJobs: new ExpiringMap(10 * MINUTE),
    });
    this.first = create(1);
    this.all = [this.first, ...Array.from({ length: NODE_COUNT - 1 }, (_, index) => create(index + 2))];
  }

  get openSearches(): number {
    return this.all.reduce((sum, { searches }) => sum + searches.size, 0);
  }

  withRoute(route: string | undefined): IxNode | undefined {
    return this.all.find((node) => node.route === route);
  }

  /** Round robin. */
  next(): IxNode {
    return this.all[this.turn++ % NODE_COUNT] ?? this.first;
  }
}
