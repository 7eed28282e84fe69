import { createHash, randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, readdir, writeFile } from 'node:fs/promises';
import { dirname, join, relative } from 'node:path';
import { onTestFinished } from 'vitest';
import { connect } from '../../client';
import { until } from './gates';

export const sha256 = (content) => createHash('sha256').update(content).digest('hex');

/** The keys in a blob folder, without the store's own. */
export async function keysIn(folder) {
  const entries = existsSync(folder) ? await readdir(folder, { recursive: true, withFileTypes: true }) : [];
  const keys = entries
    .filter((entry) => entry.isFile())
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)));
  return keys.filter((key) => !key.startsWith('.')).sort();
}

export const blobFolderOf = (stack) => join(stack.folder, 'blobs');

/** Stores a file as a caller without the client library does. */
export async function storeUnder(stack, key, text, name = 'scan.pdf') {
  const path = join(blobFolderOf(stack), key);
  await mkdir(dirname(path), { recursive: true });
  await writeFile(path, text);
  return { name, key, size: Buffer.byteLength(text), sha256: sha256(text) };
}

/** A client whose blob store is not the worker's, as from another working directory. */
export async function clientWithOtherStore(stack) {
  const folder = join(stack.folder, `elsewhere-${randomUUID()}`);
  const client = await connect({ env: stack.env, blobs: folder });
  onTestFinished(() => client.close());
  return { client, folder };
}

export const stopWorkers = (stack) => Promise.all(stack.workers.map((worker) => worker.shutdown()));

/** Deletes the histories of the submissions, as the namespace's retention does. */
export async function expire({ temporal, handle }, ...ids) {
  async function deleteRun(id) {
    const { workflowId, runId, closeTime } = await handle(id).describe();
    const isListed = async (filter = '') => (await temporal.workflow.count(`RunId = "${runId}" ${filter}`)).count > 0;
    // The list lags behind, and a run whose end it heard of after the deletion would stay in it.
    if (closeTime) await until(() => isListed('AND ExecutionStatus != "Running"'));
    const workflowExecution = { workflowId };
    await temporal.workflowService.deleteWorkflowExecution({ namespace: 'default', workflowExecution });
    if (closeTime) await until(async () => !(await isListed()));
    await until(() =>
      handle(id)
        .describe()
        .then(
          () => false,
          ({ name }) => name === 'WorkflowNotFoundError',
        ),
    );
  }
  await Promise.all(ids.map(deleteRun));
}

/** Without `minAgeMs` it is the daily sweep. */
export function sweep({ temporal, client }, ...minAgeMs) {
  const options = { workflowId: `sweep/${randomUUID()}`, taskQueue: client.taskQueue, args: minAgeMs };
  return temporal.workflow.execute('sweep', options);
}
