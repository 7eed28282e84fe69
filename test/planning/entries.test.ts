import { expect, test } from 'vitest';
import { matchesSearchParams } from '../../planning/search-params';

test.each([
  ['open', ['Open'], true],
  ['open', ['reopened'], false],
  ['op*', ['closed', 'opened'], true],
  ['*a?c*', ['xxabcxx'], true],
  ['a.c', ['abc'], false],
  ['*', [], false],
  ['202603*', ['2026-03-09'], true],
  [`${'*a'.repeat(40)}b`, ['a'.repeat(255)], false],
])('the search pattern %s against %j is %s', (value, values, matches) => {
  expect(matchesSearchParams([{ key: 'state', value }], { STATE: values })).toBe(matches);
});
