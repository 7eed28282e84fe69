import { describe, expect, it } from 'vitest';
import { lineWarnings, sourceLineWarnings } from '../../diagnostics/check-lines';
import { buildForm, buildMask } from './build';

const warningsOf = (form, ...lines) => lineWarnings(buildForm(form), buildMask(lines));
const containing = (...texts) => texts.map((text) => expect.stringContaining(text));

describe('the warnings about lines', () => {
  it.each([
    [{ isUnwritable: true }, 'may not be written'],
    [{ isInherited: true }, 'inherits from the parent'],
    [{ isOldDate: true }, 'old date type'],
    [{ serverSeparator: ',' }, 'writes 1234,5'],
    [{ isUnreadable: true }, 'cannot see whether a write has arrived'],
  ])('name %j only if the form writes the line', (traits, text) => {
    expect(warningsOf({ fields: ['a'] }, { key: 'A', ...traits })).toEqual(containing(text));
    expect(warningsOf({ fields: ['B'] }, { key: 'A', ...traits }, 'B')).toEqual([]);
  });

  it('name a required line that stays empty in a new folder', () => {
    const lines = [{ key: 'A' }, { key: 'B' }, { key: 'C', defaultValue: 'c' }].map((line) => ({
      ...line,
      isRequired: true,
    }));
    expect(warningsOf({ fieldProcessors: [{ field: 'A', value: 'a' }] }, ...lines)).toEqual([
      'The line "B" of the mask "MASK" is required in ELO\'s clients, but the form never fills it.',
    ]);
    expect(warningsOf({ mode: 'UPDATE' }, ...lines)).toEqual([]);
  });

  it('name an unreadable line that an UPDATE would write back or a condition reads', () => {
    const lines = [{ key: 'A', isUnreadable: true }, 'B'];
    const conditions = [{ expression: '{{not ORIGIN_A}}' }];
    expect(warningsOf({ mode: 'UPDATE', fields: ['B'] }, ...lines)).toEqual(containing('could erase it'));
    expect(warningsOf({ mode: 'DELETE', conditions }, ...lines)).toEqual(containing('ORIGIN_ value'));
    expect(warningsOf({ mode: 'UPDATE', fields: ['key'] }, ...lines)).toEqual([]);
  });

  it("name an unreadable line of a list only if that line's ORIGIN_ value is read", () => {
    const { lines } = buildMask(['SKU', { key: 'COST', isUnreadable: true }]);
    const mask = {
      name: 'MASK',
      lines: lines.map((line) => ({ ...line, key: `ITEMS.${line.key}` })),
      associations: [{ name: 'ITEMS', isList: true, lines }],
    };
    const counts = ['SKU', 'COST', 'ITEMS.COST', 'ITEMS'].map((name) => {
      const conditions = [{ expression: `{{not ORIGIN_${name}}}` }];
      return lineWarnings(buildForm({ mode: 'DELETE', conditions }), mask).length;
    });
    expect(counts).toEqual([0, 1, 1, 1]);
  });

  it('name a repeated key once, also for a source', () => {
    expect(warningsOf({ fields: ['K'] }, 'K', 'K')).toEqual(containing('2 times'));
    const mask = buildMask(['K', 'K', { key: 'A', isUnreadable: true }]);
    expect(sourceLineWarnings({ searchParams: [{ key: 'a', value: '*' }] }, mask)).toEqual(
      containing('2 times', 'searchParams match nothing'),
    );
  });
});
