// Records a history of each kind for test/replay. Existing files are kept, since a released history must always replay.
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Client, Connection } from '@temporalio/client';
import { historyToJSON } from '@temporalio/common/lib/proto-utils';
import { listen } from '../adapters/listen';
import { packageFile } from '../adapters/package-files';
import type { NewSubmission, Report } from '../client';
import { CLIENT_STORE_MEMO } from '../contract/files';
import { startPushService } from '../sandbox/push';
import { ACCESS_DENIED, startExampleStack } from './support/example-stack';
import { runScript } from './support/run-script';
import { EXAMPLE_FIELDS as fields } from './support/workspace';

/** The folder is named after the version, unless an argument names another, such as `unreleased`. */
const version: string = process.argv[2] ?? require(packageFile('package.json')).version;

const ELO_BUSY = 2002;

/** A JSON reviver that drops paths and host names, which a replay does not need. */
function omitMachineDetails(key: string, value: unknown): unknown {
  return ['stackTrace', 'identity', 'workerTaskQueue', CLIENT_STORE_MEMO].includes(key) ? undefined : value;
}

runScript(async (cleanup) => {
  const push = await startPushService();
  cleanup.add(() => push.close());
  // The first alert is refused, so that its history has both ways of sending.
  let alerts = 0;
  const chat = createServer((_, response) => response.writeHead(alerts++ === 0 ? 503 : 200).end());
  const webhook = await listen(chat, 0, 'The webhook');
  cleanup.add(() => webhook.close());
  const stack = await startExampleStack(cleanup, { allowDownload: false }, (config) => {
    Object.assign(config.application.push, { allowedOrigins: [push.origin], delay: 100 });
    Object.assign(config, { alerts: { webhook: webhook.url, delay: 0 } });
    config.submissions = { settleTime: '100ms' };
  });
  const { sandbox, pilcrow } = stack;
  const temporal = new Client({ connection: await Connection.connect({ address: stack.temporal.address }) });
  cleanup.add(() => temporal.connection.close());

  async function record(name: string, workflowId: string, runId?: string): Promise<void> {
    const file = packageFile('test', 'replay', 'histories', version, `${name}.json`);
    if (existsSync(file)) return;
    const history = JSON.parse(
      historyToJSON(await temporal.workflow.getHandle(workflowId, runId).fetchHistory()),
      omitMachineDetails,
    );
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, `${JSON.stringify({ workflowId, history })}\n`);
    console.log(`Recorded ${name}`);
  }
  const attachments = ['a.txt', 'b.txt'].map((name) => ({ name, content: Buffer.from(name) }));
  const file = async (id: string, submission?: Partial<NewSubmission>): Promise<Report> =>
    pilcrow.wait((await pilcrow.submit({ id, form: 'newExpense', fields, attachments, ...submission })).id);
  const deny = (method: string, times = 1): unknown =>
    sandbox.faults.add({ kind: 'fail-before', code: ACCESS_DENIED, method, times });

  const device = push.addDevice();
  device.answerNext({ status: 503 });
  await pilcrow.subscribe({ section: 'expenses', subscription: device.subscription, user: { id: 'u-1001' } });
  const key = (await file('create')).sord?.id;
  await file('copy', { form: 'serviceCall', fields: { ISSUE: 'Leak' } });
  sandbox.faults.add({ kind: 'delay', method: 'checkinSord' });
  await Promise.all(
    ['update-1', 'update-2'].map((id) => file(id, { form: 'editExpense', fields: { key, VENDOR: id } })),
  );
  await file('move', { form: 'closeExpense', fields: { key }, attachments: [] });
  await file('delete', { form: 'deleteExpense', fields: { key }, attachments: [] });
  await file('rejected', { fields: {} });
  deny('checkinDocEnd');
  await record('warning', `submission/${(await file('resumed')).id}`);
  await pilcrow.retry('resumed');

  const endings: Record<string, (id: string) => Promise<unknown>> = {
    retried: (id) => pilcrow.retry(id),
    async corrected(id) {
      await pilcrow.retry(id, { fields: { AMOUNT: 'none' } }).catch(() => undefined);
      await pilcrow.retry(id, { fields: { VENDOR: 'Inn' } });
      await record('corrected-while-blocked', `submission/${id}`);
      await pilcrow.retry(id, { fields: { AMOUNT: 1 } });
    },
    skipped: (id) => pilcrow.skip(id),
    abandoned: (id) => pilcrow.abandon(id),
    cancelled: (id) => temporal.workflow.getHandle(`submission/${id}`).cancel(),
    blocked: async () => undefined,
  };
  for (const [id, end] of Object.entries(endings)) {
    deny('checkinMap');
    await file(id);
    await end(id);
  }

  const busy = sandbox.faults.add({ kind: 'fail-before', code: ELO_BUSY, method: 'checkinMap', times: Infinity });
  await pilcrow.submit({ id: 'waited', form: 'newExpense', fields });
  while (!(await pilcrow.report('waited')).waiting) await sleep(500);
  busy.remove();
  await pilcrow.wait('waited');
  const { events } = await temporal.workflow.getHandle(`submission/${(await file('reset')).id}`).fetchHistory();
  await temporal.workflowService.resetWorkflowExecution({
    namespace: 'default',
    workflowExecution: { workflowId: 'submission/reset' },
    workflowTaskFinishEventId: events?.findLast((event) => event.workflowTaskCompletedEventAttributes)?.eventId,
    requestId: 'reset',
  });
  await pilcrow.wait('reset');

  await device.waitForMessages(3);
  await pilcrow.reindex('expenses');
  await pilcrow.unsubscribe({ section: 'expenses', subscription: device.subscription });
  await pilcrow.publicKey();
  await temporal.workflow.execute('sweep', { workflowId: 'sweep', taskQueue: pilcrow.taskQueue });

  while (alerts < 2) await once(chat, 'request');

  let queues = 0;
  for await (const { workflowId, runId, type, status } of temporal.workflow.list({ query: 'TaskQueue = "pilcrow"' })) {
    if (type === 'submission') await record(workflowId.replace('submission/', ''), workflowId);
    else if (type === 'objectQueue') await record(`${type}-${++queues}`, workflowId, runId);
    else if (['notification', 'lockWatch', 'alerts'].includes(type) || status.name === 'COMPLETED')
      await record(type, workflowId);
  }
});
