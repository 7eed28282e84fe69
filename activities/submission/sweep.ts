import { cancellationSignal, log } from '@temporalio/activity';
import { removeOldProbes } from '../../adapters/blobs/probe';
import { submissionIdOf } from '../../contract/names';
import type { Dependencies } from '../dependencies';
import { wakeNotification } from '../notifications/wake';
import { wakeLockWatch } from './elo-lock';
import { type Claim, expiredBlobs, latestRun, removeExpired } from './expired-blobs';
import { surveyFiles } from './survey-files';

export interface Swept {
  blobs: number;
  submissions: number;
}

const PAGE_SIZE = 500;

/**
 * Removes what was kept for submissions whose history has expired, but no file that may be missing from ELO. Nothing
 * younger than `minAgeMs` is removed; by default that is the namespace's retention.
 */
export async function sweep(dependencies: Dependencies, minAgeMs?: number): Promise<Swept> {
  await dependencies.requireOwnStores();
  const keptBefore = Date.now() - (minAgeMs ?? (await retentionOf(dependencies)));
  await surveyFiles(dependencies);
  const { removed, kept } = await sweepBlobs(dependencies, keptBefore);
  const submissions = await sweepReceipts(dependencies, keptBefore);
  await removeOldProbes(dependencies.blobs);
  await dependencies.store.prune(Date.now());
  // This sends changes that are still waiting because their `notification` was terminated.
  for (const section of dependencies.config().sections.keys()) await wakeNotification(dependencies, section);
  // Likewise for the locks whose `lockWatch` was terminated.
  const lockedConnections = new Set((await dependencies.store.eloLocks.list()).map(({ connection }) => connection));
  for (const connection of lockedConnections) await wakeLockWatch(dependencies, connection);
  log.info('The sweep is done', { removedBlobs: removed, unfiledBlobs: kept, submissions });
  return { blobs: removed, submissions };
}

async function sweepBlobs(dependencies: Dependencies, keptBefore: number): Promise<{ removed: number; kept: number }> {
  const counts = { removed: 0, kept: 0 };
  for await (const blob of expiredBlobs(dependencies)) {
    cancellationSignal().throwIfAborted();
    const { key, stored, claims, unfiled } = blob;
    if (stored && stored.storedAt.getTime() >= keptBefore) continue;
    if (unfiled[0]) {
      log.warn(
        'The sweep keeps a file that is not known to be in ELO; see "pilcrow unfiled"',
        describe(key, unfiled[0]),
      );
      counts.kept++;
    } else if ((await removeExpired(dependencies, blob)) && stored && claims[0]) {
      log.info('The sweep removed a blob', {
        ...describe(key, claims[0]),
        reason: claims[0].file?.state ?? 'working-file',
      });
      counts.removed++;
    }
  }
  return counts;
}

function describe(key: string, { history, file }: Claim): Record<string, unknown> {
  return { key, submissionId: submissionIdOf(history.workflowId), form: file?.details.form, file: file?.details.name };
}

/** Resolves to the number of submissions whose receipts it removed. */
async function sweepReceipts(dependencies: Dependencies, keptBefore: number): Promise<number> {
  const { retention } = dependencies.store;
  const { namespace } = dependencies.temporal.options;
  let count = 0;
  for (let after: string | undefined = ''; after !== undefined; ) {
    const owners = await retention.owners({ namespace, keptBefore, after, limit: PAGE_SIZE });
    for (const workflowId of owners) {
      cancellationSignal().throwIfAborted();
      if (await latestRun(dependencies, workflowId)) continue;
      await retention.forgetReceipts({ namespace, workflowId });
      count++;
    }
    after = owners.at(-1);
  }
  return count;
}

async function retentionOf({ temporal }: Dependencies): Promise<number> {
  const { config } = await temporal.workflowService.describeNamespace({ namespace: temporal.options.namespace });
  return Number(config?.workflowExecutionRetentionTtl?.seconds ?? 0) * 1000;
}
