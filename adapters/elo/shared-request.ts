/** One request for many callers. Each may stop waiting by itself, and the request is aborted when the last one has. */
export class SharedRequest<T> {
  readonly result: Promise<T>;
  private readonly cancellation = new AbortController();
  private waiting = 0;
  private isSettled = false;

  constructor(request: (signal: AbortSignal) => Promise<T>) {
    this.result = request(this.cancellation.signal).finally(() => (this.isSettled = true));
  }

  get isAborted(): boolean {
    return this.cancellation.signal.aborted;
  }

  /** `signal` must not have been aborted yet. */
  wait(signal?: AbortSignal): Promise<T> {
    if (this.isSettled) return this.result;
    this.waiting++;
    return new Promise((resolve, reject) => {
      const leave = (): void => {
        reject(signal?.reason);
        if (--this.waiting === 0 && !this.isSettled) this.cancellation.abort();
      };
      signal?.addEventListener('abort', leave, { once: true });
      this.result.then(resolve, reject).finally(() => signal?.removeEventListener('abort', leave));
    });
  }
}
