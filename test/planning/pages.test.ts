import { expect, it } from 'vitest';
import { draft } from './build';

function page(condition, ...fields) {
  const [operand1, operator, operand2] = condition.split(' ');
  return { conditions: [{ operand1, operator, operand2 }], fields };
}

/** Whether a last page with this condition asks for its required field. */
function shows(pages, condition, fields, { mode, user } = {}) {
  const form = { pages: [...pages, page(condition, { name: 'last', required: true })], ...(mode && { mode }) };
  return draft(form, fields, { user }).then(
    () => false,
    (error) => {
      expect(error.findings).toMatchObject([{ code: 'required', subject: 'last' }]);
      return true;
    },
  );
}

const contact = (type) => [{ fields: [{ name: 'KIND', type, items: ['email', 'phone', 'CLIENT'] }, 'email'] }];

it.each([
  ['radio', 'KIND IS email', { KIND: 'email', email: 'a@example.org' }, true],
  ['radio', 'email IS KIND', { KIND: 'email' }, true],
  ['radio', 'KIND IS email', { KIND: 'phone', email: 'phone' }, false],
  ['radio', 'KIND IS_NOT email', {}, true],
  ['checkbox', 'KIND CONTAINS email', { KIND: ['phone', 'email'] }, true],
  ['combobox', 'KIND IS CLIENT', { KIND: 'CLIENT' }, true],
])('an item wins over a name: %s, %s with %j', async (type, condition, fields, isShown) => {
  const user = { id: '1', customFields: { CLIENT: '0008' } };
  expect(await shows(contact(type), condition, fields, { user })).toBe(isShown);
});

it.each([
  ['X CONTAINS car', ['car', 'carpet'], 'carpet', false],
  ['X CONTAINS car', [], 'carpet', false],
  ['X CONTAINS car', ['car', 'carpet'], { car: true, carpet: false }, true],
  ['X IS carpet', ['car', 'carpet'], 'carpet', true],
  ['X IS true', [], 'on', true],
  ['X IS true', ['agreed'], 'agreed', true],
  ['X IS on', [], 1, true],
  ['X IS true', [], '0', false],
  ['X IS false', [], undefined, true],
  ['X IS no', ['yes', 'no'], undefined, false],
])('%s on a Checkbox of %j that gets %j', async (condition, items, X, isShown) => {
  expect(await shows([{ fields: [{ name: 'X', type: 'checkbox', items }] }], condition, { X })).toBe(isShown);
});

it('does not take a Checkbox that an UPDATE leaves alone as unticked', async () => {
  expect(await shows([{ fields: [{ name: 'X', type: 'checkbox' }] }], 'X IS false', {}, { mode: 'UPDATE' })).toBe(
    false,
  );
});

const first = { fields: ['A'] };

it.each([
  ['an answer', [first, page('A IS y', 'B')], { B: 'y' }],
  ['a default', [first, page('A IS y', { name: 'B', defaultValue: 'y' })], {}],
  ['a chain', [first, page('A IS y', 'M'), page('M IS y', 'B')], { M: 'y', B: 'y' }],
  ['a chain backwards', [page('M IS y', 'B'), page('A IS y', 'M'), first], { M: 'y', B: 'y' }],
])('a hidden page decides nothing by %s', async (_, pages, fields) => {
  expect(await shows(pages, 'B IS y', { ...fields, A: 'y' })).toBe(true);
  expect(await shows(pages, 'B IS y', { ...fields, A: 'n' })).toBe(false);
});

it('counts a field that a shown page has too, and ends on a circle', async () => {
  expect(await shows([{ fields: ['A', 'B'] }, page('A IS y', 'B')], 'B IS y', { B: 'y' })).toBe(true);
  expect(await shows([page('B IS y', 'A'), page('A IS y', 'B')], 'B IS y', { A: 'y', B: 'y' })).toBe(true);
});
