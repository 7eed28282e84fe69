export interface Call {
  /** An IXServicePortIF method, or one of the transfers: upload, writedoc, readdoc, getstream. */
  method: string;
  /** Who the caller acts as, or claims to be. */
  user: string | undefined;
  /** The JSON parameters as sent, with a login's password masked. */
  body: Record<string, unknown>;
}

export interface Stats {
  requests: Record<string, number>;
  peakConcurrentRequests: number;
  failedLogins: number;
  /** TCP connections accepted. */
  connections: number;
  /** Searches open now, which a reset does not close. */
  openSearches: number;
}

const MAX_CALLS = 10_000;
const MAX_CHARACTERS = 32 * 1024 * 1024;

/** The call log and the counters. */
export class Traffic {
  private log: { call: Call; size: number }[] = [];
  private logSize = 0;
  private requests = new Map<string, number>();
  private concurrent = 0;
  private peakConcurrentRequests = 0;
  failedLogins = 0;
  connections = 0;

  /** Counts a request, and returns the function that ends it. */
  begin(method: string): () => void {
    this.requests.set(method, (this.requests.get(method) ?? 0) + 1);
    this.peakConcurrentRequests = Math.max(this.peakConcurrentRequests, ++this.concurrent);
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
    const { peakConcurrentRequests, failedLogins, connections } = this;
    const requests = Object.fromEntries(this.requests);
    return { requests, peakConcurrentRequests, failedLogins, connections, openSearches };
  }

  resetStats(): void {
    this.requests = new Map();
    this.peakConcurrentRequests = this.concurrent;
    this.failedLogins = 0;
    this.connections = 0;
  }
}
