import type { WorkflowRef } from '../../contract/plan';
import type { Database } from './tables';

/** What is kept for a submission only as long as its history is: blobs under a caller's own keys, and some receipts. */
export interface Retention {
  retainBlobs(history: WorkflowRef, keys: readonly string[]): Promise<void>;
  retainedBlobs(history: WorkflowRef): Promise<string[]>;
  isRetained(key: string): Promise<boolean>;
  releaseBlob(history: WorkflowRef, key: string): Promise<void>;
  forgetReceipts(history: WorkflowRef): Promise<void>;
  /** The next workflow ids, in order, for which something has been kept since before `keptBefore`. */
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
    async retainedBlobs(history) {
      const rows = await database
        .selectFrom('blob_holds')
        .select('blob_key')
        .where((row) => row.and(columns(history)))
        .execute();
      return rows.map((row) => row.blob_key);
    },
    async isRetained(key) {
      const hold = await database
        .selectFrom('blob_holds')
        .select('workflow_id')
        .where('blob_key', '=', key)
        .limit(1)
        .executeTakeFirst();
      return hold !== undefined;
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
      const ownersIn = (table: 'receipts' | 'blob_holds') =>
        database
          .selectFrom(table)
          .select('workflow_id')
          .where('namespace', '=', namespace)
          .where('created_at', '<', keptBefore)
          .where('workflow_id', '>', after);
      const rows = await ownersIn('receipts')
        .union(ownersIn('blob_holds'))
        .orderBy('workflow_id')
        .limit(limit)
        .execute();
      return rows.flatMap((row) => row.workflow_id ?? []);
    },
  };
}
