import { join } from 'node:path';
import Sqlite from 'libsql';
import { vi } from 'vitest';

/** Runs a statement on the stack's database, again while a worker has it locked. Resolves to a query's rows. */
export async function runSql(stack, sql, ...parameters) {
  const database = new Sqlite(join(stack.folder, 'pilcrow.db'));
  const run = () => database.prepare(sql)[sql.startsWith('select') ? 'all' : 'run'](parameters);
  return vi.waitFor(run, { timeout: 45_000 }).finally(() => database.close());
}

/** The key of a submission that has been validated. */
export async function keyOf(stack, id) {
  const sql = "select scope from receipts where name = 'accepted' and workflow_id = ?";
  return (await runSql(stack, sql, `submission/${id}`))[0].scope;
}

/** Leaves a receipt as a worker of 0.1.0 would have. */
export function keepReceipt(stack, scope, name, value, keptAt = Date.now()) {
  const sql = 'insert into receipts (scope, name, value, created_at) values (?, ?, ?, ?)';
  return runSql(stack, sql, scope, name, JSON.stringify(value), keptAt);
}
