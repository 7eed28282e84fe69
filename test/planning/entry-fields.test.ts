import { describe, expect, test } from 'vitest';
import { entryFields } from '../../contract/entries';
import { buildEntry, computedFieldsOf } from '../../planning/entries';
import { load, withSource } from '../config/support';

const GUID = '(11111111-2222-3333-4444-555555555555)';
const sourceWith = async (settings) => {
  const lines = Object.entries(settings).map(([key, value]) => `${key}: ${JSON.stringify(value)}`);
  return (await load(withSource(lines.join('\n')))).sources.get('orders');
};
const processors = (values) => Object.entries(values).map(([field, value]) => ({ field, value }));

async function build(settings, attributes, { maps = [], options = {} } = {}) {
  const object = {
    id: 7,
    guid: GUID,
    name: 'Order',
    attributes: Object.fromEntries(Object.entries(attributes).map(([key, value]) => [key, [value]])),
    builtIn: { guid: GUID, owner: 'clerk', desc: 'Urgent', fileSize: 12 },
    maps: maps.map((map) => new Map(Object.entries(map))),
  };
  return buildEntry(await sourceWith(settings), object, options);
}

describe('a processor that fails', () => {
  const fieldProcessor = processors({ DUE: '{{gt TOTAL 0}}', LABEL: '{{name}}!' });

  test.each(['', 'n/a', '1,00,0'])('on %j costs its field only', async (TOTAL) => {
    const { entry, failures } = await build({ fieldProcessor }, { TOTAL });
    expect([entry.data, entry.failed]).toEqual([{ TOTAL, LABEL: 'Order!' }, ['DUE']]);
    expect(failures).toMatchObject([{ code: 'expression-failed', subject: 'DUE' }]);
  });

  test.each(['1,000.00', '12,345,678', '0.5'])('does not on %s', async (TOTAL) => {
    const { entry } = await build({ fieldProcessor }, { TOTAL });
    expect([entry.data.DUE, entry.failed]).toEqual(['true', undefined]);
  });

  test('marks what is computed from its field, until that is set anew', async () => {
    const chain = [
      { field: 'BIG', formula: 'TOTAL * 2' },
      ...processors({ CLIENT: '{{#if BIG}}board{{else}}all{{/if}}', TITLE: '{{CLIENT}}', NOTE: '{{BIG}}' }),
      { field: 'NOTE', value: 'none' },
    ];
    const { entry } = await build({ fieldProcessor: chain, keyName: 'TITLE' }, { TOTAL: 'n/a' });
    expect(entry.failed).toEqual(['BIG', 'CLIENT', 'TITLE', 'name']);
  });

  test('leaves neither the attribute nor the built-in field that it was to replace', async () => {
    const masks = processors({ IBAN: '{{gt IBAN 0}}', owner: '{{gt owner 0}}' });
    const { entry } = await build({ fieldProcessor: masks }, { IBAN: 'AT61' });
    expect(Object.keys(entryFields(entry))).toEqual(['guid', 'desc', 'fileSize', 'key', 'name']);
  });

  test("in a table costs one row's cell", async () => {
    const table = { name: 'L', type: 'table', fieldProcessor: processors({ MANY: '{{gt L_QTY 1}}' }) };
    const { entry } = await build({ maps: [table] }, {}, { maps: [{ L_QTY1: 'some', L_QTY2: '3' }] });
    expect(entry).toMatchObject({ failed: ['L'] });
    expect(entry.data.L).toEqual([{ L_QTY: 'some' }, { L_QTY: '3', MANY: 'true' }]);
  });

  test("because of the geocoder's outage is tried again instead", async () => {
    const settings = { fieldProcessor: processors({ GEO: '{{addressToLatLng CITY}}' }) };
    const options = { geocode: () => Promise.reject(new Error('down')) };
    await expect(build(settings, { CITY: 'Linz' }, { options })).rejects.toThrow('down');
  });
});

describe('a built-in field', () => {
  test('is read by all three languages and by keyName, and gives way to a map field', async () => {
    const fieldProcessor = [
      { field: 'A', value: '{{owner}}' },
      { field: 'B', formula: 'fileSize * 2' },
      { field: 'C', insert: '${payload.guid}' },
    ];
    const settings = { fieldProcessor, keyName: 'desc', maps: [{}] };
    const { entry } = await build(settings, {}, { maps: [{ owner: 'Sales' }] });
    expect([entry.name, entry.data]).toEqual(['Urgent', { owner: 'Sales', A: 'Sales', B: 24, C: GUID }]);
  });

  test('makes the key or name that comes from it a computed one', async () => {
    const source = await sourceWith({ key: 'NO', keyName: 'desc', fieldProcessor: processors({ A: 'x' }) });
    expect(computedFieldsOf(source)).toEqual(['A', 'name']);
  });
});
