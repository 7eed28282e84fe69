// The rules of generation 2 masks, through the planning that validate and preview share. No Temporal is needed.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { dump, load } from 'js-yaml';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { planSubmission } from '../../activities/submission/plan-submission';
import * as elo from '../../adapters/elo';
import { passesFilter } from '../../adapters/elo/index-search';
import { loadConfig } from '../../config';
import { checkOnline } from '../../diagnostics/check-online';
import { preview, previewContext } from '../../diagnostics/preview';
import { readSeed, startSandbox } from '../../sandbox/elo';
import { READINGS } from '../../sandbox/elo/readings';
import { CONTRACT, CONTRACTS, newContract, STORED } from '../support/contracts';
import { example, form } from '../support/stack';

const folder = mkdtempSync(join(tmpdir(), 'pilcrow-test-'));
let sandbox;
let config;
let connection;
let ix;
beforeAll(async () => {
  const base = readSeed(example('sandbox.yml'));
  const { masks, objects, keywordLists } = CONTRACTS.seed;
  sandbox = await startSandbox({
    seed: { ...base, keywordLists, masks: [...base.masks, ...masks], objects: [...base.objects, ...objects] },
  });
  const written = load(readFileSync(example('pilcrow.yml'), 'utf8'));
  written.forms.form.push(
    ...structuredClone(CONTRACTS.forms),
    form('unfilled', { folderName: 'x', mask: CONTRACT }, ['SKU', 'PARTNER.TOWN']),
    form('recast', { path: '¶A', folderName: 'x', sourcePath: '¶Templates¶Contract', mask: 'ORDER' }),
  );
  CONTRACTS.edit(written);
  written.sources.source.push({
    id: 'odd',
    conn: 'archive',
    sourceSpecific: { mask: CONTRACT, searchParams: ['ZIP', 'ITEMS'].map((name) => ({ name, value: '1' })) },
  });
  writeFileSync(join(folder, 'pilcrow.yml'), dump(written));
  config = await loadConfig(join(folder, 'pilcrow.yml'), { env: { ELO_URL: sandbox.url, PILCROW_DATA_DIR: folder } });
  connection = elo.openEloConnection(config.connections.get('archive'));
  ix = connection.for({});
});
afterAll(async () => {
  await connection?.close();
  await sandbox?.close();
  rmSync(folder, { recursive: true });
});

const plan = async (formId, fields) =>
  planSubmission(ix, config.forms.get(formId), { form: formId, fields }, await previewContext(config, {}));
const summarise = (findings) => findings.map(({ code, subject }) => `${code} ${subject}`);
const refusal = (...args) =>
  plan(...args).then(
    () => [],
    (error) => (error.findings ? summarise(error.findings) : [error.code]),
  );

/** The aspects of a contract after the UPDATE. */
async function edited(fields, before = STORED, formId = 'editContract', mask = CONTRACT) {
  const key = newContract(sandbox, before, mask);
  const { checked } = await plan(formId, { key, ...fields });
  await elo.writeAttributes(ix, await elo.lockSord(ix, key), checked.mask, checked.mapped);
  return sandbox.snapshot().find(({ id }) => id === key).aspects;
}

describe('a new folder', () => {
  const CITY = { 'PARTNER.CITY': 'Graz' };
  test.each([
    ['newContract', {}, ['row-missing PARTNER']],
    ['newContract', { 'PARTNER.CITY': '' }, ['row-missing PARTNER.CITY']],
    ['newContract', { PARTNER: { TOWN: 'Graz' } }, ['row-missing PARTNER']],
    ['newContract', { PARTNER: {} }, []],
    ['newContract', { PARTNER: [{ CITY: 'a' }, { CITY: 'b' }] }, ['too-many-rows PARTNER']],
    ['newContract', { PARTNER: 'Graz' }, ['rows-invalid PARTNER']],
    ['newContract', { ...CITY, ITEMS: [{ SKU: 'A' }, 7] }, ['rows-invalid ITEMS']],
    ['newContract', { ...CITY, ITEMS: [{ QTY: 1.5 }] }, ['number-not-whole ITEMS']],
    ['newContract', { ...CITY, ITEMS: [{ SKU: ['A', 'B'] }] }, ['too-many-values ITEMS']],
    ['newContract', { ...CITY, ITEMS: [{ SKU: 'x'.repeat(256) }] }, ['attribute-too-long ITEMS']],
    ['newContract', { ...CITY, SKU: ['A', 'B'] }, ['too-many-values SKU']],
    ['newContract', { ...CITY, ITEMS: [{ SKU: 'A' }, { SKU: 'B' }], QTY: 1 }, ['row-ambiguous QTY']],
    ['newContract', { ...CITY, ITEMS: [{ SKU: 'A' }, { SKU: 'B' }], QTY: '' }, []],
    ['newOrder', {}, ['row-missing LINES']],
    ['newOrder', { LINES: [{ SKU: '' }] }, ['row-missing LINES']],
    ['newOrder', { BUYER: '', LINES: { SKU: 'A' } }, []],
    ['copyContract', {}, []],
    ['copyContract', { SKU: 'A' }, ['row-ambiguous SKU']],
    ['recast', {}, ['mask-generation-2']],
  ])('%s with %j is refused for %j', async (formId, fields, codes) => {
    expect(await refusal(formId, fields)).toEqual(codes);
  });

  test('a problem names its row', async () => {
    await expect(plan('newContract', { ...CITY, ITEMS: [{}, { DUE: 'soon' }] })).rejects.toThrow('"ITEMS[1].DUE"');
  });

  test('nothing in a row is lost without a warning', async () => {
    const ITEMS = JSON.parse('[{"SKU":"a\\ud83d","sku":"b","__proto__":"c","empty":""}]');
    const { checked } = await plan('newContract', { ...CITY, ITEMS });
    expect(checked.mapped.at(-1).values).toEqual(['{"SKU":"a\ufffd"}']);
    expect(summarise(checked.ignored)).toEqual([
      'text-ill-formed ITEMS',
      'attribute-not-in-mask ITEMS.sku',
      'attribute-not-in-mask ITEMS.__proto__',
    ]);
  });

  test('expressions read dotted fields and rows, and settle an ambiguous name', async () => {
    const { checked } = await plan('routed', { ...CITY, ITEMS: [{ SKU: 'A' }], ZIP: '8010', BILLING: 'Ring 1' });
    expect([checked.name, checked.ignored]).toEqual(['Graz A', []]);
    expect(Object.fromEntries(checked.mapped.map(({ key, values }) => [key, values.join()]))).toEqual({
      'PARTNER.CITY': 'Graz',
      ITEMS: '{"SKU":"A"}',
      'SHIPPING.STREET': 'GRAZ',
      'BILLING.STREET': 'Ring 1',
      'BILLING.ZIP': '8010',
    });
    expect(config.notices).toEqual([]);
  });

  test('objects for a generation 1 mask are drafted as in 0.1.0, whose receipts hash them', async () => {
    const { checked } = await plan('newClassic', { ITEMS: [{ a: 'x¶y' }] });
    expect(JSON.stringify(checked.attributes)).toBe(
      String.raw`[{"key":"ITEMS","values":["{\"a\":\"x","y\"}"],"isIngredient":false}]`,
    );
  });
});

describe('an UPDATE', () => {
  const [A, B] = STORED.ITEMS;
  test.each([
    [{ ITEMS: [{ SKU: 'B' }, { SKU: 'A' }, { SKU: 'C' }] }, { ITEMS: [B, A, { SKU: 'C' }] }],
    [{ ITEMS: [{ DUE: '1.4.2026', QTY: '2.0' }] }, { ITEMS: [A] }],
    [{ ITEMS: [{ SKU: 'B', NOTE: '' }, {}] }, { ITEMS: [{ SKU: 'B' }] }],
    [{ ITEMS: '[{"SKU": "C¶D"}]' }, { ITEMS: [{ SKU: 'C¶D' }] }],
    [{ 'BILLING.ZIP': '' }, { BILLING: [{ STREET: 'Ring 1' }] }],
    [{ BILLING: { ZIP: '', STREET: null } }, { BILLING: undefined }],
    [{ BILLING: '', 'BILLING.ZIP': '1¶2' }, { BILLING: [{ ZIP: '1¶2' }] }],
  ])('with %j changes only %j', async (fields, changes) => {
    expect(await edited(fields)).toEqual({ ...STORED, ...changes });
  });

  test("puts a single value into a list's only row", async () => {
    expect((await edited({ QTY: 3 }, { ...STORED, ITEMS: [A] })).ITEMS).toEqual([{ ...A, QTY: 3 }]);
  });

  test('stores each of the ten types', async () => {
    const target = sandbox.snapshot().find(({ path }) => path === '¶Templates¶Contract');
    const user = (await ix.call('getUserNames', { ids: [ix.account], checkoutUsersZ: { bset: '1' } }))[0];
    const same = {
      TEXT: 'Größe',
      INTEGER: 0,
      DOUBLE: -1.234,
      FIXEDPOINT: '12345678901234567.89',
      STATUS: 'AT',
      RELATION: target.guid,
    };
    const TYPES = { ...same, ISODATE: '9.3.2026', ISODATETIME: '2026-03-09T10:11:12', TIME: '10:11', USER: user.name };
    expect((await edited({ TYPES })).TYPES).toEqual([
      { ...same, ISODATE: '20260309', ISODATETIME: '20260309101112000', TIME: '101100', USER: user.guid },
    ]);
  });

  test('sends back exactly as it came what it does not understand', async () => {
    const mask = await elo.readMask(ix, CONTRACT);
    const odd = { type: 42, stringValue: '', blobValue: 'x', displayData: 'X' };
    const row = (SKU) => ({ SKU: { type: 3, stringValue: SKU, intValue: 0 }, FUTURE: odd });
    const sord = { id: 5, aspects: { UNKNOWN: [row('U')], ITEMS: [row('A')], BILLING: [{ FUTURE: odd }] } };
    const { checked } = await plan('editContract', { key: newContract(sandbox), 'BILLING.ZIP': '' });
    const [present] = elo.attributesOf(sord, mask).ITEMS;
    const rows = { key: 'ITEMS', values: [JSON.stringify({ ...JSON.parse(present), QTY: '1' })] };
    expect(elo.withAttributes(sord, mask, [...checked.mapped, rows]).aspects).toEqual({
      ...sord.aspects,
      ITEMS: [{ ...row('A'), QTY: { type: 1, intValue: 1 } }],
    });
  });

  test.each([
    ['editContract', CONTRACT, { QTY: 1 }, ['row-ambiguous QTY']],
    ['editContract', CONTRACT, { PARTNER: [] }, ['row-missing PARTNER']],
    ['editOrder', 'ORDER', { LINES: [] }, ['row-missing LINES']],
    ['editOrder', 'ORDER', { HEAD: null }, ['row-missing HEAD']],
    ['toClassic', CONTRACT, {}, ['mask-generation-2']],
    ['toContract', 'CLASSIC', {}, ['mask-generation-2']],
    ['toContract', 'ORDER', {}, ['mask-generation-2']],
    ['toContract', CONTRACT, { CITY: 'Linz' }, []],
  ])('%s on a %s with %j is refused for %j', async (formId, mask, fields, codes) => {
    const key = newContract(sandbox, mask === CONTRACT ? STORED : {}, mask);
    expect(await refusal(formId, { key, ...fields })).toEqual(codes);
  });

  test('reads ORIGIN_ values under each name', async () => {
    expect((await plan('summarise', { key: newContract(sandbox) })).draft.name).toBe('Graz 2026-03-14 2xA 5xB A+B');
  });
});

describe('an account that is no administrator', () => {
  async function editAs(access, fields, lineAccess) {
    const own = await startSandbox({
      seed: {
        users: ['admin', 'worker'].map((name) => ({ name, password: name })),
        groups: [{ name: 'Clerks', members: ['worker'] }, { name: 'Board' }],
        masks: [
          {
            name: CONTRACT,
            generation: 2,
            aspects: [
              { name: 'PARTNER', fields: ['CITY'] },
              {
                name: 'ITEMS',
                cardinality: 'OPTIONAL_MANY',
                access,
                fields: ['SKU', { key: 'NOTE', access: lineAccess }],
              },
            ],
          },
        ],
      },
    });
    const worker = elo.openEloConnection({
      ...config.connections.get('archive'),
      url: own.url,
      username: 'worker',
      password: 'worker',
    });
    onTestFinished(() => worker.close().then(() => own.close()));
    const key = newContract(own, { ITEMS: [{ SKU: 'A', NOTE: 'a' }, { SKU: 'B' }] });
    const submission = { form: 'editContract', fields: { key, ...fields } };
    const as = worker.for({});
    const { checked } = await planSubmission(
      as,
      config.forms.get('editContract'),
      submission,
      await previewContext(config, {}),
    );
    await elo.writeAttributes(as, await elo.lockSord(as, key), checked.mask, checked.mapped);
    return own.snapshot().find(({ id }) => id === key).aspects;
  }

  const CITY = { 'PARTNER.CITY': 'Graz' };
  test.each([
    [{ Board: 'RW' }, undefined, CITY, 'line-not-readable'],
    [undefined, { Board: 'RW' }, CITY, 'line-not-readable'],
    [{ Clerks: 'R' }, undefined, { ITEMS: [] }, 'line-not-writable'],
    [undefined, { Clerks: 'R' }, { ITEMS: [{ SKU: 'B' }, { SKU: 'A' }] }, 'line-not-writable'],
  ])('with the rights %j on a list and %j on its line is stopped at %j', async (access, lineAccess, fields, code) => {
    await expect(editAs(access, fields, lineAccess)).rejects.toMatchObject({ code });
  });

  test('keeps a list that it may only read, and writes one that its group may', async () => {
    expect(await editAs({ everyone: 'R' }, CITY)).toEqual({
      PARTNER: [{ CITY: 'Graz' }],
      ITEMS: [{ SKU: 'A', NOTE: 'a' }, { SKU: 'B' }],
    });
    expect(await editAs({ Clerks: 'RW' }, { ITEMS: { SKU: 'C' } })).toEqual({ ITEMS: [{ SKU: 'C' }] });
  });
});

test.each([true, false])('a preview shows rows, online: %s', async (isOnline) => {
  const ITEMS = ['a', 'b'].map((letter) => ({ SKU: letter.repeat(200), NOTE: letter.repeat(200) }));
  const submission = { form: 'newContract', fields: { 'PARTNER.CITY': 'Graz', ITEMS } };
  const { attributes } = await preview(config, config.forms.get('newContract'), submission, isOnline);
  expect(attributes).toMatchObject([
    { key: 'PARTNER.CITY', values: ['Graz'] },
    { key: 'ITEMS', rows: ITEMS },
  ]);
});

test('check --online finds what does not fit', async () => {
  const problems = (await checkOnline(config, 'pilcrow.yml')).map(({ severity, message }) => `${severity}: ${message}`);
  expect(problems).toEqual(
    [
      /^warning: Form "newContract": The file mask "ORDER" needs a row in "LINES"/,
      /^error: Form "ambiguous".* BILLING.ZIP or SHIPPING.ZIP/,
      /^warning: Form "unfilled".* no key "PARTNER.TOWN"/,
      /^warning: Form "unfilled".* needs a row in "PARTNER"/,
      /^error: Form "recast".* cannot be changed/,
      /^warning: Source "odd".* no key "ITEMS"/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
});

describe.each([
  { name: 'the defaults', oddities: {} },
  ...READINGS.filter(({ name }) => /index value|ONE_TERM|come back/.test(name)),
])("ELO's search finds all that a source's filter lets through, under: $name", ({ oddities }) => {
  const TEXTS = ['Müller & Söhne', 'a|b', 'say "hi"', '1...5', 'this OR that', 'OR', '50%_[x]', "O'Neil 7"];
  test.each([
    ...TEXTS.map((text) => ['CITY', text.toUpperCase(), text]),
    ['CITY', 'm?ller *', 'Müller GmbH'],
    ['DAY', '2026-03-09', '20260309'],
    ['DAY', '202603*', '20260309'],
    ['SUM', '12.5*', '12.50'],
    ['SUM', '12.5', '12.5'],
    ['SUM', '12', '12'],
  ])('%s = %s', async (key, value, stored) => {
    const usual = { ...sandbox.oddities };
    Object.assign(sandbox.oddities, oddities);
    onTestFinished(() => void Object.assign(sandbox.oddities, usual));
    const path = `¶Searched¶${sandbox.snapshot().length}`;
    const objects = [{ path, mask: 'CLASSIC', attributes: { [key]: stored } }];
    if (key === 'CITY') objects.push({ path: `${path} new`, mask: CONTRACT, aspects: { PARTNER: { CITY: stored } } });
    const ids = sandbox.addObjects(objects);

    async function found(mask) {
      const hits = [];
      for await (const page of elo.findByIndex(ix, mask && (await elo.readMask(ix, mask)), [{ key, value }])) {
        for (const sord of page.filter(({ id }) => ids.includes(id))) {
          const own = await elo.readMask(ix, sord.mask);
          if (passesFilter([{ key, value }], elo.attributesOf(sord, own), own)) hits.push(sord.id);
        }
      }
      return hits;
    }
    expect(await found(undefined)).toEqual(ids);
    expect([...(await found('CLASSIC')), ...(await found(CONTRACT))]).toEqual(ids);
  });
});
