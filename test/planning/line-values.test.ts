import { describe, expect, it } from 'vitest';
import { formatValues } from '../../planning/lines';
import { buildMask } from './build';

async function format(traits, ...values) {
  const [line] = buildMask([{ key: 'V', ...traits }]).lines;
  const result = await formatValues(line, { key: 'v', values }, { timeZone: 'Europe/Vienna' });
  expect(result.problems.filter(({ subject }) => subject !== 'v')).toEqual([]);
  return result.problems[0]?.code ?? result.values.join('¶');
}

const MONEY = { kind: 'number', decimals: 2 };
const FREE = { kind: 'number', decimals: 'asGiven' };
const INT = { kind: 'integer', bits: 32 };
const LONG = { kind: 'integer', bits: 64 };
const FLOAT = { kind: 'float', bits: 32 };
const DOUBLE = { kind: 'float', bits: 64 };

describe('formatValues without ELO', () => {
  it.each([
    [MONEY, '12,5', '12.50'],
    [MONEY, '12.3400', '12.34'],
    [MONEY, '-0', '0.00'],
    [MONEY, '12.3456', 'number-too-precise'],
    [{ ...MONEY, maxLength: 6 }, '999.9', '999.90'],
    [{ ...MONEY, maxLength: 6 }, '1000', 'attribute-too-long'],
    [FREE, '1.234,50', '1234.50'],
    [FREE, '1.000.000', '1000000'],
    [FREE, '0.500', '0.500'],
    [{ ...FREE, maxLength: 4 }, '12.50', '12.5'],
    [INT, '2147483647', '2147483647'],
    [INT, '-2147483648', '-2147483648'],
    [INT, '2147483648', 'number-out-of-range'],
    [INT, '-2147483649', 'number-out-of-range'],
    [LONG, '9223372036854775807', '9223372036854775807'],
    [LONG, '9223372036854775808', 'number-out-of-range'],
    [FLOAT, '0.1234567', '0.1234567'],
    [FLOAT, '0.12345678', 'number-too-precise'],
    [FLOAT, '8589973000', 'number-too-precise'],
    [FLOAT, '1e39', 'number-out-of-range'],
    [FLOAT, '1e-60', 'number-too-precise'],
    [DOUBLE, '123456789.012345', '123456789.012345'],
    [DOUBLE, '123456789.0123456', 'number-too-precise'],
    [DOUBLE, '1.5e300', '1.5E300'],
    [DOUBLE, '-1.5E-30', '-1.5E-30'],
    [{ kind: 'dateTime' }, '9.3.2026', '20260309000000000'],
    [{ kind: 'dateTime' }, '2026-03-09T14:30:15.25', '20260309143015250'],
    [{ kind: 'dateTime' }, '2026-03-09T23:30:15Z', '20260310003015000'],
    [{ kind: 'dateTime' }, '20260309143015250', '20260309143015250'],
    [{ kind: 'dateTime' }, '2026-03-09T24:30', 'date-invalid'],
    [{ kind: 'time' }, '9:30', '093000'],
    [{ kind: 'time' }, '14:30:15.250', '143015250'],
    [{ kind: 'time' }, '25:00', 'time-invalid'],
    [{ kind: 'relation' }, 'e10e1000-e100-e100-e100-e10e10e10e31', '(E10E1000-E100-E100-E100-E10E10E10E31)'],
    [{ kind: 'relation' }, 'ARCPATH:¶Secret', 'relation-invalid'],
    [{ kind: 'relation' }, '0', 'relation-invalid'],
    [{ kind: 'relation' }, '2147483648', 'relation-invalid'],
  ])('gives for %j and %j: %s', async (traits, text, expected) => {
    expect(await format(traits, text)).toBe(expected);
  });

  it('refuses several values only where a line takes one', async () => {
    expect([await format({}, 'a', 'b'), await format({ takesOneValue: true }, 'a', 'b')]).toEqual([
      'a¶b',
      'too-many-values',
    ]);
  });
});
