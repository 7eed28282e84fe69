import { cancellationSignal } from '@temporalio/activity';
import { WorkflowNotFoundError } from '@temporalio/client';
import { blobFolderOfNamespace, ownerOfBlob } from '../../contract/blob-keys';
import type { Dependencies } from '../dependencies';
import { wakeNotification } from '../notifications/wake';
import { removeBlobs } from './blob-retention';

export interface Swept {
  blobs: number;
  submissions: number;
}

const PAGE_SIZE = 500;

/**
 * Removes what was kept for submissions whose history has expired, and files of callers that never got to submit.
 * Nothing younger than `minAgeMs` is looked at; by default that is the namespace's retention.
 */
export async function sweep(dependencies: Dependencies, minAgeMs?: number): Promise<Swept> {
  const { temporal, store, blobs } = dependencies;
  const { namespace } = temporal.options;
  const keptBefore = Date.now() - (minAgeMs ?? (await retentionOf(dependencies)));
  const swept: Swept = { blobs: 0, submissions: 0 };

  async function isGone(workflowId: string): Promise<boolean> {
    cancellationSignal().throwIfAborted();
    try {
      await temporal.workflow.getHandle(workflowId).describe();
      return false;
    } catch (error) {
      if (error instanceof WorkflowNotFoundError) return true;
      throw error;
    }
  }

  for await (const { key, storedAt } of blobs.list(blobFolderOfNamespace(namespace))) {
    const owner = ownerOfBlob(key);
    if (storedAt.getTime() >= keptBefore || (owner && !(await isGone(owner)))) continue;
    await blobs.remove(key);
    swept.blobs++;
  }

  for (let after: string | undefined = ''; after !== undefined; ) {
    const owners = await store.retention.owners({ namespace, keptBefore, after, limit: PAGE_SIZE });
    for (const workflowId of owners) {
      if (!(await isGone(workflowId))) continue;
      const history = { namespace, workflowId };
      const retained = await store.retention.retainedBlobs(history);
      await removeBlobs(dependencies, history, retained);
      await store.retention.forgetReceipts(history);
      swept.blobs += retained.length;
      swept.submissions++;
    }
    after = owners.at(-1);
  }
  await store.prune(Date.now());
  // This sends changes that are still waiting because their `notification` was terminated.
  for (const section of dependencies.config().sections.keys()) await wakeNotification(dependencies, section);
  return swept;
}

async function retentionOf({ temporal }: Dependencies): Promise<number> {
  const { config } = await temporal.workflowService.describeNamespace({ namespace: temporal.options.namespace });
  return Number(config?.workflowExecutionRetentionTtl?.seconds ?? 0) * 1000;
}
