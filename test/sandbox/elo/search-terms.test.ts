import { expect, test } from 'vitest';
import { startWith } from './helpers';

const [AND, OR, ONE_TERM, EXPRESSION] = [0, 1, 2, 3];
const object = (name, WHO, TOTAL, DUE = '') => ({ path: `¶${name}`, mask: 'M', attributes: { WHO, TOTAL, DUE } });
const SEED = {
  masks: [{ name: 'M', fields: ['WHO', { key: 'TOTAL', type: 'numberF2' }, { key: 'DUE', type: 'isoDate' }] }],
  objects: [
    object('Red box', 'Ann Lee', '9.5', '2026-03-14'),
    object('Red', 'Ann', '10', '20260401'),
    object('Box', 'A|B', '100'),
  ],
};
const value = (name, ...data) => ({ objKeys: [{ name, data }] });

test.each([
  [{ name: 'box red' }, AND, ['Red box']],
  [{ name: 'box red' }, OR, ['Red box', 'Red', 'Box']],
  [{ name: 'box red' }, ONE_TERM, []],
  [{ name: 'Red box', exactName: true }, AND, []],
  [{ name: 'Red box', exactName: true }, OR, ['Red', 'Box']],
  [{ name: 'Red box', exactName: true }, ONE_TERM, ['Red box']],
  [{ name: 'Red | Box', exactName: true }, AND, ['Red', 'Box']],
  [value('WHO', 'Ann Lee'), AND, []],
  [value('WHO', 'Ann Lee'), ONE_TERM, ['Red box']],
  [value('WHO', '"Ann Lee"'), AND, ['Red box']],
  [value('WHO', '"Ann L*" OR Ann'), AND, ['Red box', 'Red']],
  [value('WHO', 'A|B'), AND, []],
  [value('WHO', 'A|B'), ONE_TERM, ['Box']],
  [value('TOTAL', '9.50'), AND, ['Red box']],
  [value('TOTAL', '9 ... 10'), AND, ['Red box', 'Red']],
  [value('TOTAL', '9...10'), ONE_TERM, []],
  [value('TOTAL', '...9.5', '50...'), OR, ['Red box', 'Box']],
  [value('DUE', '2026-03-14'), ONE_TERM, []],
  [value('DUE', '20260314'), AND, ['Red box']],
  [value('DUE', '202604...'), AND, ['Red']],
  [{ objKeys: [{ id: 0, data: ['Ann'] }] }, AND, ['Red']],
])('%j in mode %i finds %j', async (findByIndex, mode, expected) => {
  expect(await (await startWith(SEED)).names(findByIndex, mode)).toEqual(expected);
});

test('the other readings of a search', async () => {
  const { sandbox, names } = await startWith(SEED);
  Object.assign(sandbox.oddities, { splitsExactNames: false, splitsIndexValues: false });
  expect(await names({ name: 'Red box', exactName: true })).toEqual(['Red box']);
  expect(await names(value('WHO', 'Ann Lee'))).toEqual(['Red box']);
  sandbox.oddities.parsesOperatorsInOneTerm = true;
  expect(await names(value('WHO', 'Ann Lee | A|B'), ONE_TERM)).toEqual(['Red box']);
});

test('an open quote is a syntax error, and expressions are not supported', async () => {
  const { names } = await startWith(SEED);
  await expect(names(value('WHO', '5" nail'))).rejects.toThrow('2007');
  await expect(names({ name: 'Red' }, EXPRESSION)).rejects.toThrow('9999');
});
