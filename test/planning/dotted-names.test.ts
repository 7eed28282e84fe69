import { expect, test } from 'vitest';
import { attributes, findings } from './build';

const fields = ['P.A', 'P.B'];

test.each([
  { value: '{{P.A}}' },
  { value: '{{#each P.B}}{{@root.P.A}}{{/each}}' },
  { formula: 'P.A' },
  { insert: '${payload.P.A}' },
])('%j reads a field with a dot in its name', async (expression) => {
  const form = { fields, fieldProcessors: [{ field: 'X', ...expression }] };
  expect((await attributes(form, { 'P.A': 'a', 'P.B': ['b'] })).X).toEqual(['a']);
});

test('in UPDATE, a copy of such a field clears its attribute only if that field is sent', async () => {
  const form = { mode: 'UPDATE', fields, fieldProcessors: [{ field: 'X', value: '{{P.A}}' }] };
  expect(await attributes(form, { 'P.B': 'b' })).toEqual({ 'P.B': ['b'] });
  expect(await attributes(form, { 'P.A': '' })).toEqual({ 'P.A': [], X: [] });
});

test('an error names such a field', async () => {
  const form = { fields, fieldProcessors: [{ field: 'X', value: '{{add P.A 1}}' }] };
  expect(await findings(form, { 'P.A': 'a' })).toMatchObject([{ message: expect.stringContaining('from P.A:') }]);
});
