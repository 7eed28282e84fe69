import type { WorkflowRef } from '../../contract/plan';
import { type Installation, readInstallation } from '../temporal/installation';
import { connectToDatabase, storeExists, withoutPassword } from './database';
import { storeError } from './errors';
import { withStore } from './index';
import type { Database } from './tables';
import { createVariables } from './variables';

const OWNER_SETTING = 'installation';

export interface DatabaseContents {
  hasTables: boolean;
  owner?: Installation;
  /** Whether a worker has left anything in it. Commands such as `shared set` create a database too. */
  wasUsed: boolean;
  /** The latest submissions that an unmarked database has rows for. */
  submissions: (WorkflowRef & { storedAt: number })[];
}

/** Neither creates nor upgrades the database, which may be another installation's. */
export async function inspectDatabase(location: string, limit: number): Promise<DatabaseContents> {
  const shown = withoutPassword(location);
  const empty = { hasTables: false, wasUsed: false, submissions: [] };
  if (!storeExists(location)) return empty;
  let database: Database | undefined;
  try {
    database = await connectToDatabase(location);
    return await readContents(database, limit);
  } catch (error) {
    if (isMissingTable(error)) return empty;
    throw storeError(shown, 'opened', error);
  } finally {
    await database?.destroy();
  }
}

/** The first claim wins. Resolves to the owner. */
export function claimDatabase(location: string, ours: Installation): Promise<Installation | undefined> {
  return withStore(location, async ({ settings }) => {
    await settings.setOnce(OWNER_SETTING, ours);
    return readInstallation((await settings.all())[OWNER_SETTING]);
  });
}

export function takeOverDatabase(location: string, ours: Installation): Promise<void> {
  return withStore(location, ({ settings }) => settings.set(OWNER_SETTING, ours));
}

async function readContents(database: Database, limit: number): Promise<DatabaseContents> {
  const settings = await createVariables(database, 'setting').all();
  const owner = readInstallation(settings[OWNER_SETTING]);
  if (owner) return { hasTables: true, owner, wasUsed: true, submissions: [] };

  const rows = await database
    .selectFrom('receipts')
    .select(({ fn }) => ['namespace', 'workflow_id', fn.max('created_at').as('latest')])
    .where('workflow_id', 'is not', null)
    .groupBy(['namespace', 'workflow_id'])
    .orderBy('latest', 'desc')
    .limit(limit)
    .execute();
  const submissions = rows.map((row) => ({
    namespace: row.namespace ?? '',
    workflowId: row.workflow_id ?? '',
    storedAt: Number(row.latest),
  }));
  let wasUsed = Object.keys(settings).length > 0;
  for (const table of ['receipts', 'blob_holds', 'sources'] as const) {
    wasUsed ||= (await database.selectFrom(table).selectAll().limit(1).execute()).length > 0;
  }
  return { hasTables: true, wasUsed, submissions };
}

function isMissingTable(error: unknown): boolean {
  const { code, message } = ((error as Error).cause ?? error) as NodeJS.ErrnoException;
  return code === '42P01' || /no such table/.test(message);
}
