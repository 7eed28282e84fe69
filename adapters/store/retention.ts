import type { WorkflowRef } from '../../contract/plan';
import type { Database } from './tables';

/** What is kept for a submission's history: holds on the blobs under a caller's own keys, and some receipts. */
export interface Retention {
  retainBlobs(history: WorkflowRef, keys: readonly string[]): Promise<void>;
  heldKeys(namespace: string): Promise<string[]>;
  holdersOf(key: string): Promise<WorkflowRef[]>;
  releaseBlob(history: WorkflowRef, key: string): Promise<void>;
  forgetReceipts(history: WorkflowRef): Promise<void>;
  /** The next workflow ids, in order, that have had a receipt since before `keptBefore`. */
  owners(page: { namespace: string; keptBefore: number; after: string; limit: number }): Promise<string[]>;
}

export function createRetention(database: Database): Retention {
  const columns = ({ namespace, workflowId }: WorkflowRef): { namespace: string; workflow_id: string } => ({
    namespace,
    workflow_id: workflowId,
  });

  return {
    async retainBlobs(history, keys) {
      if (keys.length === 0) return;
      await database
        .insertInto('blob_holds')
        .values(keys.map((key) => ({ blob_key: key, ...columns(history), created_at: Date.now() })))
        .onConflict((conflict) => conflict.doNothing())
        .execute();
    },
    async heldKeys(namespace) {
      const query = database.selectFrom('blob_holds').select('blob_key').where('namespace', '=', namespace);
      return (await query.distinct().orderBy('blob_key').execute()).map((row) => row.blob_key);
    },
    holdersOf(key) {
      const query = database.selectFrom('blob_holds').select(['namespace', 'workflow_id as workflowId']);
      return query.where('blob_key', '=', key).orderBy('workflow_id').execute();
    },
    async releaseBlob(history, key) {
      await database
        .deleteFrom('blob_holds')
        .where((row) => row.and({ ...columns(history), blob_key: key }))
        .execute();
    },
    async forgetReceipts(history) {
      await database
        .deleteFrom('receipts')
        .where((row) => row.and(columns(history)))
        .execute();
    },
    async owners({ namespace, keptBefore, after, limit }) {
      const rows = await database
        .selectFrom('receipts')
        .select('workflow_id')
        .distinct()
        .where('namespace', '=', namespace)
        .where('created_at', '<', keptBefore)
        .where('workflow_id', '>', after)
        .orderBy('workflow_id')
        .limit(limit)
        .execute();
      return rows.flatMap((row) => row.workflow_id ?? []);
    },
  };
}
