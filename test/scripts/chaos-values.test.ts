import { expect, test } from 'vitest';
import { attributesOf, changesBetween, valuesOf } from '../../scripts/chaos/values';

const FOLDER = { name: 'f', place: '¶Shared', mask: 'M' };
const stored = (more) => valuesOf({ name: 'f', path: '¶Shared¶f', mask: 'M', attributes: {}, maps: {}, ...more });

test('padding makes no other value, but another digit or a time of day does', () => {
  const padded = { COUNT: ['000012.00'], AMOUNT: ['000001.50'], DUE: ['20270201000000'], A: ['007'] };
  expect(stored({ attributes: padded })).toEqual({ ...FOLDER, COUNT: '12', AMOUNT: '1.5', DUE: '20270201', A: '007' });
  const wrong = { AMOUNT: ['1,50'], DUE: ['20270201230000'] };
  expect(stored({ attributes: wrong })).toEqual({ ...FOLDER, AMOUNT: '1,50', DUE: '20270201230000' });
});

test('the archive and a request give the same values for a generation 2 mask', () => {
  const values = { COUNT: '3', ITEMS: 'QTY=2 SKU=a ¶ SKU=b' };
  const aspects = { HEAD: [{ COUNT: 3 }], ITEMS: [{ SKU: 'a', QTY: 2 }, { SKU: 'b' }] };
  expect(stored({ aspects })).toEqual({ ...FOLDER, ...values });

  const [text, integer] = [
    (stringValue) => ({ type: 3, stringValue, intValue: 0 }),
    (intValue) => ({ type: 1, intValue }),
  ];
  const sent = { HEAD: [{ COUNT: integer(3) }], ITEMS: [{ QTY: integer(2), SKU: text('a') }, { SKU: text('b') }] };
  expect(attributesOf({ aspects: sent })).toEqual(values);
});

test('a second row in the mandatory association shows as a value of its own', () => {
  expect(stored({ aspects: { HEAD: [{ A: 'x' }, { A: 'y' }] } })).toEqual({ ...FOLDER, HEAD: 'A=x ¶ A=y' });
});

test('a value that is removed changes to empty, and an empty one equals an absent one', () => {
  expect(changesBetween({ A: 'a', B: '', C: 'c' }, { C: 'c', D: 'd' })).toEqual({ A: '', D: 'd' });
});
