import { join } from 'node:path';
import { describe, expect, inject, test } from 'vitest';
import { connect } from '../../client';
import { freePort } from '../../sandbox/temporal/ports';
import { spawnPilcrow, spawnWorker } from '../support/pilcrow-process';
import { EXPENSE, useStack } from '../support/stack';

const broken = (kind) => ({
  NODE_OPTIONS: `--require "${join(__dirname, 'break-completions.cjs')}"`,
  BREAK_COMPLETIONS: kind,
});
const FAILED = { code: 1, stderr: expect.stringContaining('The worker has failed') };

describe.each(['activity', 'workflow'])('when the SDK fails over the completion of its %s task', (kind) => {
  const stack = useStack({ withWorker: false });

  test('pilcrow worker exits with 1, and the next worker files the submission', async () => {
    const worker = await spawnWorker(stack, broken(kind));
    const id = await stack.submit('newExpense', EXPENSE);
    expect(await worker.ended).toMatchObject(FAILED);
    await stack.addWorker();
    expect((await stack.client.wait(id, { patient: true })).status).toBe('filed');
  });
});

test('pilcrow dev exits with 1 too, and takes its Temporal server with it', async () => {
  const ports = ['--temporal-port', '0', '--ui-port', '0', '--elo-port', '0'];
  const dev = await spawnPilcrow(['dev', ...ports], {
    ...broken('activity'),
    PILCROW_TEMPORAL_BIN: inject('temporal').binary,
  });
  const [, address, port] = await dev.untilPrinted(/^Temporal +(\S+:(\d+))$[\s\S]*Pilcrow is ready/m);
  const client = await connect({ env: { TEMPORAL_ADDRESS: address } });
  await client.submit({ form: 'newExpense', fields: EXPENSE }).finally(() => client.close());
  expect(await dev.ended).toMatchObject(FAILED);
  await expect(freePort(Number(port), 'Temporal')).resolves.toBe(Number(port));
});
