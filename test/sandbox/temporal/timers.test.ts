import { Client, Connection } from '@temporalio/client';
import { expect, onTestFinished, test } from 'vitest';
import { startTemporal } from '../../../sandbox/temporal';
import { freePort } from '../../../sandbox/temporal/ports';

test('many timers within a second are not set aside, where they could fire minutes late', async () => {
  const metricsPort = await freePort(0, 'metrics');
  const server = await startTemporal({ allowDownload: false, extraArgs: ['--metrics-port', String(metricsPort)] });
  onTestFinished(() => server.close());
  const connection = await Connection.connect({ address: server.address });
  onTestFinished(() => connection.close());
  const { workflow } = new Client({ connection });

  // No worker takes these runs, so each ends by its timer.
  const runs = Array.from({ length: 30 }, (_, index) =>
    workflow.execute('any', { workflowId: `run-${index}`, taskQueue: 'none', workflowRunTimeout: 500 + 60 * index }),
  );
  await Promise.allSettled(runs);

  const metrics = await (await fetch(`http://127.0.0.1:${metricsPort}/metrics`)).text();
  expect(metrics).toContain('operation="TimerQueueProcessor"');
  expect(metrics.match(/^.*reader_stuck.*$/gm)).toBeNull();
});
