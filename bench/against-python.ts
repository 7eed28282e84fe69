import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { installPythonClient } from '../scripts/support/python-client';
import type { CleanupStack } from '../worker/cleanup-stack';
import { durationMs, interleavedMedians, printAgainstTarget } from './measure';
import { type Setup, withSetup } from './setup';

type Contender = () => Promise<number>;

/** Each contender has filed twice when this resolves, so its caches and connections are warm. */
async function contenders(
  setup: Setup,
  count: number,
  bytes: number,
): Promise<Record<'python' | 'sameWrites' | 'example', Contender>> {
  const paths = Array.from({ length: count }, (_, index) => join(setup.workspace.folder, `receipt-${index}.pdf`));
  await Promise.all(paths.map((path) => writeFile(path, randomBytes(bytes))));
  const args = [join(__dirname, 'python-client.py'), `${setup.eloUrl}/rest/`, ...paths];
  const child = spawn(await installPythonClient(), args, {
    stdio: ['pipe', 'pipe', 'inherit'],
    env: { no_proxy: '127.0.0.1' },
  });
  setup.cleanup.add(() => child.kill());
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();

  const attachments = paths.map((path) => ({ path }));
  const pilcrow = (form: string) => () => durationMs(() => setup.file(attachments, form));
  const python = async (): Promise<number> => {
    child.stdin.write('\n');
    const { done, value } = await lines.next();
    if (done) throw new Error('The Python client failed.');
    return Number(value);
  };
  const all = { python, sameWrites: pilcrow('sameWrites'), example: pilcrow('newExpense') };
  await interleavedMedians(2, ...Object.values(all));
  return all;
}

export function requestsAgainstPython(parent: CleanupStack): Promise<void> {
  return withSetup(parent, {}, async (setup) => {
    const { python, sameWrites, example } = await contenders(setup, 1, 100_000);
    console.log('ELO requests for the example with one attachment, once warm');
    for (const [name, contender] of Object.entries({
      'Python client': python,
      'Pilcrow, the same writes': sameWrites,
      'Pilcrow, with workflow and reindex': example,
    })) {
      await setup.takeStats();
      await contender();
      const requests = Object.entries((await setup.takeStats()).requests);
      const total = requests.reduce((sum, [, count]) => sum + count, 0);
      console.log(`  ${name}: ${total} (${requests.map(([method, count]) => `${count} ${method}`).join(', ')})`);
    }
  });
}

export function uploadsAgainstPython(parent: CleanupStack): Promise<void> {
  return withSetup(parent, { latency: 50 }, async (setup) => {
    const { python, sameWrites, example } = await contenders(setup, 10, 1_000_000);
    const [theirs = 0, same = 0, whole = 0] = await interleavedMedians(11, python, sameWrites, example);
    console.log(`Ten attachments of 1 MB with 50 ms of ELO latency; the Python client takes ${theirs.toFixed(0)} ms`);
    printAgainstTarget(
      `The same writes: ${same.toFixed(0)} ms, ${(theirs / same).toFixed(2)} times as fast`,
      'at least 1.5',
      theirs / same >= 1.5,
    );
    console.log(
      `  With workflow and reindex on top: ${whole.toFixed(0)} ms, ${(theirs / whole).toFixed(2)} times as fast`,
    );
  });
}
