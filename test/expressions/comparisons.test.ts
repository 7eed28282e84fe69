import { describe, expect, it } from 'vitest';
import { compileFormula, renderTemplate } from '../../expressions';

const render = (template, A, B, locale = 'en') =>
  renderTemplate(template, { A, B }, { locale, timeZone: 'Europe/Vienna' });
const ORDER = '{{#gt A B}}>{{/gt}}{{#lt A B}}<{{/lt}}{{#if (and (gte A B) (lte A B))}}={{/if}}';

describe('dates in texts', () => {
  it.each([
    ['2026-03-09T10:00:00+02:00', '<', '2026-03-09T09:00:00Z'],
    ['2026-03-08T23:30:00-05:00', '>', '2026-03-09T01:00:00+01:00'],
    ['2026-03-09T09:00:00.500Z', '>', '2026-03-09T09:00:00Z'],
    ['2026-03-09T11:00+0200', '=', '2026-03-09T09:00:00.000Z'],
  ])('%s %s %s in a template and a formula', async (A, order, B) => {
    expect(await render(ORDER, A, B)).toBe(order);
    expect(await render('{{eq A B}}', A, B)).toBe(String(order === '='));
    expect(compileFormula('A > B').evaluate({ A, B })).toBe(order === '>');
    expect(compileFormula('A < B').evaluate({ A, B })).toBe(order === '<');
  });

  it.each([
    ['2026-03-09T09:30', '<', '2026-03-09T09:00:00Z'],
    ['2026-03-09', '<', '2026-03-08T23:30:00Z'],
    ['2026-03-09 10:00', '>', '2026-03-09T09:00'],
    ['20260309', '<', '2026-03-10'],
    ['2026-03-09', '<', 'soon'],
  ])('%s %s %s in Vienna', async (A, order, B) => expect(await render(ORDER, A, B)).toBe(order));
});

describe('numbers with separators', () => {
  it.each([
    ['1,000.00', '>', 0, 'en'],
    ['1,000.00', '>', '999.99', 'de'],
    ['1.000,50', '>', 1000, 'en'],
    ['-1 000.00', '<', -999, 'en'],
    ['48,50', '=', 48.5, 'en'],
    ['1,000', '=', 1000, 'en'],
    ['1,000', '=', 1, 'de'],
    ['1.000', '=', 1, 'de'],
  ])('%s %s %j in %s', async (A, order, B, locale) => expect(await render(ORDER, A, B, locale)).toBe(order));

  it('are operands, unless they have two readings', async () => {
    expect(await render('{{add A B}} {{eq A 1000}}', '1,000.00', 1)).toBe('1001 true');
    expect(compileFormula('A > 999').evaluate({ A: '1,000.00' })).toBe(true);
    await expect(render('{{add A B}}', '1,000', 1)).rejects.toThrow('"1,000"');
    expect(() => compileFormula('A > 999').evaluate({ A: '1,000' })).toThrow('"1,000"');
  });

  it.each(['', '1,00,0', '1,000.00 €'])('%j is no number', (A) =>
    expect(render('{{gt A 0}}', A)).rejects.toThrow('Cannot compare'),
  );
});

it.each([
  ['{{eq A B}}', ['yes'], 'yes', 'true'],
  ['{{eq A B}}', ['yes', 'no'], 'yes', 'false'],
  ['{{eq A B}}', true, 'on', 'true'],
  ['{{neq A B}}', false, 'no', 'false'],
  ['{{eq A B}}', 1, true, 'true'],
  ['{{eq A B}}', false, undefined, 'false'],
  ['{{eq A B}}', 'on', 'yes', 'false'],
  ['{{add A B}} {{gt A B}}', [5], 1, '6 true'],
  ['{{dateFormat A "dd.MM."}}', ['2026-03-09'], undefined, '09.03.'],
])('%s with %j and %j', async (template, A, B, text) => expect(await render(template, A, B)).toBe(text));
