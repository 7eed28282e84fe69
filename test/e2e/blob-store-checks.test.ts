import { rename } from 'node:fs/promises';
import { expect, onTestFinished, test } from 'vitest';
import { startS3 } from '../../scripts/support/s3';
import { blobFolderOf } from '../support/files';
import { runPilcrow } from '../support/pilcrow-process';
import { useStack } from '../support/stack';

const stack = useStack({ withWorker: false });

test('a bucket that does not exist stops the start and fails check --online', async () => {
  const s3 = await startS3();
  onTestFinished(() => s3.close());
  const run = (PILCROW_BLOBS, ...args) =>
    runPilcrow([...args, '-c', stack.configFile], { ...stack.env, ...s3.env, PILCROW_BLOBS });
  for (const args of [['worker'], ['check', '--online']]) {
    const { code, stderr } = await run('s3://no-such-bucket/forms', ...args);
    expect([code, stderr]).toEqual([2, expect.stringContaining('blob store s3://no-such-bucket/forms: NoSuchBucket')]);
  }
  expect((await run('s3://no-such-bucket/forms', 'check')).code).toBe(0);
  expect((await run(s3.location, 'check', '--online')).code).toBe(0);
});

test('a worker is not ready while its blob folder is gone', async () => {
  const { healthUrl } = await stack.addWorker({ health: 0 });
  async function ready() {
    const response = await fetch(`${healthUrl}/readyz`);
    return [response.status, (await response.json()).blobs];
  }
  const folder = blobFolderOf(stack);
  await expect.poll(ready).toEqual([200, 'ok']);
  await rename(folder, `${folder}-away`);
  expect([await ready(), await ready()]).toEqual([
    [503, 'failing'],
    [503, 'failing'],
  ]);
  await rename(`${folder}-away`, folder);
  await expect.poll(ready).toEqual([200, 'ok']);
});
