import { type Dialect, PostgresDialect, type PostgresPoolClient } from 'kysely';
import type { PoolClient } from 'pg';

/** A connection that has not answered for this long counts as lost. `query_timeout` in the URL overrides it. */
const QUERY_TIMEOUT_MS = 20_000;
/** Without this, the server would keep the locks of a transaction whose connection has gone silent. */
const LIMIT_IDLE_TRANSACTION = "set local idle_in_transaction_session_timeout = '60s'";

/** The SQLSTATE classes that blame the statement or its data. A missing table or privilege is the server's trouble. */
const STATEMENT_AT_FAULT = /^(0A|21|22|23|42(?!501|P01)|54)/;
const READ_ONLY = '25006';

/** `toOutage` wraps each error for which the server or the way to it is at fault. */
export async function postgresDialect(
  connectionString: string,
  waitMs: number,
  toOutage: (cause: unknown) => Error,
): Promise<Dialect> {
  const { DatabaseError, Pool } = await import('pg');
  const pool = new Pool({
    connectionString,
    connectionTimeoutMillis: waitMs,
    query_timeout: QUERY_TIMEOUT_MS,
    // A silent connection never confirms its close, and must not keep the process alive.
    allowExitOnIdle: true,
  });
  // A connection that the server drops would otherwise end the process. Its query fails, and the pool opens another.
  pool.on('error', () => undefined);
  pool.on('connect', (client) => client.on('error', () => undefined));

  /** After a timeout `pg` would return the connection to the pool, where each later query waits behind the lost one. */
  function discardingOnFailure(client: PoolClient): PostgresPoolClient {
    let lost: Error | undefined;
    let isSpent = false;
    async function query(sql: string, parameters: unknown[]): Promise<unknown> {
      if (lost) throw lost;
      try {
        const result = await client.query(sql, parameters);
        if (sql === 'begin') await client.query(LIMIT_IDLE_TRANSACTION);
        return result;
      } catch (error) {
        if (error instanceof TypeError) throw error;
        if (!(error instanceof DatabaseError)) {
          lost = toOutage(error);
          throw lost;
        }
        if (STATEMENT_AT_FAULT.test(error.code ?? '')) throw error;
        // After a failover, only a new connection reaches the server that takes writes.
        isSpent ||= error.code === READ_ONLY;
        throw toOutage(error);
      }
    }
    return {
      query,
      release: (discard?: boolean) => client.release(lost ?? (isSpent || discard)),
    } as PostgresPoolClient;
  }

  async function connect(): Promise<PostgresPoolClient> {
    try {
      return discardingOnFailure(await pool.connect());
    } catch (error) {
      throw toOutage(error);
    }
  }
  return new PostgresDialect({ pool: { connect, end: () => pool.end() } });
}
