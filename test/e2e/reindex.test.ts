import { describe, expect, test } from 'vitest';
import { withStore } from '../../adapters/store';
import { runCli } from '../support/cli';
import { EXPENSE, form, useStack } from '../support/stack';

const stack = useStack({
  seed: {
    masks: [
      { name: 'ORDER', fields: ['NO', 'STATE', 'TAGS', 'DUE'] },
      { name: 'BULK', fields: ['N'] },
    ],
  },
  forms: [form('editOrder', { mode: 'UPDATE', index: 'orders' }, ['key', 'STATE', 'DUE'])],
  edit: (config) =>
    config.sources.source.push(
      { id: 'bulk', conn: 'archive', sourceSpecific: { mask: 'BULK' } },
      {
        id: 'orders',
        conn: 'archive',
        key: 'NO',
        keyName: 'title',
        sourceSpecific: { mask: 'ORDER', searchParams: [{ name: 'STATE', value: 'op*' }] },
        maps: [
          {
            domain: 'objekte',
            name: 'LINE',
            type: 'table',
            fieldProcessor: [
              { field: 'LINK', value: '{{NO}}/{{LINE_SKU}}' },
              { field: 'LINE_QTY', value: '{{LINE_QTY}}', type: 'number' },
            ],
          },
          { domain: 'formdata', type: 'blob' },
        ],
        fieldProcessor: [
          { field: 'title', value: '{{name}} #{{key}}' },
          { field: 'parts', value: '{{splitByComma NOTE}}' },
          { field: 'isLarge', value: '{{gt LINE.[0].LINE_QTY 1}}', type: 'boolean' },
          { field: 'year', value: '{{#if DUE}}{{formatDateTime (parseDateTime DUE "dd.MM.yyyy") "yyyy"}}{{/if}}' },
        ],
      },
    ),
});
const entries = (source, filter) =>
  withStore(`${stack.folder}/pilcrow.db`, (store) => store.entries.find(source, filter));
const outcomeOf = ({ steps }) => steps.at(-1).outcome;
const elo = (method, body) =>
  fetch(`${stack.sandbox.url}/rest/IXServicePortIF/${method}`, {
    method: 'POST',
    headers: { authorization: `Basic ${btoa('pilcrow:sandbox')}`, 'content-type': 'application/json' },
    body: JSON.stringify(body),
  });
const order = (NO, more) => ({
  path: `¶Orders¶Order ${NO}`,
  mask: 'ORDER',
  attributes: { NO, STATE: 'Open', TAGS: ['a', 'b'], ...more },
  maps: {
    objekte: {
      LINE_SKU2: 'nut',
      LINE_QTY2: 1,
      LINE_SKU10: 'pin',
      LINE_QTY10: 7,
      LINE_SKU1: 'bolt',
      LINE_QTY1: 3,
      OTHER: 'x',
    },
    formdata: { NOTE: { blob: 'ä,b' } },
  },
});

describe('the reindex step', () => {
  test('tells created, updated, unchanged and removed apart', async () => {
    const created = await stack.file('newExpense', EXPENSE);
    const key = created.sord.guid.slice(1, -1);
    const data = {
      SUBJECT: 'Lunch',
      VENDOR: 'Canteen',
      AMOUNT: '12.5',
      RECEIPT_DATE: '2026-03-09',
      YEAR: '2026',
      EMPLOYEE: 'unknown',
      total: 12.5,
    };
    expect(await entries('expenses')).toEqual([{ key, name: 'Lunch (Canteen)', data }]);
    const updated = await stack.file('editExpense', { key, AMOUNT: 20 });
    expect(await entries('expenses')).toMatchObject([{ data: { total: 20 } }]);
    const unchanged = await stack.file('editExpense', { key, AMOUNT: 20 });
    const removed = await stack.file('deleteExpense', { key });
    expect([created, updated, unchanged, removed].map(outcomeOf)).toEqual([
      'created',
      'updated',
      'unchanged',
      'removed',
    ]);
    expect(await entries('expenses')).toEqual([]);
  });

  test('calls an old object updated while the source has never been read whole', async () => {
    const [key] = stack.sandbox.addObjects([{ path: '¶Old', mask: 'EXPENSE' }]);
    expect(outcomeOf(await stack.file('editExpense', { key, AMOUNT: 1 }))).toBe('updated');
    await stack.file('deleteExpense', { key });
  });

  test("removes a deleted folder's descendants", async () => {
    await stack.file('newExpense', { ...EXPENSE, RECEIPT_DATE: '2024-01-01' });
    await stack.file('newExpense', { ...EXPENSE, RECEIPT_DATE: '2025-01-01' });
    await stack.file('deleteExpense', { key: stack.at('¶Finance¶Expenses¶2024')[0].id });
    expect(await entries('expenses')).toMatchObject([{ data: { YEAR: '2025' } }]);
  });

  test('applies key, name, tables, blobs and typed processors, and drops what leaves the filter', async () => {
    const [key] = stack.sandbox.addObjects([order('17')]);
    await stack.file('editOrder', { key, DUE: '01.02.2027' });
    expect(await entries('orders')).toEqual([
      {
        key: '17',
        name: 'Order 17 #17',
        data: {
          NO: '17',
          STATE: 'Open',
          TAGS: ['a', 'b'],
          DUE: '01.02.2027',
          LINE: [
            { LINE_SKU: 'bolt', LINE_QTY: 3, LINK: '17/bolt' },
            { LINE_SKU: 'nut', LINE_QTY: 1, LINK: '17/nut' },
            { LINE_SKU: 'pin', LINE_QTY: 7, LINK: '17/pin' },
          ],
          NOTE: 'ä,b',
          title: 'Order 17 #17',
          parts: ['ä', 'b'],
          isLarge: true,
          year: '2027',
        },
      },
    ]);
    expect(await stack.file('editOrder', { key, DUE: 'soon' })).toMatchObject({
      status: 'filed-with-warnings',
      warnings: [{ step: 'reindex', message: expect.stringContaining('"year"') }],
    });
    expect(await entries('orders')).toMatchObject([{ data: { DUE: 'soon' }, failed: ['year'] }]);
    expect(outcomeOf(await stack.file('editOrder', { key, STATE: 'closed' }))).toBe('removed');
  });
});

describe('a full reindex', () => {
  const pilcrow = (...args) => runCli(args, { env: stack.env, cwd: stack.folder });

  test('picks up what changed directly in ELO, and goes on past a processor that fails', async () => {
    const [, renamed, deleted] = stack.sandbox.addObjects([
      order('1'),
      order('2'),
      order('3'),
      order('4', { DUE: 'never' }),
      order('5', { STATE: 'closed' }),
    ]);
    expect(await stack.client.reindex('orders')).toMatchObject({
      total: 4,
      created: 4,
      failed: 0,
      problems: [expect.stringContaining('"year"')],
    });
    await elo('checkinSord', { sord: { id: renamed, name: 'Renamed 100%' }, sordZ: { bset: '32' } });
    await elo('deleteSord', { objId: String(deleted) });
    stack.sandbox.addObjects([order('6')]);

    const { stdout } = await pilcrow('reindex', 'orders');
    expect(stdout).toContain('4 found, 1 created, 1 updated, 2 unchanged, 1 removed, 0 failed');
    const listed = JSON.parse((await pilcrow('entries', 'orders', '--json')).stdout);
    expect(listed.map(({ key }) => key).sort()).toEqual(['1', '2', '4', '6']);
    expect((await pilcrow('entries', 'orders', '--search', 'RENAMED 100%')).stdout).toMatch(
      /^KEY +NAME\n2 +Renamed 100% #2\n$/,
    );
  });

  test("pages past ELO's 10,000 with progress, through faults", async () => {
    stack.sandbox.addObjects(
      Array.from({ length: 10_250 }, (_, N) => ({ path: `¶Bulk¶${N % 50}¶${N}`, mask: 'BULK', attributes: { N } })),
    );
    stack.sandbox.faults.add({ kind: 'bad-gateway', method: 'findNextSords', skip: 3 });
    const phases = [];
    const result = await stack.client.reindex('bulk', { onProgress: ({ phase }) => phases.push(phase) });
    expect(result).toMatchObject({ phase: 'done', total: 10_250, created: 10_250, removed: 0 });
    expect(phases).not.toEqual([]);
    expect(await entries('bulk')).toHaveLength(10_250);
    await expect.poll(() => stack.sandbox.stats.openSearches).toBe(0);
  });

  test('drops an object that the account may no longer read, and says why it waits', async () => {
    await elo('deleteSord', { objId: String(stack.at('¶Orders¶Order 6')[0].id) });
    stack.sandbox.faults.add({ kind: 'fail-before', code: 5024, method: 'checkoutSord' });
    const outage = stack.sandbox.faults.add({ kind: 'bad-gateway', method: 'findFirstSords', times: Infinity });
    const onProgress = ({ retrying }) => retrying[0]?.code === 'elo-unreachable' && outage.remove();
    expect(await stack.client.reindex('orders', { onProgress })).toMatchObject({ phase: 'done', removed: 1 });
  });

  test('refuses an unknown source', async () => {
    await expect(stack.client.reindex('nothing')).rejects.toMatchObject({ code: 'unknown-source' });
  });

  test("runs on a Schedule that follows the source's runInterval", async () => {
    const schedule = stack.temporal.schedule.getHandle(`reindex/${stack.client.taskQueue}/expenses`);
    const every = () =>
      schedule.describe().then(
        ({ spec }) => spec.intervals[0].every,
        ({ name }) => name,
      );
    const setInterval = (runInterval) =>
      stack.editConfig((config) => Object.assign(config.sources.source[0], { runInterval }));
    stack.sandbox.addObjects([{ path: '¶Scheduled', mask: 'EXPENSE' }]);
    await setInterval(2);
    await expect.poll(() => entries('expenses', { search: 'scheduled' })).toHaveLength(1);
    await setInterval('1h');
    await expect.poll(every).toBe(3_600_000);
    await setInterval(0);
    await expect.poll(every).toBe('ScheduleNotFoundError');
  });
});
