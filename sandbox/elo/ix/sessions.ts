import { randomBytes } from 'node:crypto';
import type { Catalog, User } from '../archive/catalog';
import { CODES, IxError, notFound, SandboxError } from '../errors';
import type { Traffic } from '../traffic';
import { ExpiringMap } from './expiring-map';

export const IDLE_SECONDS = 600;

export interface Session {
  ticket: string;
  /** Who logged in. */
  account: User;
  /** Who the calls run as. */
  user: User;
  /** The ELO-Approved header that must come with the session's cookie. */
  approval: string;
}

export const newTicket = (): string => randomBytes(16).toString('hex').toUpperCase();

export class Sessions {
  private readonly open = new ExpiringMap<Session>(IDLE_SECONDS * 1000);

  constructor(
    private readonly catalog: Catalog,
    private readonly traffic: Traffic,
  ) {}

  /** `password` is undefined if the Basic header was not ASCII. The login then fails. */
  checkPassword(name: string, password: string | undefined): User {
    const user = this.catalog.user(name);
    const locked = user && user.lockAfterFailedLogins > 0 && user.failedLogins >= user.lockAfterFailedLogins;
    if (user && !locked && user.password === password) {
      user.failedLogins = 0;
      return user;
    }
    if (user) user.failedLogins++;
    this.traffic.counts.failedLogins++;
    throw new IxError(CODES.AUTHENTICATION_FAILED, 'Unknown user, wrong password or locked account.');
  }

  login(name: string, password: string, runAs: string): Session {
    const account = this.checkPassword(name, password);
    const user = runAs === '' ? account : this.catalog.user(runAs);
    if (user !== account && !account.administrator) {
      throw new IxError(CODES.ACCESS_DENIED, `${account.name} is no administrator and cannot run as another user.`);
    }
    if (!user) throw notFound(`The user "${runAs}"`);
    const session = { ticket: newTicket(), account, user, approval: newTicket() };
    this.open.set(session.ticket, session);
    return session;
  }

  find(ticket: string): Session | undefined {
    return this.open.get(ticket);
  }

  /** Returns the session and restarts its idle timeout. */
  resume(ticket: string): Session {
    const session = this.open.get(ticket);
    if (!session) throw sessionEnded();
    this.open.set(ticket, session);
    return session;
  }

  end(ticket: string): void {
    this.open.take(ticket);
  }

  endAll(): void {
    for (const { ticket } of this.open.values()) this.end(ticket);
  }

  setPassword(name: string, password: string): void {
    const user = this.catalog.user(name);
    if (!user) throw new SandboxError(`There is no user "${name}".`);
    user.password = password;
    user.failedLogins = 0;
    for (const { ticket, account } of this.open.values()) if (account === user) this.end(ticket);
  }
}

export const sessionEnded = (): IxError => new IxError(CODES.INVALID_SESSION, 'The session is unknown or has expired.');
