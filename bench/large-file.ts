import { truncate, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { packageFile } from '../adapters/package-files';
import { CLI, startNode } from '../scripts/support/processes';
import { startS3 } from '../scripts/support/s3';
import type { CleanupStack } from '../worker/cleanup-stack';
import { printAgainstTarget } from './measure';
import { peakMemoryIn, REPORT_MEMORY, withSetup } from './setup';

/** The peak memory of a fresh `pilcrow submit` and a fresh worker, in MiB. */
function peaksFor(
  parent: CleanupStack,
  bytes: number,
  env: Record<string, string>,
): Promise<Record<'client' | 'worker', number>> {
  return withSetup(parent, { env }, async ({ cleanup, workspace, stopWorker }) => {
    const file = join(workspace.folder, 'scan.pdf');
    await writeFile(file, '');
    await truncate(file, bytes);
    const data = packageFile('examples', 'expense.json');
    const args = [CLI, 'submit', 'newExpense', '--data', data, '--attach', file, '--json'];
    const submit = startNode(cleanup, [...REPORT_MEMORY, ...args], workspace.env);
    await submit.printed(/"status": "filed"/);
    return { client: peakMemoryIn(await submit.ended), worker: await stopWorker() };
  });
}

export async function largeFile(parent: CleanupStack): Promise<void> {
  await compare(parent, 'a folder', () => ({}));
  const s3 = await startS3();
  parent.add(() => s3.close());
  // Each measurement is an installation of its own, and would refuse another one's blob store.
  await compare(parent, 'S3', (size) => ({ ...s3.env, PILCROW_BLOBS: `${s3.location}-${size}` }));
}

async function compare(
  parent: CleanupStack,
  blobStore: string,
  envFor: (size: string) => Record<string, string>,
): Promise<void> {
  const small = await peaksFor(parent, 1_024, envFor('small'));
  const large = await peaksFor(parent, 2 ** 30, envFor('large'));
  console.log(`Peak memory with an attachment of 1 GiB, against one of 1 KiB, through ${blobStore}`);
  for (const side of ['client', 'worker'] as const) {
    const more = large[side] - small[side];
    printAgainstTarget(
      `The ${side}: ${large[side].toFixed(0)} MiB against ${small[side].toFixed(0)} MiB, ${more.toFixed(0)} MiB more`,
      'less than 100',
      more < 100,
    );
  }
}
