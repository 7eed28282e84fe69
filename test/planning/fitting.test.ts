import { describe, expect, it } from 'vitest';
import { checkLengths, DEFAULT_ELO_LIMITS, mapAttributesToMask } from '../../planning';
import { buildMask, draft, summarise } from './build';

const attribute = (key, ...values) => ({ key, values, isIngredient: false });

describe('mapAttributesToMask', () => {
  const fitOne = (kind, text, timeZone) =>
    mapAttributesToMask([attribute('v', text)], buildMask([{ key: 'V', kind }]), { timeZone });

  it('matches keys exactly first, then ignoring case, and the later draft wins', async () => {
    const drafts = [attribute('ab', '1'), attribute('city', 'first'), attribute('CITY', 'second'), attribute('zip')];
    expect((await mapAttributesToMask(drafts, buildMask(['AB', 'ab', 'CITY', 'ZIP']))).attributes).toEqual([
      { key: 'ab', values: ['1'] },
      { key: 'CITY', values: ['second'] },
      { key: 'ZIP', values: [] },
    ]);
  });

  it('limits only what is written, value by value', async () => {
    const drafts = [
      attribute('FULL', 'x'.repeat(255), 'y'.repeat(255)),
      attribute('LONG', '😀'.repeat(128)),
      attribute('stray', 'x'.repeat(999)),
      attribute('empty'),
    ];
    const { problems, warnings } = await mapAttributesToMask(drafts, buildMask(['FULL', 'LONG']));
    const message = 'The field "LONG" has 256 characters, but ELO takes at most 255.';
    expect(problems).toEqual([{ code: 'attribute-too-long', subject: 'LONG', message }]);
    expect(summarise(warnings)).toEqual(['attribute-not-in-mask stray']);
  });

  it.each([
    ...['2026-03-09', '2026-03-09T23:30:00Z', '20260309', '20260309143000', '9.3.2026'].map((text) => [
      'date',
      text,
      '20260309',
    ]),
    ['number', '1.234,50', '1234.5'],
    ['number', '12345678901234567890123.5', '12345678901234567890123.5'],
    ['integer', '12,00', '12'],
    ['text', '000115', '000115'],
  ])('writes to a %s line %j as %j', async (kind, text, written) => {
    expect(await fitOne(kind, text)).toEqual({
      attributes: [{ key: 'V', values: [written] }],
      warnings: [],
      problems: [],
    });
  });

  it('files a moment under its day in a given time zone', async () => {
    expect((await fitOne('date', '2026-03-09T23:30:00Z', 'Europe/Vienna')).attributes[0].values).toEqual(['20260310']);
  });

  it.each([
    ['date', '03/09/2026', 'date-ambiguous'],
    ['date', '20260230', 'date-invalid'],
    ['number', '1.234', 'number-ambiguous'],
    ['number', 'many', 'number-invalid'],
    ['integer', '1.5', 'number-not-whole'],
  ])('refuses for a %s line %j', async (kind, text, code) => {
    expect(summarise((await fitOne(kind, text)).problems)).toEqual([`${code} v`]);
  });

  it('knows that 1.125 is no thousand when it comes from a number', async () => {
    const fieldProcessors = [
      { field: 'copy', value: '{{n}}' },
      { field: 'product', value: '{{mul n 3}}' },
      { field: 'grouped', value: '{{numberFormat (mul n 2000) "#,##0" "de"}}' },
    ];
    const drafted = await draft(
      { fields: [{ name: 'n', type: 'number' }], fieldProcessors },
      { n: '1,125' },
      { locale: 'de' },
    );
    const mask = buildMask(['n', 'copy', 'product', 'grouped'].map((key) => ({ key, kind: 'number' })));
    const { attributes, problems } = await mapAttributesToMask(drafted.attributes, mask);
    expect(attributes.flatMap(({ values }) => values)).toEqual(['1.125', '1.125', '3.375']);
    expect(summarise(problems)).toEqual(['number-ambiguous grouped']);
  });
});

describe('checkLengths', () => {
  const sized = (extra) => ({
    name: '😀'.repeat(64) + extra,
    path: ['A', 'x'.repeat(128) + extra],
    maps: [
      {
        domain: 'd',
        type: 'string',
        entries: [
          { key: 'k'.repeat(255) + extra, value: '' },
          { key: 'S', value: 'ü'.repeat(255) + extra },
        ],
      },
      { domain: 'd', type: 'blob', entries: [{ key: 'B', value: 'ü'.repeat(512 * 1024) + extra }] },
    ],
  });

  it('takes what is exactly at the limit', () => {
    expect(checkLengths(sized(''), DEFAULT_ELO_LIMITS)).toEqual([]);
  });

  it('refuses one more, naming the limit', () => {
    const found = checkLengths(sized('x'), DEFAULT_ELO_LIMITS);
    expect(found.map(({ code, message }) => `${code} ${/at most (\d+)/.exec(message)[1]}`)).toEqual([
      'name-too-long 128',
      'path-segment-too-long 128',
      'map-key-too-long 255',
      'map-value-too-long 255',
      'map-value-too-long 1048576',
    ]);
  });
});
