export interface Call {
  /** An IXServicePortIF method, or one of the transfers: upload, writedoc, readdoc, getstream. */
  method: string;
  /** Who the caller acts as, or claims to be. */
  user: string | undefined;
  /** The JSON parameters as sent, with a login's password masked. */
  body: Record<string, unknown>;
}

const noCounts = () => ({
  requests: {} as Record<string, number>,
  peakConcurrentRequests: 0,
  failedLogins: 0,
  /** TCP connections accepted. */
  connections: 0,
});

/** `openSearches` are those open now; a reset does not close them. */
export type Stats = ReturnType<typeof noCounts> & { openSearches: number };

const MAX_CALLS = 10_000;
const MAX_CHARACTERS = 32 * 1024 * 1024;

/** The call log and the counters. */
export class Traffic {
  private log: { call: Call; size: number }[] = [];
  private logSize = 0;
  private concurrent = 0;
  counts = noCounts();

  /** Counts a request, and returns the function that ends it. */
  begin(method: string): () => void {
    const { counts } = this;
    counts.requests[method] = (counts.requests[method] ?? 0) + 1;
    counts.peakConcurrentRequests = Math.max(counts.peakConcurrentRequests, ++this.concurrent);
    return () => void this.concurrent--;
  }

  record(call: Call, size: number): void {
    this.log.push({ call, size });
    this.logSize += size;
    while (this.log.length > MAX_CALLS || this.logSize > MAX_CHARACTERS) this.logSize -= this.log.shift()?.size ?? 0;
  }

  calls(): Call[] {
    return this.log.map(({ call }) => call);
  }

  clearCalls(): void {
    this.log = [];
    this.logSize = 0;
  }

  stats(openSearches: number): Stats {
    return { ...structuredClone(this.counts), openSearches };
  }

  resetStats(): void {
    this.counts = { ...noCounts(), peakConcurrentRequests: this.concurrent };
  }
}
