import { createHash, randomUUID } from 'node:crypto';
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import pLimit from 'p-limit';
import { beforeAll, describe, expect, test } from 'vitest';
import * as workflows from '../../workflows';
import { DEEP, damaged, faultOf, inflated, shown, startRaw, toPayloads } from '../support/fuzz';
import { lacksPostgres, usePostgres } from '../support/postgres';
import { usePushStack } from '../support/push';
import { EXPENSE } from '../support/stack';

const NOW = '2020-03-09T10:00:00.000Z';
const USER = { id: 'u', name: 'Ann', role: 'USER', customFields: { TEAM: 'a' } };
const TICKET = { id: 'a', workflowId: 'submission/gone', runId: randomUUID(), acceptedAt: 1, settleTimeMs: 10 };
const CORRECTION = { id: 'a', at: NOW, changes: [{ field: 'AMOUNT', from: 1, to: 2 }] };
const FILE = { name: 'a.txt', key: 'a', size: 1, sha256: createHash('sha256').update('a').digest('hex') };

/** Valid calls of each workflow. Each is a list of groups of arguments, of which only the last is damaged. */
const INPUTS = {
  submission: ({ sord }) => [
    [[{ form: 'newExpense', fields: EXPENSE, user: USER, attachments: [{ ...FILE, field: 'receipts' }] }]],
    [[{ form: 'editExpense', fields: { key: sord.guid, VENDOR: 'Inn' } }]],
    [
      [{ form: 'editExpense', fields: { key: sord.id, AMOUNT: 1 } }],
      [
        {
          submittedAt: NOW,
          mode: 'UPDATE',
          connection: 'archive',
          revision: 3,
          steps: [
            {
              step: 'setAttributes',
              subject: 'a',
              status: 'done',
              written: ['AMOUNT'],
              correction: 1,
              warnings: [{ step: 'setAttributes', code: 'a', message: 'a' }],
            },
          ],
          sord,
          corrections: [CORRECTION],
        },
      ],
    ],
  ],
  correctionCheck: () => [
    [
      [
        {
          workflowId: 'submission/a',
          submission: { form: 'newExpense', fields: EXPENSE },
          resumption: { submittedAt: NOW, revision: 1, steps: [] },
          fields: { VENDOR: 'Inn' },
        },
      ],
    ],
  ],
  sord: ({ sord }) => [
    [
      [
        {
          step: 'setAttributes',
          summary: 'Set',
          input: { attributes: [{ key: 'VENDOR', values: ['Inn'] }], ignored: [] },
          scope: {
            history: { namespace: 'default', workflowId: 'submission/a' },
            key: 'a',
            connection: 'archive',
            retriedAt: 1,
            sord: { id: sord.id, guid: sord.guid },
            written: ['AMOUNT'],
          },
          patience: { retryForMs: 86_400_000, maxRetryIntervalMs: 50, settleTimeMs: 10 },
        },
      ],
    ],
  ],
  objectQueue: () => [[[{ holder: TICKET, settlesAt: 1 }]], [[{ waiting: [TICKET] }]]],
  lockWatch: () => [[['archive']]],
  alerts: () => {
    const cause = { status: 'blocked', code: 'a', steps: ['validate'], ids: ['a'], hasMore: false, toldAt: 1 };
    return [[[{ revision: 1, causes: [{ ...cause, warned: { at: 1, until: 2 }, goneAt: 1 }] }]]];
  },
  sweep: () => [[[86_400_000]]],
  reindex: () => {
    const counts = { total: 0, created: 0, updated: 0, unchanged: 0, removed: 0, failed: 0 };
    const run = { id: 'run', source: 'expenses', now: NOW, retriedAt: 1 };
    const progress = { source: 'expenses', phase: 'indexing', ...counts, problems: ['a'] };
    return [
      [[{ source: 'expenses', isScheduled: true }]],
      [[{ source: 'expenses', resume: { run, progress, after: '' } }]],
    ];
  },
  notification: () => [[[{ section: 'expenses', dueAt: 1, historyLimit: 100 }]]],
  delivery: () => [[['batch', 1]]],
  redelivery: () => [[['batch', 0]]],
  subscribe: ({ subscription }) => [[[{ section: 'expenses', entry: 'a', subscription, user: USER }]]],
  unsubscribe: ({ subscription: { endpoint } }) => [
    [[{ section: 'expenses', entry: 'a', subscription: { endpoint } }]],
  ],
  publicKey: () => [[[]]],
};

/** Valid arguments of the signals, queries and updates that take any. */
const MESSAGE_ARGUMENTS = {
  retry: [{ fields: { VENDOR: 'Inn' } }],
  changed: [10],
  enqueue: [TICKET],
  release: ['a', true],
  turn: ['a'],
  waiting: [{ activity: 'validate', scheduledAt: 1, cause: { code: 'a', message: 'b' } }],
};

const MESSAGES = Object.values(import.meta.glob('../../contract/*.ts', { eager: true }))
  .flatMap((module) => Object.values(module))
  .flatMap((value) => [value, ...Object.values(value ?? {})])
  .filter((value) => ['signal', 'query', 'update'].includes(value?.type));

function useFuzzStack(database) {
  const stack = usePushStack({
    edit(config) {
      config.submissions.maxAttempts = 1;
      if (database) config.storage = { database: database() };
    },
  });
  beforeAll(async () => {
    await mkdir(join(stack.folder, 'blobs'), { recursive: true });
    await writeFile(join(stack.folder, 'blobs', FILE.key), 'a');
    stack.sord = (await stack.file('newExpense', EXPENSE)).sord;
    stack.subscription = stack.push.addDevice().subscription;
  });
  return stack;
}

async function expectAnswers(stack, cases, send) {
  const limit = pLimit(8);
  const faults = await Promise.all(
    cases.map((args) =>
      limit(async () => {
        const fault = await faultOf(stack, await send(args));
        return fault ? `${shown(args)}: ${shown(fault)}` : [];
      }),
    ),
  );
  expect(faults.flat()).toEqual([]);
  // Only a worker that lives can answer.
  await stack.client.publicKey();
}

function fuzzWorkflows(stack, names) {
  test.each(names)('%s answers damaged arguments', { timeout: 600_000 }, (name) => {
    const cases = INPUTS[name](stack).flatMap((lists) =>
      [lists.at(-1), ...damaged(lists.at(-1))].map((args) => [...lists.slice(0, -1).flat(), ...args]),
    );
    return expectAnswers(stack, cases, (args) => startRaw(stack, name, args));
  });
}

describe('on SQLite', () => {
  const stack = useFuzzStack();
  fuzzWorkflows(stack, Object.keys(workflows));

  test.each(Object.keys(workflows))('%s answers the largest arguments', { timeout: 600_000 }, (name) =>
    expectAnswers(stack, inflated(INPUTS[name](stack).at(-1).flat()), (args) => startRaw(stack, name, args)),
  );

  test('a memo may hold anything', () =>
    expectAnswers(stack, [[DEEP], ['\ud83d\0'], [{ toString: 1 }]], (args) => {
      const [payload] = toPayloads(args).payloads;
      return startRaw(stack, 'submission', [{ form: 'none', fields: {} }], { memo: { fields: { problem: payload } } });
    }));

  /** A run of each workflow that has handlers, which stays open. */
  const OPEN_RUNS = {
    async submission() {
      const deny = { kind: 'fail-before', method: 'checkinMap', code: 5024, times: Infinity };
      stack.sandbox.faults.add(deny);
      const { id, status } = await stack.file('newExpense', { ...EXPENSE, SUBJECT: randomUUID() });
      expect(status).toBe('blocked');
      return stack.handle(id);
    },
    notification: () => startRaw(stack, 'notification', [{ section: 'expenses' }]),
    async reindex() {
      const handle = await startRaw(stack, 'reindex', [{ source: 'expenses' }]);
      await handle.result();
      return handle;
    },
  };

  function send({ type, name }, { workflowId }, args) {
    const service = stack.temporal.workflowService;
    const [namespace, execution, payloads] = ['default', { workflowId }, toPayloads(args)];
    const requests = {
      signal: () =>
        service.signalWorkflowExecution({ namespace, workflowExecution: execution, signalName: name, input: payloads }),
      query: () => service.queryWorkflow({ namespace, execution, query: { queryType: name, queryArgs: payloads } }),
      update: () =>
        service.updateWorkflowExecution({
          namespace,
          workflowExecution: execution,
          waitPolicy: { lifecycleStage: 3 },
          request: { meta: { updateId: randomUUID() }, input: { name, args: payloads } },
        }),
    };
    return stack.temporal.withDeadline(Date.now() + 30_000, requests[type]).catch((error) => {
      // These are answers: the run knows no such query, or has ended.
      if (!/did not register a handler|already completed|aborted by closing workflow/.test(error.message)) throw error;
    });
  }

  const UNKNOWN = ['signal', 'query', 'update'].map((type) => ({ type, name: `no\0such ${'😀'.repeat(20)}` }));

  test.each(Object.keys(OPEN_RUNS))(
    '%s answers damaged signals, queries and updates',
    { timeout: 600_000 },
    async (name) => {
      const handle = await OPEN_RUNS[name]();
      // `abandon` ends a run, so it comes last.
      const messages = [...UNKNOWN, ...MESSAGES].sort((a, b) => (a.name === 'abandon') - (b.name === 'abandon'));
      for (const message of messages) {
        for (const args of damaged(MESSAGE_ARGUMENTS[message.name] ?? [])) {
          // Only a blocked submission reads a correction.
          if (name === 'submission' && message.type === 'update' && message.name === 'retry')
            await expect.poll(async () => (await handle.query('report')).status).toBe('blocked');
          await send(message, handle, args);
        }
        expect(await faultOf(stack, handle), message.name).toBeUndefined();
      }
      expect(MESSAGES.map(({ name }) => name)).toEqual(expect.arrayContaining(['retry', 'report', 'changed']));
    },
  );

  test('a queue ends whatever it is sent, and a submission that waits in it is filed', {
    timeout: 600_000,
  }, async () => {
    const gate = stack.sandbox.faults.hold({ method: 'checkinSord' });
    const edit = (VENDOR) => stack.submit('editExpense', { key: stack.sord.id, VENDOR });
    await edit('Holder');
    await gate.arrived();
    const waiter = stack.handle(await edit('Waiter'));
    const handlers = async () => JSON.stringify(await waiter.query('__temporal_workflow_metadata'));
    await expect.poll(handlers).toContain('"turn"');

    const queue = stack.temporal.workflow.getHandle(`sord/${stack.sord.guid}`);
    for (const message of [...UNKNOWN, ...MESSAGES]) {
      const receiver = message.name === 'turn' ? waiter : queue;
      for (const args of damaged(MESSAGE_ARGUMENTS[message.name] ?? [])) await send(message, receiver, args);
    }
    await gate.release();
    expect(await faultOf(stack, queue)).toBeUndefined();
    expect((await waiter.result()).status).toBe('filed');
  });

  test('a queue ends although Temporal would refuse the ids in a ticket', () => {
    const inputs = [{ holder: { ...TICKET, runId: 'a' } }, { waiting: [{ ...TICKET, workflowId: '😀'.repeat(255) }] }];
    return expectAnswers(stack, inputs, (input) => startRaw(stack, 'objectQueue', [input]));
  });

  test('a resumption from the future is rejected', async () => {
    const [submission, resumption] = INPUTS.submission(stack).at(-1).flat();
    const handle = await startRaw(stack, 'submission', [submission, { ...resumption, submittedAt: '2099-01-01' }]);
    await expect(handle.result()).rejects.toMatchObject({ cause: { type: 'SubmissionRejected' } });
  });

  test('a new notification takes any delay', () =>
    expectAnswers(stack, [...damaged([10]), [1e308], [-1e308], [Number.MAX_SAFE_INTEGER]], async (args) => {
      const handle = await OPEN_RUNS.notification();
      await send({ type: 'signal', name: 'changed' }, handle, args);
      return handle;
    }));
});

describe.skipIf(lacksPostgres())('on PostgreSQL', () => {
  const createDatabase = usePostgres();
  let url;
  beforeAll(async () => {
    url = await createDatabase();
  });
  fuzzWorkflows(
    useFuzzStack(() => url),
    Object.keys(workflows),
  );
});
