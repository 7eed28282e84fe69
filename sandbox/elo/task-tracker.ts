import { setMaxListeners } from 'node:events';
import { setImmediate, setTimeout } from 'node:timers/promises';

/** Tracks work that may outlive its connection, such as late writes and tree copies, so that it can be awaited. */
export class TaskTracker {
  private readonly running = new Set<Promise<void>>();
  private readonly stopping = new AbortController();
  /** Aborts when the sandbox closes. */
  readonly signal: AbortSignal = this.stopping.signal;

  constructor() {
    setMaxListeners(0, this.signal);
  }

  track<T>(work: Promise<T>): Promise<T> {
    const forget = (): void => void this.running.delete(ended);
    const ended = work.then(forget, forget);
    this.running.add(ended);
    return work;
  }

  /** Rejects when the sandbox closes. */
  pause(ms: number): Promise<void> {
    const { signal } = this;
    return ms > 0 ? setTimeout(ms, undefined, { signal }) : setImmediate(undefined, { signal });
  }

  async settled(): Promise<void> {
    while (this.running.size > 0) await Promise.all(this.running);
  }

  stop(): Promise<void> {
    this.stopping.abort();
    return this.settled();
  }
}
