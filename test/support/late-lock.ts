import { join } from 'node:path';
import Sqlite from 'libsql';
import { vi } from 'vitest';
import { until } from './gates';

/**
 * Keeps a request for a lock at its gate until the next attempt has begun, and says whether that has `waited` for the
 * first one's lease or `repeated` the request. Nothing shows that a late lock has landed, so the lease is then cut short.
 */
export async function releaseLockAfterNextAttempt(stack, gate, id) {
  const { body } = await gate.arrived();
  const database = new Sqlite(join(stack.folder, 'pilcrow.db'));
  // Repeated while the worker has the database locked.
  const patiently = (query) => vi.waitFor(query, { timeout: 45_000 });
  const lease = database.prepare("select holder from open_writes where scope = ? and name = 'object'");
  const readHolder = async () => (await patiently(() => lease.all([body.objId])))[0]?.holder;
  try {
    const holder = await readHolder();
    const isWaiting = async () => (await stack.handle(id).describe()).raw.pendingActivities[0]?.attempt > 1;
    await until(async () => (await readHolder()) !== holder || isWaiting());
    const hasWaited = holder !== undefined && (await readHolder()) === holder;
    await gate.release();
    await patiently(() =>
      database.prepare('update open_writes set settles_at = 0 where holder = ?').run([holder ?? '']),
    );
    return hasWaited ? 'waited' : 'repeated';
  } finally {
    database.close();
  }
}
