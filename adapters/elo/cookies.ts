import type { IncomingHttpHeaders } from 'node:http';
import { parseCookie } from 'undici';

/** ELO's guard against forged requests. It comes as a header and as a cookie, and counts only as a header. */
const APPROVAL = 'elo-approved';
/** A shorter value names a node at most, and redacting it would garble messages. */
const SHORTEST_SECRET = 8;

interface Cookie {
  value: string;
  expiresAt: number;
}

/** The cookies of one request, and the way to keep those of its reply. */
export interface CookieExchange {
  headers: Record<string, string | undefined>;
  receive(headers: IncomingHttpHeaders): void;
}

/**
 * The cookies of one session, by which a load balancer keeps it on one Indexserver. All requests go to one address,
 * so a cookie's domain and path are ignored: behind a proxy they often name the internal ones.
 */
export class CookieJar {
  private readonly cookies = new Map<string, Cookie>();
  private approval?: string;
  private changes = 0;

  get isEmpty(): boolean {
    return this.cookies.size === 0;
  }

  exchange(): CookieExchange {
    for (const [name, { expiresAt }] of this.cookies) if (expiresAt <= Date.now()) this.cookies.delete(name);
    const cookie = [...this.cookies].map(([name, { value }]) => `${name}=${value}`).join('; ');
    const { changes } = this;
    return {
      headers: { cookie: cookie || undefined, [APPROVAL]: this.approval },
      // When a node goes away, each open request may be sent to another. The first reply decides for all.
      receive: (headers) => changes === this.changes && this.keep(headers),
    };
  }

  /** A session id also counts without the `.node` that Tomcat appends. */
  secrets(): string[] {
    const values = [...this.cookies.values()].flatMap(({ value }) => [value, value.replace(/\..*/, '')]);
    return [...values, this.approval ?? ''].filter((value) => value.length >= SHORTEST_SECRET);
  }

  private keep(headers: IncomingHttpHeaders): void {
    for (const line of [headers['set-cookie'] ?? []].flat()) {
      const cookie = parseCookie(line);
      if (!cookie?.name) continue;
      const { name, value, maxAge, expires } = cookie;
      const expiresAt = maxAge === undefined ? Number(expires ?? Number.NaN) : Date.now() + maxAge * 1000;
      if (this.cookies.get(name)?.value !== value) this.changes++;
      this.cookies.set(name, { value, expiresAt: Number.isNaN(expiresAt) ? Infinity : expiresAt });
      if (name.toLowerCase() === APPROVAL) this.approval = value || undefined;
    }
    this.approval = [headers[APPROVAL]].flat()[0] ?? this.approval;
  }
}
