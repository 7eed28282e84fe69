import { describe, expect, onTestFinished, test } from 'vitest';
import { withStore } from '../../adapters/store';
import { isCheckIn } from '../support/calls';
import { blockAt, problemsOf } from '../support/cases';
import { CONTRACTS, newContract, STORED } from '../support/contracts';
import { personAt } from '../support/person';
import { textFile, useStack } from '../support/stack';

const stack = useStack(CONTRACTS);
const aspectsOf = (id) => stack.object(id).aspects;
const writtenBy = ({ steps }) => steps.find(({ step }) => step === 'setAttributes').written;
const setRows = (id, key, rows) => personAt(stack.sandbox).set(id, { [key]: rows.map((row) => JSON.stringify(row)) });
const entries = (source) => withStore(`${stack.folder}/pilcrow.db`, (store) => store.entries.find(source));

describe.each([
  {},
  { cardinalityAsNumber: true, keepsOmittedAssociations: true, enforcesCardinality: true, fileNameOnGeneration2: true },
])('under the reading %j', (oddities) => {
  function useReading() {
    const usual = { ...stack.sandbox.oddities };
    Object.assign(stack.sandbox.oddities, oddities);
    onTestFinished(() => void Object.assign(stack.sandbox.oddities, usual));
  }

  test('CREATE stores all rows in its one check-in, and a document gets its mandatory rows', async () => {
    useReading();
    const since = stack.sandbox.calls.length;
    const ITEMS = [{ SKU: 'A¶1', qty: 2, COLOUR: 'red' }, { SKU: 'B' }];
    const fields = { 'PARTNER.CITY': 'Graz', SINCE: '14.3.2026', ITEMS };
    const report = await stack.file('newContract', fields, { attachments: [textFile('a.txt')] });

    expect([report.status, ...problemsOf(report)]).toEqual([
      'filed-with-warnings',
      'attribute-not-in-mask ITEMS.COLOUR',
    ]);
    expect(writtenBy(report)).toEqual(['PARTNER.CITY', 'SINCE', 'ITEMS']);
    expect(aspectsOf(report.sord.id)).toEqual({
      PARTNER: [{ CITY: 'Graz', SINCE: '20260314' }],
      ITEMS: [{ SKU: 'A¶1', QTY: 2 }, { SKU: 'B' }],
    });
    expect(stack.sandbox.calls.slice(since).filter(isCheckIn)).toHaveLength(1);
    expect(stack.children(report.sord.id)).toMatchObject([{ aspects: { HEAD: [{ STATE: 'new' }], LINES: [{}] } }]);
  });

  test('UPDATE changes what it names, and keeps the other lines and associations', async () => {
    useReading();
    const key = newContract(stack.sandbox);
    const ITEMS = [
      { SKU: 'A', QTY: 2 },
      { SKU: 'B', QTY: 6 },
    ];
    const report = await stack.file('editContract', { key, PARTNER: { CITY: 'Linz' }, SINCE: '', ITEMS });
    expect(aspectsOf(key)).toEqual({
      ...STORED,
      PARTNER: [{ CITY: 'Linz', COUNT: 0 }],
      ITEMS: [STORED.ITEMS[0], ITEMS[1]],
    });
    expect(report.warnings).toMatchObject([{ code: 'row-values-dropped', message: expect.stringContaining('"late"') }]);
    expect(report.steps).toContainEqual(expect.objectContaining({ step: 'setAttributes', dropped: ['ITEMS.NOTE'] }));

    expect((await stack.file('editContract', { key, ITEMS: [], BILLING: null })).warnings).toEqual([]);
    expect(aspectsOf(key)).toEqual({ PARTNER: [{ CITY: 'Linz', COUNT: 0 }] });
  });
});

test("a copy keeps its source's rows under the submitted values", async () => {
  const { sord } = await stack.file('copyContract', { 'PARTNER.CITY': 'Graz' });
  expect(aspectsOf(sord.id)).toEqual({ PARTNER: [{ CITY: 'Graz', COUNT: 7 }], ITEMS: [{ SKU: 'T1' }, { SKU: 'T2' }] });
});

test('a CREATE whose reply is lost leaves alone a row that someone has added since', async () => {
  const gate = stack.sandbox.faults.hold({ method: 'checkinSord', at: 'after' });
  const id = await stack.submit('newContract', { 'PARTNER.CITY': 'Graz', SKU: 'A' });
  const { guid } = (await gate.arrived()).body.sord;
  await setRows(guid, 'ITEMS', [{ SKU: 'A' }, { SKU: 'added' }]);
  await gate.release();
  const { status, sord } = await stack.client.wait(id);
  expect([status, aspectsOf(sord.id).ITEMS]).toEqual(['filed', [{ SKU: 'A' }, { SKU: 'added' }]]);
});

test('DELETE obeys a condition on an aspect', async () => {
  const keys = [newContract(stack.sandbox), newContract(stack.sandbox, { PARTNER: { CITY: 'Linz' } })];
  const reports = await Promise.all(keys.map((key) => stack.file('dropContract', { key })));
  expect(reports.map(({ status }) => status)).toEqual(['filed', 'rejected']);
  expect(keys.map((key) => stack.object(key).deleted)).toEqual([true, false]);
});

test('an ambiguous name blocks before anything is written', async () => {
  const before = stack.sandbox.snapshot();
  expect(await stack.file('ambiguous', { CITY: 'Graz', ZIP: '8010' })).toMatchObject({
    status: 'blocked',
    errors: [
      {
        step: 'validate',
        code: 'attribute-ambiguous',
        message: expect.stringContaining('BILLING.ZIP or SHIPPING.ZIP'),
      },
    ],
  });
  expect(stack.sandbox.snapshot()).toEqual(before);
});

describe('order', () => {
  async function fileAtOnce(submissions) {
    const gate = stack.sandbox.faults.hold({ method: 'checkoutSord', at: 'after', times: submissions.length });
    const reports = Promise.all(submissions.map((args) => stack.file(...args)));
    await gate.arrived(submissions.length);
    await gate.release();
    expect((await reports).flatMap(problemsOf)).toEqual([]);
  }

  test('twelve simultaneous increments add twelve, however they name the counter', async () => {
    const key = newContract(stack.sandbox);
    await fileAtOnce(
      Array(4)
        .fill(['countBare', 'countFull', 'countRow'])
        .flat()
        .map((formId) => [formId, { key }]),
    );
    expect(aspectsOf(key)).toEqual({ ...STORED, PARTNER: [{ ...STORED.PARTNER[0], COUNT: 12 }] });
  });

  test('simultaneous submissions each add their row', async () => {
    const key = newContract(stack.sandbox);
    const added = ['"C"', 'D', 'E'].map((SKU) => ({ SKU }));
    await fileAtOnce(added.map((item) => ['addItem', { key, item }]));
    const { ITEMS } = aspectsOf(key);
    expect(ITEMS.slice(0, 2)).toEqual(STORED.ITEMS);
    expect(ITEMS.slice(2).sort((a, b) => (a.SKU < b.SKU ? -1 : 1))).toEqual(added);
  });

  test.each(['countBare', 'countRow'])("a blocked %s builds on a later submission's value", async (formId) => {
    const key = newContract(stack.sandbox);
    const { id } = await blockAt(stack, 'checkinSord', formId, { key });
    await stack.file('editContract', { key, COUNT: 10 });
    expect(problemsOf(await stack.client.retry(id))).toEqual([]);
    expect(aspectsOf(key).PARTNER[0].COUNT).toBe(11);
  });

  test("a later submission's line and list stand, and after a block so does a person's line", async () => {
    const key = newContract(stack.sandbox);
    const fields = {
      key,
      'PARTNER.CITY': 'Early',
      COUNT: 1,
      'BILLING.ZIP': '1',
      SINCE: '2020-01-01',
      ITEMS: { SKU: 'early' },
    };
    const { id } = await blockAt(stack, 'checkinSord', 'editContract', fields);
    await stack.file('editContract', { key, PARTNER: { COUNT: 2 }, ITEMS: [] });
    await personAt(stack.sandbox).set(key, { 'BILLING.ZIP': '3' });

    const report = await stack.client.retry(id);
    expect(problemsOf(report).sort()).toEqual(['superseded BILLING.ZIP', 'superseded PARTNER.COUNT, ITEMS']);
    expect(writtenBy(report)).toEqual(['PARTNER.CITY', 'SINCE']);
    expect(aspectsOf(key)).toEqual({
      PARTNER: [{ CITY: 'Early', SINCE: '20200101', COUNT: 2 }],
      BILLING: [{ STREET: 'Ring 1', ZIP: '3' }],
    });
  });

  test('a row that someone adds before the lock is taken is not overwritten by a single value', async () => {
    const key = newContract(stack.sandbox, { PARTNER: { CITY: 'Graz' }, ITEMS: { SKU: 'A' } });
    const gate = stack.sandbox.faults.hold({ method: 'checkoutSord', at: 'after' });
    const id = await stack.submit('editContract', { key, QTY: 1 });
    await gate.arrived();
    await setRows(key, 'ITEMS', [{ SKU: 'A' }, { SKU: 'B' }]);
    await gate.release();
    expect(await stack.client.wait(id)).toMatchObject({ status: 'blocked', errors: [{ code: 'row-ambiguous' }] });
    expect(aspectsOf(key).ITEMS).toEqual([{ SKU: 'A' }, { SKU: 'B' }]);
  });
});

describe('sources', () => {
  test('a submission and a full reindex make the same entry', async () => {
    const { sord } = await stack.file('newContract', {
      PARTNER: { CITY: 'Enns', SINCE: '2026-03-14' },
      SKU: 'A',
      QTY: 2,
    });
    const entry = async () => (await entries('contracts')).find(({ key }) => sord.guid.includes(key));
    const first = await entry();
    expect(first).toMatchObject({
      name: 'Enns',
      data: {
        PARTNER: { CITY: 'Enns', SINCE: '2026-03-14', COUNT: '' },
        CITY: 'Enns',
        ITEMS: [{ SKU: 'A', QTY: '2' }],
      },
    });
    expect(first.data).not.toHaveProperty('ZIP');
    expect(await stack.client.reindex('contracts')).toMatchObject({ failed: 0, removed: 0 });
    expect(await entry()).toEqual(first);
  });

  test('one without a mask finds the objects of both generations', async () => {
    stack.sandbox.addObjects([{ path: '¶Stored¶Classic', mask: 'CLASSIC', attributes: { CITY: 'Steyr 4400' } }]);
    newContract(stack.sandbox, { PARTNER: { CITY: 'STEYR 4401' } });
    newContract(stack.sandbox, { PARTNER: { CITY: 'Linz 4020' } });
    newContract(stack.sandbox, { LINES: [{ CITY: 'Wels' }, { CITY: 'Steyr 4402' }] }, 'ORDER');
    await stack.client.reindex('inSteyr');
    const cities = (await entries('inSteyr')).map(({ data }) => String(data.CITY));
    expect(cities.sort()).toEqual(['STEYR 4401', 'Steyr 4400', 'Wels,Steyr 4402']);
  });
});
