import { randomUUID } from 'node:crypto';
import { Client } from '@temporalio/client';
import pino from 'pino';
import { expect, onTestFinished, test, vi } from 'vitest';
import { connect } from '../../client';
import { CAUSE_ATTRIBUTES, SEARCH_ATTRIBUTES } from '../../contract/names';
import { warnOfShortRetention } from '../../worker/retention';
import { EXPENSE, textFile, useStack } from '../support/stack';

const KEYWORD = 2;
const stack = useStack({ withWorker: false });
const keywords = (names) => Object.fromEntries(names.map((name) => [name, KEYWORD]));
const namesOf = (attributes) => Object.values(attributes).map(({ name }) => name);

function warningsLogger(warnings) {
  return pino({ level: 'warn' }, { write: (line) => warnings.push(JSON.parse(line).msg) });
}

test('a worker warns of a short retention and of attributes that do not fit, and lists are right without them', async () => {
  const namespace = `test-${randomUUID()}`;
  const { connection } = stack.temporal;
  await connection.workflowService.registerNamespace({
    namespace,
    workflowExecutionRetentionPeriod: { seconds: 86_400 },
  });
  // A SQL store has room for ten keywords.
  const others = [...'ABCDEF'].map((letter) => `Other${letter}`);
  const add = (names) =>
    connection.operatorService.addSearchAttributes({ namespace, searchAttributes: keywords(names) });
  await vi.waitFor(() => add([...others, ...namesOf(SEARCH_ATTRIBUTES)]), { timeout: 45_000 });

  const env = { ...stack.env, TEMPORAL_NAMESPACE: namespace };
  const warnings = [];
  await stack.addWorker({ env, logger: warningsLogger(warnings) });
  const advised = [...warnings[0].matchAll(/search-attribute create --namespace \S+ --name (\w+) --type Keyword/g)];
  expect(advised.map(([, name]) => name)).toEqual(namesOf(CAUSE_ATTRIBUTES));
  const cloudFlags = namesOf(CAUSE_ATTRIBUTES).map((name) => `--search-attribute ${name}=Keyword`);
  expect(warnings[0]).toContain(
    `tcld namespace search-attributes add --namespace ${namespace} ${cloudFlags.join(' ')}`,
  );
  expect(warnings[1]).toMatch(/retention of only 1 day.*--retention 30d/);

  const client = await connect({ env });
  onTestFinished(() => client.close());
  async function submitDespite(method, code, when) {
    stack.sandbox.faults.clear();
    stack.sandbox.faults.add({ kind: 'fail-before', method, code, when, times: Infinity });
    return (await client.submit({ form: 'newExpense', fields: EXPENSE, attachments: [textFile('a.txt')] })).id;
  }
  const incomplete = (await client.wait(await submitDespite('checkinDocEnd', 5024))).id;
  const blocked = (await client.wait(await submitDespite('checkinMap', 6000))).id;
  const waiting = await submitDespite('checkinSord', 2002);
  await expect
    .poll(() => client.overview())
    .toMatchObject([
      { status: 'blocked', step: 'writeMapFields', code: 'elo-script-error', ids: [blocked] },
      { status: 'waiting', step: 'createFolder', code: 'elo-busy', ids: [waiting] },
      { status: 'incomplete', step: 'uploadAttachment', code: 'elo-access-denied', ids: [incomplete] },
    ]);
  expect(await client.list({ code: 'elo-busy' })).toMatchObject([{ id: waiting }]);
  expect(await client.list({ incomplete: true })).toMatchObject([{ id: incomplete }]);
  stack.sandbox.faults.clear();
  await client.wait(waiting);

  // An administrator makes room. The worker asks again by itself.
  await connection.operatorService.removeSearchAttributes({ namespace, searchAttributes: others });
  await add(namesOf(CAUSE_ATTRIBUTES));
  const now = performance.now.bind(performance);
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now() + 60_000);
  onTestFinished(() => clock.mockRestore());
  const temporal = new Client({ connection, namespace });
  await expect
    .poll(async () => {
      const { id } = await client.wait((await client.submit({ form: 'nonsense', fields: {} })).id);
      return (await temporal.workflow.getHandle(`submission/${id}`).describe()).searchAttributes.PilcrowCode;
    })
    .toEqual(['unknown-form']);
});

test('a retention of 30 days is no reason to warn', async () => {
  const warnings = [];
  await warnOfShortRetention(stack.temporal, warningsLogger(warnings));
  expect(warnings).toEqual([]);
});
