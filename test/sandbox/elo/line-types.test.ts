import { expect, test } from 'vitest';
import { ALL, EDIT_ALL, keys, startWith, valuesIn } from './helpers';

async function write(field, sent, oddities = {}) {
  const elo = await startWith({ masks: [{ name: 'M', fields: [{ key: 'K', ...field }] }], oddities });
  const id = await elo.create({ name: 'New', ...keys({ 0: sent }) }, 'M');
  return { ...elo, id, stored: elo.at('¶New').attributes.K, shown: valuesIn(await elo.read(id)).K };
}

test.each([
  [{ type: 'fileReference' }, '1/26', '1/26', '1/26'],
  [{ type: 'isoDate' }, '20260314', '20260314', '20260314000000'],
  [{ type: 'date' }, '2026-03-14', '2026-03-14', '20260314000000'],
  [{ type: 'number' }, '12.5', '12.5', '12.5'],
  [{ type: 'number' }, '12,5', '125', '125'],
  [{ type: 'numberF0', max: 6 }, '1.50', '1.50', '001.50'],
  [{ type: 'numberF1' }, '3', '3', '3.0'],
  [{ type: 'numberF2' }, '12.5', '12.5', '12.50'],
  [{ type: 'numberF2' }, '12.345', '12.35', '12.35'],
  [{ type: 'numberF2', max: 7 }, '-1.5', '-1.5', '-001.50'],
  [{ type: 'numberF4' }, '1', '1', '1.0000'],
  [{ type: 'numberF6' }, '1', '1', '1.000000'],
  [{ type: 'integer' }, '+007', '+007', '7'],
  [{ type: 'long' }, '9223372036854775807', '9223372036854775807', '9223372036854775807'],
  [{ type: 'float' }, '1.23456789', '1.234568', '1.234568'],
  [{ type: 'double' }, '12', '12', '12.0'],
  [{ type: 'double' }, '15000000', '15000000', '1.5E7'],
  [{ type: 'double' }, '0.0001', '0.0001', '1.0E-4'],
  [{ type: 'user' }, 'anna', 'anna', 'anna'],
  [{ required: true, min: 5, validateExpression: '^\\d+$', onlyBuzzwords: true, readOnly: true }, 'x', 'x', 'x'],
])('%j: %s is stored as %s and comes back as %s', async (field, sent, stored, shown) => {
  const result = await write(field, sent);
  expect([result.stored, result.shown]).toEqual([[stored], [shown]]);
  await result.update(result.id);
  expect(result.at('¶New').attributes.K).toEqual([stored]);
});

test.each([
  [{ type: 'date' }, 'in May', '2000'],
  [{ type: 'numberF2', max: 6 }, '1000', '2000'],
  [{ type: 'numberF2', max: 6 }, '999.999', '2000'],
  [{ type: 'long' }, '9223372036854775808', '2000'],
  [{ type: 'integer' }, '1.5', '2000'],
  [{ type: 'float' }, '1E39', '2000'],
  [{ type: 'double' }, '1e5', '2000'],
  [{ type: 'dummy' }, 'x', '2000'],
  [{ type: 'user' }, 'nobody', '5023'],
  [{ type: 'relation' }, '17', '2000'],
  [{ type: 'relation' }, '(AAAAAAAA-0000-0000-0000-000000000001)', '5023'],
])('%j refuses %s with %s', async (field, sent, code) => {
  await expect(write(field, sent)).rejects.toThrow(`[ELOIX:${code}]`);
});

test('the other readings of a value', async () => {
  await expect(write({ type: 'float' }, '1.23456789', { roundsSurplusDecimals: false })).rejects.toThrow('2000');
  expect((await write({ type: 'numberF2' }, '12.5', { padsNumbers: false })).shown).toEqual(['12.5']);
  expect((await write({ type: 'isoDate' }, '20260314', { padsDates: false })).shown).toEqual(['20260314']);
  expect((await write({ type: 'user' }, 'nobody', { checksUsers: false })).stored).toEqual(['nobody']);
});

test("type 3002 follows the server's separator whatever the caller's, and misreads the other", async () => {
  const comma = { decimalSeparator: ',' };
  expect(await write({ type: 'number' }, '1234,5', comma)).toMatchObject({ stored: ['1234.5'], shown: ['1234,5'] });
  expect((await write({ type: 'number' }, '1234.5', comma)).stored).toEqual(['12345']);
  const { call, id } = await write({ type: 'number' }, '1.5');
  const { sord } = await call('checkoutSord', { ci: { country: 'DE' }, objId: id, editInfoZ: EDIT_ALL });
  expect(valuesIn(sord).K).toEqual(['1.5']);
});

test('a relation needs an allowed mask, and comes back with the name of its target', async () => {
  const { create, read, mask, at } = await startWith({
    masks: [{ name: 'M', fields: [{ key: 'K', type: 'relation', allowedMasks: ['FIRM'] }] }, { name: 'FIRM' }],
    objects: [
      { path: '¶Acme', mask: 'FIRM' },
      { path: '¶Old', mask: 'M', attributes: { K: '¶Acme' } },
    ],
  });
  expect((await mask('M')).lines[0].allowedMaskIdsForKeywordingRelation).toEqual([(await mask('FIRM')).id]);
  await expect(create({ name: 'New', ...keys({ 0: at('¶Old').guid }) }, 'M')).rejects.toThrow('2000');
  const id = await create({ name: 'New', ...keys({ 0: at('¶Acme').guid }) }, 'M');
  expect((await read(id)).objKeys).toMatchObject([{ data: at('¶Old').attributes.K, displayData: ['Acme'] }]);
});

test('a table mask takes several values only on a valueArray', async () => {
  const masks = [{ name: 'T', table: true, fields: ['ONE', { key: 'MANY', type: 'long', valueArray: true }] }];
  const { create, mask, at } = await startWith({ masks });
  expect(await mask('T')).toMatchObject({ dataOrganisation: 1, lines: [{ valueArray: false }, { valueArray: true }] });
  await expect(create({ name: 'New', ...keys({ 0: ['a', 'b'] }) }, 'T')).rejects.toThrow('only one value');
  await create({ name: 'New', ...keys({ 1: ['1', '2'] }) }, 'T');
  expect(at('¶New').attributes).toEqual({ MANY: ['1', '2'] });
});

test('a key can be on two lines', async () => {
  const { call, read, names, at } = await startWith({
    masks: [{ name: 'M', fields: ['K', { key: 'K', id: 7 }] }],
    objects: [{ path: '¶Twice', mask: 'M', attributes: { K: 'first', 'K#7': 'second' } }],
  });
  expect((await read(2)).objKeys).toMatchObject([
    { id: 0, name: 'K', data: ['first'] },
    { id: 7, name: 'K', data: ['second'] },
  ]);
  await call('checkinSord', { sord: { ...(await read(2)), ...keys({ 0: 'a', 7: 'b' }) }, sordZ: ALL });
  expect(at('¶Twice').attributes).toEqual({ K: ['a'], 'K#7': ['b'] });
  expect(await names({ objKeys: [{ name: 'K', data: ['b'] }] })).toEqual(['Twice']);
});
