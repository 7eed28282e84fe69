import { parse } from 'node:querystring';
import { Readable } from 'node:stream';
import { runInNewContext } from 'node:vm';
import Decimal from 'decimal.js';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toPlainJson, toPlainUser } from '../../client/plain-json';
import { readUser } from '../../contract/read-submission';

function refusalOf(attempt) {
  try {
    attempt();
  } catch ({ name, code, message }) {
    expect(name).toBe('MalformedSubmission');
    return `${code}: ${message}`;
  }
  return 'accepted';
}

class Money {
  #cents = 5;
  get cents() {
    return this.#cents;
  }
}
class Order {
  SUBJECT = 'Lunch';
  describe() {}
}
const circle = { rows: [{}] };
circle.rows[0].order = circle;
const shared = { a: 1 };

test.each([
  ['NaN', Number.NaN, '"fields.X" is NaN'],
  ['Infinity', 1 / 0, '"fields.X" is Infinity'],
  ['-Infinity in a row', [{ PRICE: -1 / 0 }], '"fields.X[0].PRICE" is -Infinity'],
  ['a boxed NaN', Object(Number.NaN), '"fields.X" is NaN'],
  ['a BigInt', 5n, '"fields.X" is a BigInt'],
  ['a Map', new Map([['a', 1]]), '"fields.X" is of the type Map'],
  ['a Set from another realm', runInNewContext('new Set([1])'), '"fields.X" is of the type Set'],
  ['a WeakMap', new WeakMap(), 'of the type WeakMap'],
  ['an iterator', [1].values(), 'whose content JSON would drop'],
  ['a function', () => 1, '"fields.X" is a function'],
  ['a symbol', Symbol('a'), '"fields.X" is a symbol'],
  ['undefined in a list', ['a', undefined], '"fields.X[1]" is undefined'],
  ['a list of holes', Array(2 ** 31), '"fields.X[0]" is undefined'],
  ['a named member of a list', Object.assign([], { note: 'a' }), '"fields.X.note" is a named member'],
  ['an invalid Date', new Date('soon'), '"fields.X" is an invalid date'],
  ["a library's invalid date", { toJSON: () => null, valueOf: () => Number.NaN }, 'is an invalid date'],
  ['a toJSON that gives NaN', { toJSON: () => Number.NaN }, '"fields.X" is NaN'],
  ['a toJSON that gives nothing', { toJSON() {} }, 'returns nothing'],
  ['a File', new File(['a'], 'a.txt'), '"fields.X" is of the type File. Files belong in "attachments"'],
  ['a Blob', new Blob(['a']), 'Files belong'],
  ['a Buffer', Buffer.from('a'), 'Files belong'],
  ['an ArrayBuffer', new ArrayBuffer(1), 'Files belong'],
  ['a stream', Readable.from([]), 'Files belong'],
  ['a FormData', new FormData(), 'of the type FormData'],
  ['URLSearchParams', new URLSearchParams('a=1'), 'of the type URLSearchParams'],
  ['a Promise', Promise.resolve(1), 'Await it first'],
  ['a RegExp', /a/, 'of the type RegExp'],
  ['an Error', Object.assign(new Error('a'), { code: 1 }), 'of the type Error'],
  ['a class with private members', new Money(), 'of the type Money'],
  ['inherited values', Object.create({ a: 1 }), 'whose content JSON would drop'],
  ['a circle', circle, '"fields.X.rows[0].order" refers to an object that it is part of'],
  [
    'a getter that throws',
    Object.defineProperty({}, 'a', { enumerable: true, get: () => null.a }),
    '"fields.X.a" cannot be read',
  ],
])('refuses %s', (_, X, message) => {
  const refusal = refusalOf(() => toPlainJson({ SUBJECT: 'a', X }, 'fields'));
  expect(refusal).toMatch(/^malformed-submission/);
  expect(refusal).toContain(message);
});

test.each([
  ['a Date', new Date(0)],
  ['an undefined member', { a: undefined, b: null }],
  ['a negative zero', -0],
  ['boxed values', [Object('a'), Object(1), Object(false)]],
  ['a URL and a Decimal', [new URL('https://example.com/a'), new Decimal('0.10')]],
  ['a Map with toJSON', Object.assign(new Map(), { toJSON: () => ({ a: 1 }) })],
  ['a toJSON that gives null', { toJSON: () => null }],
  ['an instance of a class', new Order()],
  ['objects without a prototype', [parse('a=1'), parse('')]],
  ['objects from another realm', runInNewContext('[{}, { a: new Date(0) }]')],
  ['one object twice', [shared, shared]],
  ['a member named __proto__', JSON.parse('{"__proto__": {"a": 1}, "constructor": 2, "toJSON": 3}')],
  ['half of a character', '\ud83d'],
])('sends %s as JSON always has', (_, X) => {
  const copy = toPlainJson({ X }, 'fields');
  expect(JSON.stringify(copy)).toBe(JSON.stringify({ X }));
  expect(JSON.stringify(copy.X, (_key, value) => (value === undefined ? 'undefined' : value))).toBe(JSON.stringify(X));
});

test('any value is either refused, or copied as JSON would copy it', () => {
  const anything = fc.anything({
    withBigInt: true,
    withDate: true,
    withMap: true,
    withSet: true,
    withBoxedValues: true,
  });
  const property = fc.property(anything, (X) => {
    if (refusalOf(() => toPlainJson({ X }, 'fields')) === 'accepted')
      expect(JSON.stringify(toPlainJson({ X }, 'fields'))).toBe(JSON.stringify({ X }));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('stops at the limits, however much a value stands for', () => {
  const doubled = Array.from({ length: 30 }).reduce((inner) => [inner, inner], 'x'.repeat(1_000));
  const endless = { toJSON: () => [{ ...endless }] };
  expect(refusalOf(() => toPlainJson(doubled, 'fields'))).toMatch(/^submission-too-large.*bytes as JSON/);
  expect(refusalOf(() => toPlainJson(endless, 'fields'))).toMatch(/^submission-too-large.*32 levels/);
});

test('a custom field that is undefined is left out, and one that is null stays to filter', () => {
  const user = toPlainUser({ id: 'a', customFields: { CLIENT: undefined, SITE: null } });
  expect(readUser(user).customFields).toStrictEqual({ SITE: '' });
});

test("takes an application's own user, but no custom fields that would be lost", () => {
  expect(toPlainUser({ id: 7, role: 'USER', session: circle, save() {} })).toEqual({ id: 7, role: 'USER' });
  expect(toPlainUser({ toJSON: () => ({ id: 'a', roles: new Set() }) })).toEqual({ id: 'a' });
  expect(refusalOf(() => toPlainUser({ id: 'a', customFields: new Map() }))).toContain('"user.customFields" is');
  expect(refusalOf(() => toPlainUser({ id: 'a', customFields: { CLIENT: 0 / 0 } }))).toContain('customFields.CLIENT');
});
