import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Connection } from '../../config/types';
import { EloError, hasCode, LOGIN_REFUSED, required, SESSION_ENDED, UNAUTHORIZED } from './errors';
import type { RequestOptions, Transport } from './transport';

export interface Credential extends RequestOptions {
  /** The `ci` parameter of every call. */
  clientInfo?: object;
}

/** On whose behalf a call is made. */
export interface Caller {
  signal?: AbortSignal;
  /** When an operator last asked for another try. Cached values and a refused login from before then are ignored. */
  retriedAt?: number;
  /** The latest retry of any submission on this connection, on any worker. It is read only after a refused login. */
  lastRetry?(): Promise<number>;
  /** The clock that stamped those retries. Default: this machine's. */
  now?(): number;
}

/** Equal to ELO's defaults, so numbers and dates mean the same whether or not `ci` is sent. */
const LOCALE = { language: 'en', country: 'US', timeZone: 'UTC' };
const FIRST_PAUSE_MS = 1_000;
const LONGEST_PAUSE_MS = 60_000;
/** Redacting a shorter password would garble messages, and the gaps would reveal it. */
const SHORTEST_REDACTED_PASSWORD = 6;

/**
 * The one login that all calls share. ELO locks an account after a few failed logins, so credentials are verified by
 * a single request, and once refused they are not sent again until an operator retries.
 */
export class Session {
  private current?: Promise<Credential>;
  private refusal?: { error: EloError; at: number; count: number; pausedUntil: number };
  private hasWorked = false;

  constructor(
    private readonly connection: Connection,
    private readonly transport: Transport,
  ) {}

  /** Runs `request` logged in, and once more after a new login if the session had ended. */
  async authorize<T>(caller: Caller, request: (credential: Credential) => Promise<T>): Promise<T> {
    for (let isRenewed = false; ; isRenewed = true) {
      await this.waitUntilLoginAllowed(caller);
      this.current ??= this.open(caller);
      const used = this.current;
      const credential = await used;
      try {
        return await request(credential);
      } catch (error) {
        if (!hasCode(error, LOGIN_REFUSED, SESSION_ENDED, UNAUTHORIZED)) throw error;
        if (this.current === used) this.current = undefined;
        if (error.code === LOGIN_REFUSED) throw this.refusal?.error ?? this.refuse(error, caller);
        if (isRenewed) throw error;
      }
    }
  }

  async close(): Promise<void> {
    if (!this.usesBearer()) return;
    try {
      const credential = await this.current;
      if (credential) await this.transport.call('logout', JSON.stringify({ ci: credential.clientInfo }), credential);
    } catch {
      // An abandoned session ends by itself after ten idle minutes.
    }
  }

  /** Backs off exponentially after a refused login, so that retrying a thousand submissions at once costs few logins. */
  private async waitUntilLoginAllowed({ retriedAt: ownRetry = 0, lastRetry, signal }: Caller): Promise<void> {
    const retriedAt = this.refusal && lastRetry ? Math.max(ownRetry, await lastRetry()) : ownRetry;
    while (this.refusal) {
      const { error, at, pausedUntil } = this.refusal;
      if (retriedAt <= at) throw error;
      const remaining = pausedUntil - performance.now();
      if (remaining <= 0) return;
      await sleep(remaining, undefined, { signal });
    }
  }

  private async open(caller: Caller): Promise<Credential> {
    try {
      const credential = await (this.usesBearer() ? this.login() : this.verifyBasicAuth());
      this.refusal = undefined;
      this.hasWorked = true;
      return credential;
    } catch (error) {
      this.current = undefined;
      // If the credentials have worked before, the first bare 401 does not count as a refused login.
      const mayBeTransient = this.hasWorked && hasCode(error, UNAUTHORIZED);
      if (mayBeTransient) this.hasWorked = false;
      throw !mayBeTransient && hasCode(error, LOGIN_REFUSED, UNAUTHORIZED) ? this.refuse(error, caller) : error;
    }
  }

  private refuse(cause: EloError, { now = Date.now }: Caller): EloError {
    const { id, username } = this.connection;
    const advice = `Correct the credentials of connection "${id}" or unlock the account "${username}", then retry.`;
    const error = new EloError('permanent', LOGIN_REFUSED, `The login was refused. ${cause.message} ${advice}`);
    const count = (this.refusal?.count ?? 0) + 1;
    const pausedUntil = performance.now() + Math.min(FIRST_PAUSE_MS * 4 ** (count - 1), LONGEST_PAUSE_MS);
    this.refusal = { error, at: now(), count, pausedUntil };
    return error;
  }

  private async verifyBasicAuth(): Promise<Credential> {
    const { username, password, sendClientInfo } = this.connection;
    const encoded = Buffer.from(`${username}:${password}`).toString('base64');
    const credential: Credential = {
      authorization: `Basic ${encoded}`,
      secrets: this.secrets(encoded),
      clientInfo: sendClientInfo ? LOCALE : undefined,
    };
    await this.transport.call('alive', JSON.stringify({ ci: credential.clientInfo }), credential);
    return credential;
  }

  private async login(): Promise<Credential> {
    const { username, password, runAs = '' } = this.connection;
    // An empty ticket asks for a real one; without the member ELO answers with a cookie.
    const parameters = {
      ci: { ...LOCALE, ticket: '' },
      userName: username,
      userPwd: password,
      clientComputer: hostname(),
      runAsUser: runAs,
    };
    const result = await this.transport.call('login', JSON.stringify(parameters), { secrets: this.secrets() });
    const ticket = required((result as { clientInfo?: { ticket?: string } } | undefined)?.clientInfo?.ticket, 'login');
    return { authorization: `Bearer ${ticket}`, secrets: this.secrets(ticket), clientInfo: { ...LOCALE, ticket } };
  }

  /** Basic cannot carry a second user, a colon in the name, or anything beyond ASCII. */
  private usesBearer(): boolean {
    const { authentication, username, password, runAs } = this.connection;
    if (runAs) return true;
    if (authentication !== 'auto') return authentication === 'bearer';
    return username.includes(':') || /[^ -~]/.test(username + password);
  }

  private secrets(...others: string[]): string[] {
    const { password } = this.connection;
    return password.length < SHORTEST_REDACTED_PASSWORD ? others : [...others, password];
  }
}
