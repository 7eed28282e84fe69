import { describe, expect, it } from 'vitest';
import { attributes, findings } from './build';

const fields = [{ name: 'TAX', type: 'number' }, { name: 'DUE', type: 'date' }, 'NOTE'];
const form = (processor) => ({ fields, fieldProcessors: [{ field: 'OUT', ...processor }] });

describe.each([
  ['absent', {}],
  ['empty', { TAX: '', DUE: '', NOTE: '' }],
  ['null', { TAX: null, DUE: null, NOTE: null }],
])('optional fields that are %s', (_, input) => {
  it.each([
    '{{substring DUE 0 4}}',
    '{{rjust NOTE 5 pad="0"}}',
    '{{numberFormat TAX "0.00"}}',
    '{{toFloat TAX 2}}',
    '{{dateFormat DUE "yyyy"}}',
    '{{formatDateTime (parseDateTime NOTE "d.M.yyyy") "yyyy"}}',
    '{{remainingTimeUnit (currentDateTime) DUE "days"}}',
    '{{#if TAX}}{{gt TAX 5}}{{/if}}',
  ])('give empty text in %s', async (value) => {
    expect((await attributes(form({ value }), input)).OUT).toEqual([]);
  });

  it.each([
    { value: '{{gt TAX 5}}' },
    { value: '{{lt 5 TAX}}' },
    { value: '{{add TAX 1}}' },
    { formula: '10 + TAX + 5' },
  ])('reject %j, and are named', async (processor) => {
    const message = expect.stringContaining('"OUT" cannot be computed from TAX (empty): ');
    expect(await findings(form(processor), input)).toEqual([{ code: 'expression-failed', subject: 'OUT', message }]);
  });

  it('are named when a name needs them', async () => {
    const [{ message }] = await findings({ fields, folderName: '{{mul TAX 2}}' }, input);
    expect(message).toContain('folderName cannot be computed from TAX (empty): ');
  });

  it.each([{ value: '{{add (defaultIfEmpty TAX 0) 15}}' }, { formula: '10 + firstNonNull(TAX, 0) + 5' }])(
    'take a default in %j',
    async (processor) => expect((await attributes(form(processor), input)).OUT).toEqual(['15']),
  );
});
