import { expect, test } from 'vitest';
import { ANNA, ASPECT_SEED, text } from './aspect-seed';
import { ALL, keys, startWith } from './helpers';

const typed = ({ create }, row) => create({ name: 'New', aspects: { ALL: [row] } }, 'TYPED');

test('all ten types are stored and come back, and a seed may spell them more freely', async () => {
  const elo = await startWith(ASPECT_SEED);
  const relation = elo.at('¶Deal').guid;
  const plain = { text: 'abc', isoDate: '20260314', isoDateTime: '20260314093000250', status: 'DE', relation };
  const strings = { ...plain, user: ANNA, time: '093000', fixedPoint: '12.5' };
  const row = {
    integer: { type: 1, intValue: -2 },
    double: { type: 2, doubleValue: 0.1 + 0.2 },
    ...Object.fromEntries(Object.entries(strings).map(([key, stringValue], n) => [key, { type: n + 3, stringValue }])),
  };
  const id = await typed(elo, row);
  const stored = { ALL: [{ ...strings, integer: -2, double: 0.3 }] };
  expect((await elo.read(id)).aspects.ALL[0]).toMatchObject({
    ...row,
    double: { doubleValue: 0.3, intValue: 0 },
    status: { stringValue: 'DE', displayData: 'Germany', intValue: 0, doubleValue: 0 },
    relation: { displayData: 'Deal' },
    user: { displayData: 'anna' },
    fixedPoint: { stringValue: '12.500000' },
  });
  await elo.update(id);
  expect(elo.at('¶New').aspects).toEqual(stored);

  const spelt = { isoDate: '2026-03-14', isoDateTime: '2026-03-14T09:30:00.25', relation: '¶Deal', user: 'anna' };
  elo.sandbox.addObjects([{ path: '¶Seeded', mask: 'TYPED', aspects: { ALL: { ...stored.ALL[0], ...spelt } } }]);
  expect(elo.at('¶Seeded').aspects).toEqual(stored);
});

test.each([
  [{ text: text('abcd') }, '2000'],
  [{ integer: { type: 1, intValue: 2 ** 31 } }, 'HTTP 400'],
  [{ isoDate: { type: 4, stringValue: '2026-03-14' } }, '2000'],
  [{ isoDateTime: { type: 5, stringValue: '20260314093000' } }, '2000'],
  [{ relation: { type: 7, stringValue: ANNA } }, '5023'],
  [{ user: { type: 8, stringValue: 'anna' } }, '2000'],
  [{ user: { type: 8, stringValue: ANNA.replace('A)', 'B)') } }, '5023'],
  [{ time: { type: 9, stringValue: '250000' } }, '2000'],
  [{ fixedPoint: { type: 10, stringValue: '1E3' } }, '2000'],
  [{ unknown: text('x') }, '2000'],
])('%j is refused with %s', async (row, message) => {
  await expect(typed(await startWith(ASPECT_SEED), row)).rejects.toThrow(message);
});

test('a value with a missing or wrong type is not stored, without a word', async () => {
  const elo = await startWith(ASPECT_SEED);
  await typed(elo, { text: { stringValue: 'a' }, isoDate: text('20260314'), integer: { type: 1 } });
  expect(elo.at('¶New').aspects).toEqual({ ALL: [{ integer: 0 }] });
});

test('a sent list replaces the rows, and an association left out is cleared or kept', async () => {
  const { sandbox, update, at } = await startWith({ ...ASPECT_SEED, oddities: { keepsOmittedAssociations: true } });
  await update(2, { aspects: { ITEMS: [{ SKU: text('c') }] } });
  expect(at('¶Deal').aspects).toEqual({ PARTNER: [{ CITY: 'Graz' }], ITEMS: [{ SKU: 'c' }] });
  await update(2, { aspects: { ITEMS: [] } });
  expect(at('¶Deal').aspects).toEqual({ PARTNER: [{ CITY: 'Graz' }] });
  sandbox.oddities.keepsOmittedAssociations = false;
  await update(2, { aspects: { SHIPPING: [{ ZIP: text('8010') }] } });
  expect(at('¶Deal').aspects).toEqual({ SHIPPING: [{ ZIP: '8010' }] });
  await expect(update(2, { aspects: { UNKNOWN: [] } })).rejects.toThrow('2000');
});

test.each([
  ['enforcesCardinality', 'DEAL', { PARTNER: [] }],
  ['enforcesCardinality', 'DEAL', { PARTNER: [{}], SHIPPING: [{}, {}] }],
  ['enforcesCardinality', 'LEASE', { PARTNER: [{}], TERMS: [] }],
  ['enforcesKeywordLists', 'TYPED', { ALL: [{ status: { type: 6, stringValue: 'Germany' } }] }],
  ['enforcesKeywordLists', 'TYPED', { ALL: [{ status: { type: 6, stringValue: 'DD' } }] }],
])('only %s refuses a %s with %j', async (name, mask, aspects) => {
  const { sandbox, create } = await startWith(ASPECT_SEED);
  await create({ name: 'New', aspects }, mask);
  sandbox.oddities[name] = true;
  await expect(create({ name: 'New', aspects }, mask)).rejects.toThrow('2000');
  await create({ name: 'Template as it is' }, mask);
});

test.each([
  [false, { OWN: [{ OPEN: 'changed', FIXED: 'f' }] }],
  [true, { OWN: [{ OPEN: 'changed', SECRET: 's', FIXED: 'f' }], CLOSED: [{ K: 'k' }] }],
])('lines and associations have access rules (protected: %s)', async (protectsUnreadableLines, expected) => {
  const fields = ['OPEN', { key: 'SECRET', access: { anna: '' } }, { key: 'FIXED', access: { anna: 'R' } }];
  const { anna, at } = await startWith({
    masks: [
      {
        name: 'M',
        generation: 2,
        aspects: [
          { name: 'OWN', fields },
          { name: 'CLOSED', fields: ['K'], access: { anna: '' } },
        ],
      },
    ],
    objects: [{ path: '¶X', mask: 'M', aspects: { OWN: { OPEN: 'o', SECRET: 's', FIXED: 'f' }, CLOSED: { K: 'k' } } }],
    oddities: { protectsUnreadableLines },
  });
  const { aspects } = await anna.read(2);
  expect([Object.keys(aspects), Object.keys(aspects.OWN[0])]).toEqual([['OWN'], ['OPEN', 'FIXED']]);
  await anna.update(2, { aspects: { OWN: [{ OPEN: text('changed'), FIXED: text('changed') }] } });
  expect(at('¶X').aspects).toEqual(expected);
});

test('line 51 on a document is refused, or is in the template and stored', async () => {
  const { sandbox, call, template, at } = await startWith(ASPECT_SEED);
  const file = async () => {
    const sord = { ...(await template('createDoc', 1, 'DEAL')), name: 'Scan', ...keys({ 51: 'scan.txt' }) };
    return call('checkinDocEnd', { sord, sordZ: ALL, document: { docs: [{ ext: 'txt', fileData: { data: '' } }] } });
  };
  expect((await template('createDoc', 1, 'DEAL')).objKeys).toEqual([]);
  await expect(file()).rejects.toThrow('has no line 51');
  sandbox.oddities.fileNameOnGeneration2 = true;
  expect((await template('createDoc', 1, 'DEAL')).objKeys).toMatchObject([{ id: 51, data: [] }]);
  await file();
  expect(at('¶Scan')).toMatchObject({
    attributes: { ELO_FNAME: ['scan.txt'] },
    aspects: { PARTNER: [{ CITY: 'Wien' }] },
  });
});
