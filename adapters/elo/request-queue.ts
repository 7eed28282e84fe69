import pLimit from 'p-limit';
import type { Connection } from '../../config/types';
import { EloError, TIMEOUT } from './errors';

/** Lets a caller tell an ELO that hangs from one that is at work. */
export interface Traffic {
  /** Its requests that are queued or under way. */
  open: number;
  /** When one of them last made progress, by `performance.now()`. */
  heardAt?: number;
}

const SILENT_AFTER_MS = 30_000;
const CHECK_EVERY_MS = 1_000;

/**
 * Requests queue here rather than in the pool, so that the wait does not count towards their timeout. Nothing queues
 * behind requests that all hang: the callers would take up every activity slot, and the others could not even say why
 * they wait.
 */
export class RequestQueue {
  private readonly limit: pLimit.Limit;
  private readonly queued = new Set<{ traffic: Traffic; giveUp(): void }>();
  private taken = 0;
  private checks?: NodeJS.Timeout;

  /** `silenceMs` says for how long none of the requests under way has made progress. */
  constructor(
    private readonly connection: Pick<Connection, 'url' | 'maxConcurrentRequests'>,
    private readonly silenceMs: () => number,
  ) {
    this.limit = pLimit(connection.maxConcurrentRequests);
  }

  async run<T>(traffic: Traffic, request: (onProgress: () => void) => Promise<T>): Promise<T> {
    const onProgress = (): void => {
      traffic.heardAt = performance.now();
      for (const waiter of this.queued) waiter.traffic.heardAt = traffic.heardAt;
    };
    traffic.open++;
    try {
      return await new Promise<T>((resolve, reject) => {
        const waiter = { traffic, giveUp: () => reject(this.silenceError()) };
        this.queued.add(waiter);
        this.limit(async () => {
          if (this.queued.delete(waiter)) resolve(await request(onProgress));
        })
          .catch(reject)
          .finally(() => this.taken--);
        if (++this.taken > this.connection.maxConcurrentRequests) this.watch();
      });
    } finally {
      traffic.open--;
    }
  }

  private watch(): void {
    this.checks ??= setInterval(() => {
      if (this.silenceMs() >= SILENT_AFTER_MS) {
        for (const waiter of this.queued) waiter.giveUp();
        this.queued.clear();
      }
      if (this.queued.size > 0) return;
      clearInterval(this.checks);
      this.checks = undefined;
    }, CHECK_EVERY_MS).unref();
  }

  private silenceError(): EloError {
    const message = `ELO at ${this.connection.url} has answered no request for more than ${SILENT_AFTER_MS / 1000} s.`;
    return new EloError('unavailable', TIMEOUT, message);
  }
}
