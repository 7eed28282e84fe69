import { readFileSync } from 'node:fs';
import { Client, Connection } from '@temporalio/client';
import { Runtime } from '@temporalio/worker';
import { load } from 'js-yaml';
import { pino } from 'pino';
import { expect, onTestFinished, test } from 'vitest';
import { freePort } from '../../sandbox/temporal/ports';
import { keepGauges } from '../../worker/gauges';
import { EXPENSE, example, textFile, useStack } from '../support/stack';
import { startWebhook } from '../support/webhook';

// Metrics belong to the process, so the file needs its own. Naming Runtime.install() here gets it one.
const stack = useStack({ withWorker: false });

test("the gauges follow Temporal, ELO's failures are counted, and the rules ask only for what is exported", {
  timeout: 300_000,
}, async () => {
  let port = await freePort(0, 'metrics');
  const taskQueue = stack.env.PILCROW_TASK_QUEUE;
  const scrape = async () => (await (await fetch(`http://127.0.0.1:${port}/metrics`)).text()).split('\n');
  const series = (lines, name, ...labels) =>
    lines
      .filter((line) => line.startsWith(`${name}{`))
      .filter((line) => [`taskQueue="${taskQueue}"`, 'namespace="default"', ...labels].every((l) => line.includes(l)))
      .map((line) => Number(line.split(' ').at(-1)));
  async function gauges() {
    const lines = await scrape();
    const read = (status) => [
      ...series(lines, `pilcrow_${status}_submissions`),
      ...series(lines, 'pilcrow_oldest_age_seconds', `status="${status}"`),
    ];
    const [up] = series(lines, 'pilcrow_overview_up');
    return { up, blocked: read('blocked'), waiting: read('waiting'), incomplete: read('incomplete') };
  }
  const NONE = { up: 1, blocked: [0, 0], waiting: [0, 0], incomplete: [0, 0] };
  const UNKNOWN = { up: 0, blocked: [NaN, NaN], waiting: [NaN, NaN], incomplete: [NaN, NaN] };
  const AGE = expect.toSatisfy((seconds) => seconds > 0 && seconds < 600);

  const first = await stack.addWorker({ metrics: port });
  await expect.poll(gauges).toEqual(NONE);
  const deny = (method, times) => stack.sandbox.faults.add({ kind: 'fail-before', method, code: 5024, times });
  deny('checkinMap', Infinity);
  const reports = [await stack.file('newExpense', EXPENSE), await stack.file('newExpense', EXPENSE)];
  stack.sandbox.faults.clear();
  deny('checkinDocEnd', 1);
  reports.push(await stack.file('newExpense', EXPENSE, { attachments: [textFile('a.txt')] }));
  const HELD = { ...NONE, blocked: [2, AGE], incomplete: [1, AGE] };
  await expect.poll(gauges).toEqual(HELD);
  // The lookups that found no folder yet are no failures.
  const failures = async (...labels) => series(await scrape(), 'pilcrow_elo_failures_total', ...labels).sort();
  const refusals = [1, reports.flatMap(({ errors }) => errors).length];
  expect([await failures(), await failures('code="elo-access-denied"')]).toEqual([refusals, refusals]);

  const beforeRestart = await scrape();
  await first.shutdown();
  port = await freePort(0, 'metrics');
  const webhook = await startWebhook();
  onTestFinished(() => webhook.close());
  webhook.answerWith({ status: 500 });
  await stack.editConfig((config) => Object.assign(config, { alerts: { webhook: webhook.url, delay: 0 } }));
  await stack.addWorker({ metrics: port });
  await expect.poll(gauges).toEqual(HELD);

  const rules = load(readFileSync(example('prometheus-rules.yml'), 'utf8')).groups.flatMap((group) => group.rules);
  const selectors = rules.flatMap(({ expr }) => [...expr.matchAll(/(pilcrow_\w+)(?:\{(.*?)\})?/g)]);
  const missing = (lines) => selectors.filter(([, name, label = '']) => series(lines, name, label).length === 0);
  expect(selectors.length).toBeGreaterThanOrEqual(rules.length);
  await expect
    .poll(async () => missing([...beforeRestart, ...(await scrape())]).map(([selector]) => selector))
    .toEqual([]);

  const connection = await Connection.connect({ address: stack.env.TEMPORAL_ADDRESS });
  await connection.close();
  const meter = Runtime.instance().metricMeter;
  const stop = keepGauges(new Client({ connection }), taskQueue, meter, pino({ level: 'silent' }));
  await expect.poll(gauges).toEqual(UNKNOWN);
  await stop();

  for (const { id } of reports) await stack.client.retry(id);
  await expect.poll(gauges).toEqual(NONE);
});
