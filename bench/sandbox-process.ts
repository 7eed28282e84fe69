// The sandbox in a process of its own, as a real ELO would be, with its counters printed on request.
import { parseArgs } from 'node:util';
import { packageFile } from '../adapters/package-files';
import { startSandbox } from '../sandbox/elo';
import { runScript } from '../scripts/support/run-script';

const { values } = parseArgs({ options: { latency: { type: 'string' }, objects: { type: 'string' } } });

runScript(async (cleanup) => {
  const sandbox = await startSandbox({
    seed: packageFile('examples', 'sandbox.yml'),
    latencyMs: Number(values.latency),
  });
  cleanup.add(() => sandbox.close());
  const attributes = { SUBJECT: 'Lunch', VENDOR: 'Canteen', AMOUNT: 12.5 };
  sandbox.addObjects(
    Array.from({ length: Number(values.objects) }, (_, n) => ({
      path: `¶Old¶${n % 100}¶${n}`,
      mask: 'EXPENSE',
      attributes,
    })),
  );
  process.on('message', () => {
    process.send?.(sandbox.stats);
    sandbox.resetStats();
  });
  process.send?.(sandbox.url);
  await new Promise((resolve) => process.once('disconnect', resolve));
});
