import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Connection } from '../../config/types';
import { CookieJar } from './cookies';
import { EloError, hasCode, LOGIN_REFUSED, required, SESSION_ENDED, UNANSWERED, UNAUTHORIZED } from './errors';
import {
  basicAuthorization,
  describeRefusedLogin,
  proxyAdvice,
  proxyAuthorization,
  schemeOf,
  secretsOf,
  strayCharacterHints,
} from './login-options';
import type { Traffic } from './request-queue';
import { SharedRequest } from './shared-request';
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
  /** Is kept up to date with the caller's requests. */
  traffic?: Traffic;
}

/** Equal to ELO's defaults, so numbers and dates mean the same whether or not `ci` is sent. */
const LOCALE = { language: 'en', country: 'US', timeZone: 'UTC' };
/** A shutdown waits for the logout, so it does not get the connection's timeout. */
const LOGOUT_MS = 5_000;
const FIRST_PAUSE_MS = 1_000;
const LONGEST_PAUSE_MS = 60_000;
/** After so many unanswered requests in a row, the node that the cookies lead to counts as gone. */
const UNANSWERED_BEFORE_NEW_NODE = 3;

/**
 * The one login that all calls share. ELO locks an account after a few failed logins, so credentials are verified by
 * a single request, and once refused they are not sent again until an operator retries.
 */
export class Session {
  private current?: SharedRequest<Credential>;
  private refusal?: { error: EloError; at: number; count: number; pausedUntil: number };
  private hasWorked = false;
  private unanswered = 0;
  private readonly scheme: ReturnType<typeof schemeOf>;

  constructor(
    private readonly connection: Connection,
    private readonly transport: Transport,
  ) {
    this.scheme = schemeOf(connection);
  }

  /** Runs `request` logged in, and once more after a new login if the session had ended. */
  async authorize<T>(caller: Caller, request: (credential: Credential) => Promise<T>): Promise<T> {
    for (let isRenewed = false; ; isRenewed = true) {
      await this.waitUntilLoginAllowed(caller);
      caller.signal?.throwIfAborted();
      if (!this.current || this.current.isAborted)
        this.current = new SharedRequest((signal) => this.open(caller, signal));
      const used = this.current;
      const credential = await used.wait(caller.signal);
      try {
        const result = await request(credential);
        this.unanswered = 0;
        return result;
      } catch (error) {
        if (this.current === used && !caller.signal?.aborted && this.isNodeGone(error, credential))
          this.current = undefined;
        if (!hasCode(error, LOGIN_REFUSED, SESSION_ENDED, UNAUTHORIZED)) throw error;
        if (this.current === used) this.current = undefined;
        // Once a cookie's session has ended, ELO may try the proxy's credentials, whose refusal says nothing of ours.
        const isOursRefused = error.code === LOGIN_REFUSED && (this.scheme !== 'cookie' || isRenewed);
        if (isOursRefused) throw this.refusal?.error ?? this.refuse(error, caller);
        if (isRenewed) throw error.code === UNAUTHORIZED ? this.blameProxy(error) : error;
      }
    }
  }

  async close(): Promise<void> {
    if (this.scheme === 'basic') return;
    try {
      const credential = await this.current?.result;
      if (!credential) return;
      const options = { ...credential, signal: AbortSignal.timeout(LOGOUT_MS) };
      await this.transport.call('logout', JSON.stringify({ ci: credential.clientInfo }), options);
    } catch {
      // An abandoned session ends by itself after ten idle minutes.
    }
  }

  /** Some load balancers go on sending a pinned client to a node that is down. One lost reply is no reason to leave. */
  private isNodeGone(error: unknown, { cookies }: Credential): boolean {
    this.unanswered = hasCode(error, ...UNANSWERED) ? this.unanswered + 1 : 0;
    return this.unanswered >= UNANSWERED_BEFORE_NEW_NODE && cookies?.isEmpty === false;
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

  private async open(caller: Caller, signal: AbortSignal): Promise<Credential> {
    try {
      const credential = await (this.scheme === 'basic' ? this.verifyBasicAuth(signal) : this.login(signal));
      this.unanswered = 0;
      this.refusal = undefined;
      this.hasWorked = true;
      return credential;
    } catch (error) {
      // An aborted login may have been replaced already.
      if (!signal.aborted) this.current = undefined;
      // If the credentials have worked before, the first bare 401 does not count as a refused login.
      const mayBeTransient = this.hasWorked && hasCode(error, UNAUTHORIZED);
      if (mayBeTransient) this.hasWorked = false;
      throw !mayBeTransient && hasCode(error, LOGIN_REFUSED, UNAUTHORIZED) ? this.refuse(error, caller) : error;
    }
  }

  /** A proxy may let the login pass and refuse all else. */
  private blameProxy({ kind, code, message }: EloError): EloError {
    return new EloError(
      kind,
      code,
      [message, proxyAdvice(this.connection), ...strayCharacterHints(this.connection)].join(' '),
    );
  }

  private refuse(cause: EloError, { now = Date.now }: Caller): EloError {
    const error = new EloError('permanent', LOGIN_REFUSED, describeRefusedLogin(this.connection, cause));
    const count = (this.refusal?.count ?? 0) + 1;
    const pausedUntil = performance.now() + Math.min(FIRST_PAUSE_MS * 4 ** (count - 1), LONGEST_PAUSE_MS);
    this.refusal = { error, at: now(), count, pausedUntil };
    return error;
  }

  private async verifyBasicAuth(signal: AbortSignal): Promise<Credential> {
    const { username, password, sendClientInfo } = this.connection;
    const credential = {
      ...this.newOptions(basicAuthorization(username, password)),
      clientInfo: sendClientInfo ? LOCALE : undefined,
    };
    await this.transport.call('alive', JSON.stringify({ ci: credential.clientInfo }), { ...credential, signal });
    return credential;
  }

  private async login(signal: AbortSignal): Promise<Credential> {
    const { username, password, runAs = '' } = this.connection;
    const options = this.newOptions(proxyAuthorization(this.connection));
    // An empty ticket asks for a real one; without the member ELO answers with a cookie.
    const parameters = {
      ci: this.scheme === 'cookie' ? LOCALE : { ...LOCALE, ticket: '' },
      userName: username,
      userPwd: password,
      clientComputer: hostname(),
      runAsUser: runAs,
    };
    const result = await this.transport.call('login', JSON.stringify(parameters), { ...options, signal });
    const ticket = required((result as { clientInfo?: { ticket?: string } } | undefined)?.clientInfo?.ticket, 'login');
    return {
      ...options,
      authorization: options.authorization ?? `Bearer ${ticket}`,
      secrets: [ticket, ...options.secrets],
      clientInfo: { ...LOCALE, ticket },
    };
  }

  /** A new session starts without cookies, so a load balancer picks a node that is up. */
  private newOptions(authorization: string | undefined): RequestOptions {
    return { authorization, secrets: secretsOf(this.connection, authorization), cookies: new CookieJar() };
  }
}
