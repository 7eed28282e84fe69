import { describe, expect, test } from 'vitest';
import { digestsOf, readBaseline } from '../../../activities/submission/baseline';
import { formatOptionsFor } from '../../../activities/submission/format-options';
import { requireUnchangedOrigin } from '../../../activities/submission/origin';
import { insertFolder, newSord, readMask, withAttributes } from '../../../adapters/elo';
import { fromIndexValue, toAspectLines, toIndexValue } from '../../../adapters/elo/aspect-lines';
import { formatValues } from '../../../planning/lines';
import { openArchive } from './lines-archive';

const ANNA = '(0A0A0A0A-0000-0000-0000-00000000000A)';
const maskOf = (...fields) => ({ masks: [{ name: 'M', fields }, { name: 'OTHER' }] });

describe('a generation 1 value', () => {
  // The type, what a form gives, and what it reads back.
  const VALUES = [
    ['date', '9.3.2026', '2026-03-09'],
    ['isoDate', '2026-03-09', '2026-03-09'],
    ['number', '1.234,50', '1234.5'],
    ['numberF0', '1.2340', '1.234'],
    ['numberF1', '-3', '-3.0'],
    ['numberF2', '12,5', '12.50'],
    ['numberF4', '0.125', '0.1250'],
    ['numberF6', '1', '1.000000'],
    ['integer', '-12', '-12'],
    ['long', '9223372036854775807', '9223372036854775807'],
    ['float', '0.0001', '0.0001'],
    ['double', '15000000', '15000000'],
    ['user', ANNA.toLowerCase(), 'Anna Berg'],
  ];
  const column = (index) => Object.fromEntries(VALUES.map((row) => [row[0], row[index]]));
  const seed = maskOf(...VALUES.map(([type]) => ({ key: type, type, max: type.startsWith('numberF') ? 12 : 0 })));

  test.each([{}, { padsNumbers: false, padsDates: false, roundsSurplusDecimals: false }, { decimalSeparator: ',' }])(
    'reads the same before and after its write, and can be written back, with %j',
    async (oddities) => {
      const archive = await openArchive({ ...seed, oddities }, { decimalSeparator: oddities.decimalSeparator ?? '.' });
      const id = archive.add('M');
      const { problems, expected } = await archive.write(id, column(1));
      const { attributes } = await archive.read(id);
      expect([problems, attributes]).toEqual([[], expected]);
      expect(Object.values(attributes).flat()).toEqual(Object.values(column(2)));
      expect(archive.stored(id).attributes).toMatchObject({ number: ['1234.5'], numberF0: ['1.2340'] });

      expect([await archive.write(id, attributes), archive.requests('checkinSord')]).toEqual([{ problems: [] }, 1]);
    },
  );

  test('is no longer ambiguous once a number line of the object holds it', async () => {
    const archive = await openArchive(maskOf({ key: 'A', type: 'number' }, { key: 'B', type: 'numberF4' }, 'TEXT'));
    const id = archive.add('M', { A: '1.234', TEXT: '2.345' });
    expect((await archive.write(id, { B: '2.345' })).problems).toEqual(['number-ambiguous']);
    await archive.write(id, { B: '1.234' });
    expect(archive.stored(id).attributes.B).toEqual(['1.2340']);
  });

  test('that an open run of 0.1.0 has kept as ELO spelt it is not taken for changed', async () => {
    const fields = [{ key: 'N', type: 'numberF2', max: 8 }, { key: 'D', type: 'date' }, 'K', { key: 'K', id: 9 }];
    const { ix, add, read } = await openArchive(maskOf(...fields));
    const { sord, attributes } = await read(add('M', { N: '12.5', D: '20260309', K: 'a', 'K#9': 'b' }));
    const kept = { N: ['00012.5'], D: ['20260309000000'], K: ['b'] };
    // 0.1.0 has left neither a baseline nor last writes.
    const store = { receipts: { read: async () => undefined }, lastWrites: { read: async () => new Map() } };
    const stepWith = (values) => ({ ix, store, scope: { key: 'key', origin: { values } } });

    const baseline = await readBaseline(stepWith(kept), {
      target: { sord, origin: { name: sord.name, attributes: kept } },
    });
    expect(await digestsOf(ix, sord)).toMatchObject(baseline.digests);
    await requireUnchangedOrigin(stepWith(kept), sord.guid, attributes);
    await expect(requireUnchangedOrigin(stepWith({ ...kept, N: ['00012.6'] }), sord.guid, attributes)).rejects.toThrow(
      'Someone else changed N after',
    );
  });

  test('is one of several only where the table mask allows that, and never goes into a dummy', async () => {
    const fields = ['ONE', { key: 'MANY', valueArray: true }, { key: 'GAP', type: 'dummy' }];
    const archive = await openArchive({ masks: [{ name: 'M', table: true, fields }] });
    const id = archive.add('M');
    expect((await archive.write(id, { ONE: ['a', 'b'] })).problems).toEqual(['too-many-values']);
    await archive.write(id, { MANY: ['a', 'b'], GAP: 'x' });
    expect(archive.stored(id).attributes).toEqual({ MANY: ['a', 'b'] });
  });

  test("is not held to the rules of ELO's clients", async () => {
    const archive = await openArchive(
      maskOf({ key: 'A', min: 5, validateExpression: '\\d+' }, { key: 'B', required: true }),
    );
    const id = archive.add('M', { B: 'b' });
    await archive.write(id, { A: 'x', B: [] });
    expect(archive.stored(id).attributes).toEqual({ A: ['x'] });
  });
});

describe('a user', () => {
  const seed = { ...maskOf({ key: 'U', type: 'user' }), groups: [{ name: 'Sales' }] };

  test.each([true, false])('is found by name and never by id, if ELO checks users: %s', async (checksUsers) => {
    const archive = await openArchive({ ...seed, oddities: { checksUsers } });
    const id = archive.add('M');
    await archive.write(id, { U: ['anna berg', 'sales', '4711'] });
    expect(archive.stored(id).attributes.U).toEqual(['Anna Berg', 'Sales', '4711']);
    expect((await archive.write(id, { U: ['Nobody', '1'] })).problems).toEqual(['user-not-found', 'user-not-found']);
  });

  test('who has left can be written back', async () => {
    const archive = await openArchive(seed);
    const id = archive.add('M', { U: 'Gone' });
    await archive.write(id, { U: ['Gone', 'Sales'] });
    expect(archive.stored(id).attributes.U).toEqual(['Gone', 'Sales']);
  });

  test('is asked for once, and an outage is no rejection', async () => {
    const archive = await openArchive(seed);
    archive.sandbox.faults.add({ kind: 'bad-gateway', method: 'getUserNames' });
    await expect(archive.write(archive.add('M'), { U: 'Sales' })).rejects.toMatchObject({ kind: 'unavailable' });
    const before = archive.requests('getUserNames');
    for (const U of ['Sales', 'SALES']) await archive.write(archive.add('M'), { U });
    expect(archive.requests('getUserNames') - before).toBe(1);
  });

  test('is one of at most 500', async () => {
    const { ix, requests } = await openArchive(seed);
    const { findUser } = formatOptionsFor({ ...ix, cached: async () => ({}) }, 'UTC').lookups;
    for (let index = 0; index < 500; index++) await findUser(`user ${index}`);
    await findUser('user 0');
    expect(() => findUser('one more')).toThrow('more than 500');
    expect(requests('getUserNames')).toBe(0);
  });
});

test('a relation needs a living target with an allowed mask', async () => {
  const archive = await openArchive(maskOf({ key: 'R', type: 'relation', allowedMasks: ['OTHER'] }));
  const [id, target] = [archive.add('M'), archive.add('OTHER')];
  const wrong = [id, archive.add('OTHER', {}, { deleted: true }), 999_999, 'ARCPATH:¶Folder 2'].map(String);
  expect((await archive.write(id, { R: wrong })).problems).toEqual(
    ['wrong-mask', 'deleted', 'not-found', 'invalid'].map((fault) => `relation-${fault}`),
  );
  expect(JSON.stringify(archive.sandbox.calls)).not.toContain('ARCPATH');

  await archive.write(id, { R: String(target) });
  expect(archive.stored(id).attributes.R).toEqual([archive.stored(target).guid]);
  const secret = archive.add('OTHER', {}, { access: { admin: 'R' } });
  await expect(archive.write(id, { R: String(secret) })).rejects.toMatchObject({ code: 'elo-access-denied' });
});

describe('a keyword', () => {
  const closed = (key, rest) => ({ key, onlyBuzzwords: true, ...rest });
  const seed = {
    ...maskOf(closed('K'), closed('DATED'), closed('NONE'), closed('DYNAMIC', { serverScriptName: 's' }), 'OPEN'),
    keywordLists: {
      K: [
        'T - Travel',
        'A - Other',
        'B - Other',
        { text: 'Old', enabled: false },
        { text: 'Food', enabled: false, children: ['Lunch'] },
        { text: 'Car/', add: true, children: ['Fuel'] },
      ],
      DATED: ['Year %%Y%'],
      DYNAMIC: ['a'],
      OPEN: ['a'],
    },
  };

  test("is written as the list's entry", async () => {
    const archive = await openArchive(seed);
    const id = archive.add('M');
    const free = { DATED: ['Year 2020'], NONE: ['x'], DYNAMIC: ['x'], OPEN: ['x'] };
    await archive.write(id, { K: ['t', 'Travel', 'B - Other', 'lunch', 'Car/Fuel'], ...free });
    const K = ['T - Travel', 'T - Travel', 'B - Other', 'Lunch', 'Car/Fuel'];
    expect(archive.stored(id).attributes).toEqual({ K, ...free });
  });

  test('must be enabled and unique, by a list that has just been read', async () => {
    const archive = await openArchive(seed);
    const id = archive.add('M');
    await archive.write(id, { K: 'T' });
    await archive.write(id, { K: 'A' });
    expect(archive.requests('checkoutKeywordList')).toBe(1);
    const { problems } = await archive.write(id, { K: ['Other', 'Old', 'Food', 'Car/', 'Fuel'] });
    expect(problems).toEqual(['keyword-ambiguous', ...Array(4).fill('keyword-not-in-list')]);
    expect(archive.requests('checkoutKeywordList')).toBe(2);
  });
});

describe.each([{}, { protectsUnreadableLines: true, refusesUnwritableLines: true, keepsOmittedLines: true }])(
  'a line with permissions, with %j',
  (oddities) => {
    const open = (letters, rest) =>
      openArchive({ ...maskOf('A', { key: 'P', access: { svc: letters }, ...rest }), oddities });

    test('blocks a change if it may not be written, but takes its own value', async () => {
      const archive = await open('R', { type: 'isoDate' });
      const id = archive.add('M', { P: '20260309' });
      for (const P of ['2026-03-10', []])
        await expect(archive.write(id, { P })).rejects.toMatchObject({ kind: 'permanent', code: 'line-not-writable' });
      await archive.write(id, { A: 'a', P: '9.3.2026' });
      expect(archive.stored(id).attributes).toEqual({ A: ['a'], P: ['20260309'] });
    });

    test('is never written back as empty if it may not be read', async () => {
      const archive = await open('W');
      const id = archive.add('M', { A: 'a', P: 'secret' });
      await expect(archive.write(id, { A: 'b' })).rejects.toMatchObject({ code: 'line-not-readable' });
      await archive.write(id, { A: 'a' });
      expect(archive.stored(id).attributes).toEqual({ A: ['a'], P: ['secret'] });
      await archive.write(id, { A: 'b', P: 'new' });
      expect(archive.stored(id).attributes).toEqual({ A: ['b'], P: ['new'] });
    });

    test.each(['keepsOmittedLines', 'protectsUnreadableLines'])(
      'is left out with keepsUnreadableLines, for an ELO that %s',
      async (reading) => {
        const seed = { ...maskOf('A', { key: 'P', access: { svc: 'W' } }), oddities: { [reading]: true } };
        const archive = await openArchive(seed, { keepsUnreadableLines: true });
        const id = archive.add('M', { A: 'a', P: 'secret' });
        await archive.write(id, { A: 'b' });
        expect(archive.stored(id).attributes).toEqual({ A: ['b'], P: ['secret'] });
      },
    );

    test('keeps its default in a new folder', async () => {
      const { ix, stored } = await open('', { default: 'draft' });
      const mask = await readMask(ix, 'M');
      const template = { ...(await newSord(ix, 'folder', 1, mask.id)), name: 'New' };
      const id = await insertFolder(ix, withAttributes(template, mask, [{ key: 'A', values: ['a'] }]));
      expect(stored(id).attributes).toEqual({ A: ['a'], P: ['draft'] });
    });
  },
);

test('a key on two lines is read from both, and written to the first and its copy', async () => {
  const archive = await openArchive(maskOf('K', { key: 'K', id: 9 }));
  const [own, copy] = ['b', 'a'].map((second) => archive.add('M', { K: 'a', 'K#9': second }));
  expect((await archive.read(own)).attributes).toEqual({ K: ['a', 'b'] });
  await archive.write(own, { K: ['a', 'b'] });
  expect(archive.requests('checkinSord')).toBe(0);
  for (const id of [own, copy]) await archive.write(id, { K: 'x' });
  expect([own, copy].map((id) => archive.stored(id).attributes)).toEqual([
    { K: ['x'], 'K#9': ['b'] },
    { K: ['x'], 'K#9': ['x'] },
  ]);
});

describe("an aspect's line", () => {
  const keywordLists = {
    LANDS: [
      { text: 'DE', label: 'Germany' },
      { text: 'AT', label: 'Austria' },
    ],
  };
  async function format(raw, text) {
    const { ix } = await openArchive({ keywordLists });
    const [line] = await toAspectLines(ix, { L: raw });
    const { values, problems } = await formatValues(line, { key: 'L', values: [text] }, formatOptionsFor(ix, 'UTC'));
    return { line, value: problems[0]?.code ?? toIndexValue(line, values[0]) };
  }

  test.each([
    [3100, 'x'.repeat(300), { type: 3, stringValue: 'x'.repeat(300) }, 'x'.repeat(300)],
    [3113, '0', { type: 1, intValue: 0 }, '0'],
    [3116, '1,5e-7', { type: 2, doubleValue: 1.5e-7 }, '0.00000015'],
    [3130, '9.3.2026', { type: 4, stringValue: '20260309' }, '2026-03-09'],
    [3131, '9.3.2026 14:30', { type: 5, stringValue: '20260309143000000' }, '2026-03-09T14:30:00'],
    [3132, 'austria', { type: 6, stringValue: 'AT' }, 'AT'],
    [3132, 'DE - Deutschland', { type: 6, stringValue: 'DE' }, 'DE'],
    [3106, 'Anna Berg', { type: 8, stringValue: ANNA }, ANNA],
    [3133, '14:30', { type: 9, stringValue: '143000' }, '14:30:00'],
    [3134, '12345678901234567890,10', { type: 10, stringValue: '12345678901234567890.1' }, '12345678901234567890.1'],
  ])('of type %i takes its value, and what is read of it', async (type, given, sent, read) => {
    const raw = { type, maxTextLength: 300, keywordListId: 'LANDS' };
    const { line, value } = await format(raw, given);
    expect([value, fromIndexValue(line, { intValue: 0, doubleValue: 0, ...value })]).toEqual([sent, read]);
    expect((await format(raw, read)).value).toEqual(sent);
    expect(fromIndexValue(line, { type: 0, intValue: 0, doubleValue: 0 })).toBe('');
  });

  test('rejects a status that its list lacks, and blocks on a fault of the archive', async () => {
    expect((await format({ type: 3132, keywordListId: 'LANDS' }, 'FR')).value).toBe('keyword-not-in-list');
    expect((await format({ type: 3132, dynamicKeywordReference: 's' }, 'FR')).value.stringValue).toBe('FR');
    await expect(format({ type: 3132, keywordListId: 'GONE' }, 'FR')).rejects.toMatchObject({
      code: 'keyword-list-missing',
    });
    await expect(format({ type: 3199 }, 'x')).rejects.toMatchObject({ code: 'line-type-unknown' });
  });
});

test.each([true, false])(
  "an aspect's references are checked, if ELO enforces lists: %s",
  async (enforcesKeywordLists) => {
    const fields = [
      { key: 'LAND', type: 'status', keywordList: 'LANDS' },
      { key: 'OWNER', type: 'user' },
      { key: 'PARENT', type: 'relation', allowedMasks: ['OTHER'] },
      { key: 'RATE', type: 'double' },
    ];
    const archive = await openArchive({
      masks: [{ name: 'M', generation: 2, aspects: [{ name: 'A', fields }] }, { name: 'OTHER' }],
      keywordLists: {
        LANDS: [
          { text: 'DD', enabled: false },
          { text: 'DE', label: 'Germany' },
        ],
      },
      oddities: { enforcesKeywordLists },
    });
    const [id, target] = [
      archive.add('M', {}, { aspects: { A: { LAND: 'DD', RATE: '1.234' } } }),
      archive.add('OTHER'),
    ];
    expect((await archive.write(id, { LAND: 'DD', RATE: '1.234', PARENT: String(id) })).problems).toEqual([
      'relation-wrong-mask',
    ]);
    await archive.write(id, { LAND: 'Germany', OWNER: 'anna berg', PARENT: String(target) });
    expect(Object.values((await archive.read(id)).attributes).flat()).toEqual([
      'DE',
      ANNA,
      archive.stored(target).guid,
      '1.234',
    ]);
    expect((await archive.write(id, { LAND: 'DD' })).problems).toEqual(['keyword-not-in-list']);
  },
);

test('a missing mask is answered with similar names, also those that people see', async () => {
  const masks = [
    { name: 'Beleg', displayName: 'Invoice' },
    { name: 'ELO_CONTRACT.CONTRACT', displayName: 'Vertrag' },
  ];
  const { ix, sandbox } = await openArchive({ masks });
  const messageFor = (name) => readMask(ix, name).catch(({ code, message }) => `${code}: ${message}`);
  sandbox.faults.add({ kind: 'bad-gateway', method: 'checkoutSord' });
  expect(await messageFor('Invoice')).toBe('mask-not-found: ELO has no mask "Invoice".');
  expect(await messageFor('Invoice')).toContain('Did you mean "Beleg" (shown as "Invoice")?');
  expect(await messageFor('contrakt')).toContain('Did you mean "ELO_CONTRACT.CONTRACT"');
  expect(await messageFor('Holiday')).toBe('mask-not-found: ELO has no mask "Holiday".');
});
