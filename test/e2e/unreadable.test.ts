import { randomBytes } from 'node:crypto';
import { expect, onTestFinished, test } from 'vitest';
import { connect } from '../../client';
import { groupsIn } from '../support/alerts';
import { EXPENSE, useStack } from '../support/stack';
import { startWebhook } from '../support/webhook';

const stack = useStack();
const NO_KEY = 'encryption-key-missing';

test('a submission under a key that the workers lack is told of, and hides no other', async () => {
  stack.sandbox.faults.add({ kind: 'fail-before', method: 'checkinMap', code: 5024 });
  const blocked = (await stack.file('newExpense', EXPENSE)).id;
  const PILCROW_ENCRYPTION_KEYS = `new:${randomBytes(32).toString('base64')}`;
  const hasty = await connect({ env: { ...stack.env, PILCROW_ENCRYPTION_KEYS } });
  onTestFinished(() => hasty.close());
  const { id } = await hasty.submit({ form: 'newExpense', fields: EXPENSE });
  await expect
    .poll(() => stack.client.overview())
    .toMatchObject([
      { status: 'blocked', ids: [blocked] },
      { status: 'waiting', code: NO_KEY, ids: [id] },
    ]);
  // A filter cannot tell whether it matches, so a list is refused rather than cut short.
  await expect(stack.client.list({ code: 'elo-busy' })).rejects.toThrow('needs the key "new"');

  const webhook = await startWebhook();
  onTestFinished(() => webhook.close());
  await stack.editConfig((config) => Object.assign(config, { alerts: { webhook: webhook.url, delay: 0 } }));
  const told = () => groupsIn(webhook.messages).flat().sort();
  const begun = ['blocked elo-access-denied 1', `waiting ${NO_KEY} 1`];
  await expect.poll(told).toEqual(begun);
  await stack.handle(id).terminate();
  await expect.poll(told).toEqual([...begun, `incomplete ${NO_KEY} 1`, `waiting ${NO_KEY} 0`].sort());
});
