import type { WorkflowRef } from '../../contract/plan';
import { UNSYNCED } from './statements';
import type { Database } from './tables';

/**
 * Facts that can be neither derived nor found in ELO again. A receipt never changes. Its scope is a submission's key or
 * an object's GUID.
 */
export interface Receipts {
  read<T>(scope: string, name: string): Promise<T | undefined>;
  /** The first value wins, and is returned. With `until`, the receipt is removed when that history expires. */
  keep<T>(scope: string, name: string, value: T, until?: WorkflowRef, options?: { isUnsynced: boolean }): Promise<T>;
  /** By the clock of the worker that kept it. */
  keptAt(scope: string, name: string): Promise<number | undefined>;
  /** Removes all receipts of the scope, or only the named one. */
  forget(scope: string, name?: string): Promise<void>;
  /** Removes what would go with the history of the submission that has this key. */
  forgetSubmission(key: string, history: WorkflowRef): Promise<void>;
}

export function createReceipts(database: Database): Receipts {
  async function read<T>(scope: string, name: string): Promise<T | undefined> {
    const row = await database
      .selectFrom('receipts')
      .select('value')
      .where('scope', '=', scope)
      .where('name', '=', name)
      .executeTakeFirst();
    return row && (JSON.parse(row.value) as T);
  }

  async function keep<T>(
    scope: string,
    name: string,
    value: T,
    until?: WorkflowRef,
    { isUnsynced = false } = {},
  ): Promise<T> {
    const history = { namespace: until?.namespace ?? null, workflow_id: until?.workflowId ?? null };
    const { numInsertedOrUpdatedRows } = await database
      .insertInto('receipts')
      .values({ scope, name, value: JSON.stringify(value), created_at: Date.now(), ...history })
      .onConflict((conflict) => conflict.doNothing())
      .$if(isUnsynced, (insert) => insert.modifyEnd(UNSYNCED))
      .executeTakeFirstOrThrow();
    const earlier = numInsertedOrUpdatedRows ? undefined : await read<T>(scope, name);
    return earlier === undefined ? value : earlier;
  }

  async function keptAt(scope: string, name: string): Promise<number | undefined> {
    const row = await database
      .selectFrom('receipts')
      .select('created_at')
      .where('scope', '=', scope)
      .where('name', '=', name)
      .executeTakeFirst();
    return row && Number(row.created_at);
  }

  async function forget(scope: string, name?: string): Promise<void> {
    await database
      .deleteFrom('receipts')
      .where((row) => row.and(name === undefined ? { scope } : { scope, name }))
      .execute();
  }

  async function forgetSubmission(key: string, { namespace, workflowId }: WorkflowRef): Promise<void> {
    await database
      .deleteFrom('receipts')
      .where((row) => row.and({ namespace, workflow_id: workflowId }))
      .where((row) => row('scope', '=', key).or('name', 'like', `${key}/%`))
      .execute();
  }

  return { read, keep, keptAt, forget, forgetSubmission };
}
