import { expect, test } from 'vitest';
import { expectError, expectWarning, loadForm, withForm } from './support';

const withField = (field) =>
  withForm(undefined, `dialog: |\n  {"pages": [{"fields": [\n  ${JSON.stringify({ name: 'A', ...field })}]}]}`);

test.each([
  ['Number', { min: 0, max: '1,000.50' }, { min: '0', max: '1000.5' }],
  ['Number', { min: -1.234, max: '' }, { min: '-1.234', max: undefined }],
  ['DatePicker', { max: '31.12.2026', dayFirst: true }, { max: '2026-12-31', dayFirst: true }],
  ['Textbox', { min: 'x', inputMask: '(ab)+', inputMaskType: 'REGEX' }, { min: undefined, inputMaskType: 'regex' }],
  ['Textbox', { inputMaskType: 'other' }, { inputMaskType: undefined, hasUnknownType: undefined }],
  ['ImageUpload', {}, { type: 'text', hasUnknownType: true }],
  [undefined, {}, { type: 'text', hasUnknownType: undefined }],
])('%s with %j', async (type, options, expected) => {
  expect((await loadForm(withField({ type, options }))).dialog.pages[0].fields[0]).toMatchObject(expected);
});

test.each([
  ['DatePicker', { min: 'today' }, /min .*is not checked/],
  ['Number', { max: '1,000' }, /max .*is not checked/],
  ['Number', { min: 10, max: 9 }, /no value/],
])('%s with %j is a warning', (type, options, message) => expectWarning(withField({ type, options }), '"A"', message));

test('inputMaskType: regex has the mask compiled as one', () =>
  expectError(withField({ options: { inputMask: '(ab', inputMaskType: 'regex' } }), 'inputMask', /regular expression/));
