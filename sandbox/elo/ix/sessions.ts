import { createHmac, randomBytes } from 'node:crypto';
import type { Accounts, User } from '../archive/accounts';
import { CODES, IxError, LOGIN_REFUSED, notFound, SandboxError } from '../errors';
import type { Traffic } from '../traffic';
import { ExpiringMap } from './expiring-map';

export const IDLE_SECONDS = 600;

export interface Session {
  ticket: string;
  /** Who logged in. */
  account: User;
  /** Who the calls run as. */
  user: User;
}

export const newTicket = (): string => randomBytes(16).toString('hex').toUpperCase();

export class Sessions {
  private readonly open = new ExpiringMap<Session>(IDLE_SECONDS * 1000);
  private readonly secret = randomBytes(32);

  constructor(
    private readonly accounts: Accounts,
    private readonly traffic: Traffic,
  ) {}

  /**
   * `password` is undefined if the Basic header was not ASCII, which fails. Asking to run as another user without being
   * an administrator fails too, and looks like a wrong password.
   */
  checkPassword(name: string, password: string | undefined, runAs = ''): User {
    const user = this.accounts.user(name);
    const locked = user && user.lockAfterFailedLogins > 0 && user.failedLogins >= user.lockAfterFailedLogins;
    const mayRunAs = runAs === '' || user?.administrator || this.accounts.user(runAs) === user;
    if (user && !locked && user.password === password && mayRunAs) {
      user.failedLogins = 0;
      return user;
    }
    if (user) user.failedLogins++;
    this.traffic.counts.failedLogins++;
    throw new IxError(LOGIN_REFUSED, 'Unknown user, wrong password or locked account.');
  }

  login(name: string, password: string, runAs: string): Session {
    const account = this.checkPassword(name, password, runAs);
    const user = runAs === '' ? account : this.accounts.user(runAs);
    if (!user) throw notFound(`The user "${runAs}"`);
    const session = { ticket: newTicket(), account, user };
    this.open.set(session.ticket, session);
    return session;
  }

  /** The ELO-Approved header that must come with this cookie. */
  approvalFor(cookie: string): string {
    return createHmac('sha256', this.secret).update(cookie).digest('hex').slice(0, 32).toUpperCase();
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
    const user = this.accounts.user(name);
    if (!user) throw new SandboxError(`There is no user "${name}".`);
    user.password = password;
    user.failedLogins = 0;
    for (const { ticket, account } of this.open.values()) if (account === user) this.end(ticket);
  }
}

export const sessionEnded = (): IxError => new IxError(CODES.INVALID_SESSION, 'The session is unknown or has expired.');
