import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { attributes, draft, findings, problems, summarise } from './build';

const one = (field) => ({ fields: [{ name: 'v', ...field }] });

describe('spellings', () => {
  it.each([
    [48.5, 'de', '48.5'],
    ['48,50', 'en', '48.5'],
    ['48.50', 'de', '48.5'],
    ['1.234,50', 'en', '1234.5'],
    ['1,234.50', 'de', '1234.5'],
    ['1 234,50', 'en', '1234.5'],
    ['−1\u202f234,567', 'en', '-1234.567'],
    ["1'234.50", 'en', '1234.5'],
    ['1.234', 'en', '1.234'],
    ['1.234', 'de_AT', '1234'],
    ['1,234', 'en', '1234'],
    ['1,234', 'de', '1.234'],
    [1.234, 'de', '1.234'],
    ['1.234,-', 'en', '1234'],
    ['48,–', 'en', '48'],
    ['–48,5', 'de', '-48.5'],
    ['0.125', 'de', '0.125'],
    ['1.234.567', 'en', '1234567'],
    [1e21, 'en', '1000000000000000000000'],
    ['12.345.678.901.234.567.890,10', 'de', '12345678901234567890.1'],
  ])('reads the number %j in %s', async (v, locale, text) => {
    expect(await attributes(one({ type: 'number' }), { v }, { locale })).toEqual({ v: [text] });
  });

  it('reads any amount as four locales print it', async () => {
    const printed = fc.tuple(fc.integer(), fc.constantFrom('en', 'de', 'de-AT', 'de-CH'));
    await fc.assert(
      fc.asyncProperty(printed, async ([cents, locale]) => {
        const v = (cents / 100).toLocaleString(locale, { minimumFractionDigits: 2 });
        expect(await attributes(one({ type: 'number' }), { v })).toEqual({ v: [String(cents / 100)] });
      }),
      { seed: 182 },
    );
  });

  it.each(['abc', '1,23,4', '12 34', '1.234.56', '48,50 €', '0x10', '1e9999', true])(
    'refuses the number %j',
    async (v) => {
      expect(await problems(one({ type: 'number' }), { v })).toEqual(['number-invalid v']);
    },
  );

  it.each([
    '2026-03-09',
    ' 9.3.2026 ',
    '09. 03. 2026',
    '20260309',
    '2026.03.09',
    '9. März 2026',
    '9.\u00a0MÄRZ\u00a02026, 14:30 Uhr',
    '09-Mar-2026',
    'March 9, 2026',
    '2026-03-08 23:30:00 UTC',
    '2026-03-09T23:59',
    '2026-03-08T23:00:00.000Z',
    '2026-03-08T20:00:00-05:00',
    '2026-03-10T04:00:00+0530',
  ])('reads the date %j', async (v) => {
    expect(await attributes(one({ type: 'date' }), { v })).toEqual({ v: ['2026-03-09'] });
  });

  it.each([
    ['5. Jänner 2026', '2026-01-05'],
    ['5. Dez. 2026', '2026-12-05'],
    ['5 Oct 2026', '2026-10-05'],
  ])('reads the month in %j', async (v, date) => {
    expect(await attributes(one({ type: 'date' }), { v })).toEqual({ v: [date] });
  });

  it('keeps a date without a time in a zone west of UTC', async () => {
    const read = await attributes(one({ type: 'date' }), { v: '2026-03-09' }, { timeZone: 'America/Los_Angeles' });
    expect(read).toEqual({ v: ['2026-03-09'] });
  });

  it.each([
    ['03/09/2026', 'ambiguous'],
    ['9.3.26', 'ambiguous'],
    ['29.2.2026', 'invalid'],
    ['9. Monat 2026', 'invalid'],
    ['31. Feb. 2026', 'invalid'],
    ['2026-13-01', 'invalid'],
    ['2026-03-09T25:00', 'invalid'],
    [1773014400000, 'invalid'],
  ])('refuses the date %j as %s', async (v, fault) => {
    expect(await problems(one({ type: 'date' }), { v })).toEqual([`date-${fault} v`]);
  });

  it.each([
    ['000115', ['000115']],
    ['Mu\u0308ller ', ['Müller ']],
    [false, ['false']],
    [0, ['0']],
    [
      ['a', '', null, 'b¶c'],
      ['a', 'b', 'c'],
    ],
    [{ a: 1 }, ['{"a":1}']],
  ])('writes the text field %j', async (v, values) => {
    expect(await attributes(one({}), { v })).toEqual({ v: values });
  });
});

it('leaves a heap of combining marks unsorted', async () => {
  const v = `a${'\u0301\u0323'.repeat(16)}`;
  expect(await attributes(one({}), { v })).toEqual({ v: [v] });
});

describe('rules', () => {
  it('reports all problems at once, quoting little', async () => {
    const fields = [
      { name: 'a', required: true },
      { name: 'b', type: 'number' },
      { name: 'c', type: 'date' },
    ];
    const found = await findings({ fields }, { a: ' ', b: 'x'.repeat(900_000), c: '1'.repeat(900_000) });
    expect(summarise(found)).toEqual(['required a', 'number-invalid b', 'date-invalid c']);
    expect(JSON.stringify(found).length).toBeLessThan(700);
  });

  it.each([
    [{ required: true }, 0, [], 'required'],
    [{ required: true, type: 'checkbox' }, true, false, 'required'],
    [{ type: 'radio', items: ['1', '2'] }, 2, 3, 'not-an-item'],
    [{ type: 'checkbox', items: ['a', 'b'] }, ['a', 'b'], ['a', 'c'], 'not-an-item'],
    [{ type: 'combobox', items: ['a'], itemSelectionOnly: true }, '', 'b', 'not-an-item'],
    [{ type: 'combobox', items: ['a'], maxCount: 2 }, ['x', 'y'], ['x', 'y', 'z'], 'too-many-values'],
    [{ inputMask: '[A-Z]{2}\\-\\d+' }, 'AT-12', 'AT-12x', 'input-mask'],
    [{ inputMask: '^\\p{Lu}+$' }, 'ÄB', 'äb', 'input-mask'],
    [{ inputMask: '+43 (99) a*.#' }, '+43 (12) ü1.3', '+43 (12) ü1x3', 'input-mask'],
    [{ inputMask: '[' }, '', 'a', 'input-mask'],
    [{ inputMask: '^(a+)+$' }, 'aa', `${'a'.repeat(60)}!`, 'input-mask'],
  ])('applies %j', async (field, good, bad, code) => {
    expect((await draft(one(field), { v: good })).warnings).toEqual([]);
    expect(await problems(one(field), { v: bad })).toEqual([`${code} v`]);
  });

  it('gives a default to an absent field, but not in UPDATE', async () => {
    const form = one({ type: 'number', defaultValue: '1,5', required: true });
    expect(await attributes(form)).toEqual({ v: ['1.5'] });
    expect(await attributes({ ...form, mode: 'UPDATE' })).toEqual({});
    expect(await attributes(one({ defaultValue: 'x' }), { v: '' })).toEqual({ v: [] });
    expect(await problems({ ...one({ required: true }), mode: 'UPDATE' })).toEqual(['required v']);
  });

  it('hides unknown fields from templates, and warns of a bounded number', async () => {
    const fields = Object.fromEntries(Array.from({ length: 1999 }, (_, index) => [`f${index}`, 'x']));
    const { name, warnings } = await draft({ fields: ['F0'], folderName: 'N{{f0}}' }, fields);
    expect(name).toBe('N');
    expect(warnings).toHaveLength(21);
    expect(warnings[0]).toMatchObject({
      code: 'unknown-field',
      subject: 'f0',
      message: expect.stringContaining('"F0"'),
    });
    expect(warnings[20].message).toContain('1999');
  });

  it('takes __proto__ and constructor as plain names', async () => {
    const form = { fields: ['__proto__', 'constructor', 'toString'], folderName: '{{__proto__}}{{constructor}}' };
    const drafted = await draft(form, JSON.parse('{"__proto__": "p", "constructor": "c"}'));
    expect(drafted).toMatchObject({
      name: 'pc',
      attributes: [{ key: '__proto__' }, { key: 'constructor' }],
      warnings: [],
    });
  });
});

describe('pages', () => {
  const paged = (operator, operand2, first = {}) => ({
    pages: [
      { fields: [{ name: 'kind', ...first }, 'other'] },
      {
        conditions: [{ operator, operand1: 'kind', operand2 }],
        fields: [
          { name: 'detail', required: true },
          { name: 'extra', defaultValue: 'x' },
        ],
      },
    ],
  });

  it.each([
    ['IS', 'car', 'car', 'cars'],
    ['IS', 'other', 'same', 'other'],
    ['IS', 'true', true, false],
    ['IS', '10.0', 10, '10'],
    ['IS', '', undefined, 'a'],
    ['IS_NOT', 'car', undefined, 'car'],
    ['CONTAINS', 'car', 'a car', undefined],
    ['CONTAINS', 'car', ['bus', 'car'], ['cars']],
    ['CONTAINS_NOT', 'car', ['bus'], ['car']],
  ])('kind %s %j shows a page for %j, not for %j', async (operator, operand, showing, hiding) => {
    expect(await problems(paged(operator, operand), { kind: showing, other: 'same' })).toEqual(['required detail']);
    expect(await attributes(paged(operator, operand), { kind: hiding, other: 'same' })).not.toHaveProperty('extra');
  });

  it('counts a default in a condition, and keeps what is sent for a hidden page', async () => {
    const form = paged('IS', 'car', { defaultValue: 'car' });
    expect(await problems(form)).toEqual(['required detail']);
    expect(await attributes(form, { kind: 'bus', detail: 'd' })).toEqual({ kind: ['bus'], detail: ['d'] });
  });
});
