import pLimit from 'p-limit';
import { expect, onTestFinished, test } from 'vitest';
import { runCli } from '../support/cli';
import { form, useStack } from '../support/stack';
import { startWebhook } from '../support/webhook';

// Both causes strike in validate, which keeps 200 runs cheap.
const stack = useStack({
  forms: [
    form('unmasked', { path: '¶Unmasked', folderName: '{{NAME}}', mask: 'LATER' }, ['NAME']),
    form('uncopied', { path: '¶Uncopied', folderName: '{{NAME}}', sourcePath: '¶Nowhere' }, ['NAME']),
  ],
});
const pilcrow = (...args) => runCli(args, { env: stack.env, cwd: stack.folder });
const idsOf = (prefix, count) => Array.from({ length: count }, (_, at) => `${prefix}-${at}`).sort();
const causesIn = (groups) => Object.fromEntries(groups.map(({ code, count }) => [code, count]));

test('200 submissions blocked by two causes are two groups in overview and in the alert, and one command retries one', async () => {
  const ids = { unmasked: idsOf('unmasked', 50), uncopied: idsOf('uncopied', 150) };
  const limit = pLimit(16);
  await Promise.all(
    Object.entries(ids).flatMap(([formId, own]) => own.map((id) => limit(stack.submit, formId, { NAME: id }, { id }))),
  );
  const causes = { 'mask-not-found': 50, 'source-not-found': 150 };
  const overview = async () => causesIn(await stack.client.overview());
  await expect.poll(overview, { interval: 1_000, timeout: 240_000 }).toEqual(causes);
  const { stdout } = await pilcrow('overview');
  expect(stdout.match(/^\S.*/gm).sort()).toEqual([
    '150 blocked at validate: source-not-found',
    '50 blocked at validate: mask-not-found',
  ]);
  const [, command] = /Retry: +pilcrow (.*mask-not-found.*)/.exec(stdout);

  const webhook = await startWebhook();
  onTestFinished(() => webhook.close());
  await stack.editConfig((config) => Object.assign(config, { alerts: { webhook: webhook.url, delay: 0 } }));
  await expect.poll(() => webhook.messages.map(({ groups }) => causesIn(groups))).toEqual([causes]);

  stack.sandbox.addMask({ name: 'LATER', fields: ['NAME'] });
  const retried = await pilcrow(...command.split(' '), '--json');
  const outcomes = JSON.parse(retried.stdout).map(({ id, status }) => `${id} ${status}`);
  expect([retried.code, outcomes.sort()]).toEqual([0, ids.unmasked.map((id) => `${id} filed`).sort()]);
  expect(retried.stderr).toMatch(/^50 submissions match\.\nSending retry: 25 of 50\nSending retry: 50 of 50\n/);
  const [{ id: parent }] = stack.at('¶Unmasked');
  expect(
    stack
      .children(parent)
      .map(({ name }) => name)
      .sort(),
  ).toEqual(ids.unmasked);
  await expect.poll(overview, { interval: 1_000 }).toEqual({ 'source-not-found': 150 });
  expect((await stack.client.report('uncopied-0')).lastCommand).toBeUndefined();
}, 600_000);
