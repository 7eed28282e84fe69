import { expect, it } from 'vitest';
import { runFieldProcessors } from '../../expressions/field-processors';
import { processors } from '../planning/build';

const run = (list, fields = {}, options = {}) => runFieldProcessors(processors(list), fields, options);

it('runs the three languages in order, each seeing the results before it', async () => {
  const input = Object.freeze({ n: 2 });
  const list = [
    { field: 'a', value: '{{add n 1}}', type: 'number' },
    { field: 'n', formula: 'a + n' },
    { field: 'b', insert: '${payload.n}/${meta.id}' },
  ];
  const { results, fields } = await run(list, input, { scopes: { meta: { id: 'x' } } });
  expect(results.map(({ field, value }) => `${field}=${value}`)).toEqual(['a=3', 'n=5', 'b=5/x']);
  expect(fields).toEqual({ a: 3, n: 5, b: '5/x' });
});

it.each([
  ['1,000.00', 1000],
  ['1000.00', 1000],
  ['1 000.00', 1000],
  [' -1,234,567.5 ', -1234567.5],
  ['0', 0],
  ['12345678901234567890', '12345678901234567890'],
])('reads %j as a number', async (text, number) => {
  const processed = await run([{ field: 'n', value: '{{text}}', type: 'number' }], { text });
  expect(processed).toMatchObject({ fields: { n: number }, warnings: [] });
});

it.each(['NotANumber', '', '48,50', '0,123', '1.234,50', '1.234.567', '12abc', 'Infinity'])(
  'falls back to 0 for %j, with a warning',
  async (text) => {
    const { fields, warnings } = await run([{ field: 'total', value: '{{text}}', type: 'number' }], { text });
    expect(fields.total).toBe(0);
    expect(warnings).toEqual([
      { code: 'number-fallback', subject: 'total', message: expect.stringContaining('"total"') },
    ]);
  },
);

it.each([
  ['TRUE', true],
  ['true', true],
  ['tRuE', true],
  ['False', false],
  ['notAValidValue', false],
  ['', false],
])('reads %j as a boolean', async (text, flag) => {
  expect((await run([{ field: 'b', value: '{{text}}', type: 'boolean' }], { text })).fields.b).toBe(flag);
});

it('keeps a list a list, unless the type is string', async () => {
  const list = [undefined, 'number', 'string'].map((type) => ({ field: `${type}`, value: '{{list}}', type }));
  const { results } = await run(list, { list: ['1', '2'] });
  expect(results.map(({ value }) => value)).toEqual([['1', '2'], [1, 2], '[1, 2]']);
});

it('takes __proto__ as a plain name', async () => {
  const list = [
    { field: '__proto__', insert: '@{meta}' },
    { field: 'seen', formula: '__proto__.a + firstNonNull(a, "-")' },
  ];
  expect((await run(list, {}, { scopes: { meta: { a: 'x' } } })).fields.seen).toBe('x-');
});

it('lets variables be read by name, but keeps them out of the whole payload', async () => {
  const { fields } = await run([{ field: 'r', insert: '${payload.v} ${payload}' }], { a: 1 }, { variables: { v: 2 } });
  expect(fields.r).toBe('2 {"a":1}');
});

it('names the field that fails', async () => {
  await expect(run([{ field: 'share', formula: '1 / n' }], { n: 0 })).rejects.toMatchObject({
    field: 'share',
    message: 'The field "share" cannot be computed from n: Division by zero (line 1, column 3)',
  });
});

it("reports an unknown address under the field, and lets the geocoder's own failure pass", async () => {
  const list = [{ field: 'place', value: '{{{addressToLatLng "Nowhere 1"}}}' }];
  expect((await run(list, {}, { geocode: async () => undefined })).warnings).toMatchObject([{ subject: 'place' }]);
  const outage = new Error('down');
  await expect(run(list, {}, { geocode: () => Promise.reject(outage) })).rejects.toBe(outage);
});
