import type Decimal from 'decimal.js';
import { compareInstants } from '../templates/dates/convert';
import { asSent } from '../ticks';
import { withinOutputLimit } from '../values';
import { asNumber, asRoundedNumber, asString, finite, isEqual, isTrue, nonZero } from './operands';

/** The right side is a function, so that `and` and `or` can leave it unevaluated. */
export type Operator = (left: unknown, right: () => unknown) => unknown;

interface PrecedenceLevel {
  operators: ReadonlyMap<string, Operator>;
  /** False for comparisons, where `1 < x < 3` would not mean what it seems to. */
  chains: boolean;
}

const add = arithmetic('+', (left, right) => left.plus(right));

/** From the loosest binding to the tightest. */
export const PRECEDENCE: PrecedenceLevel[] = [
  level({ or: (left, right) => isTrue(left) || isTrue(right()) }),
  level({ and: (left, right) => isTrue(left) && isTrue(right()) }),
  {
    ...level({
      '=': (left, right) => isEqual(left, right()),
      '!=': (left, right) => !isEqual(left, right()),
      '<': (left, right) => compare(left, right(), '<') < 0,
      '<=': (left, right) => compare(left, right(), '<=') <= 0,
      '>': (left, right) => compare(left, right(), '>') > 0,
      '>=': (left, right) => compare(left, right(), '=>') >= 0,
    }),
    chains: false,
  },
  level({ '+': addOrJoin, '-': arithmetic('-', (left, right) => left.minus(right)) }),
  level({
    '*': arithmetic('*', (left, right) => left.times(right)),
    '/': arithmetic('/', (left, right) => left.dividedBy(nonZero(right))),
  }),
];

function level(operators: Record<string, Operator>): PrecedenceLevel {
  return { operators: new Map(Object.entries(operators)), chains: true };
}

function arithmetic(symbol: string, calculate: (left: Decimal, right: Decimal) => Decimal): Operator {
  return (left, right) => finite(calculate(asNumber(left, symbol), asNumber(right(), symbol)));
}

function addOrJoin(first: unknown, evaluateRight: () => unknown): unknown {
  const [left, right] = [asSent(first), asSent(evaluateRight())];
  if (typeof left !== 'string' && typeof right !== 'string') return add(left, () => right);
  return withinOutputLimit(asString(left, '+') + asString(right, '+'));
}

function compare(first: unknown, second: unknown, symbol: string): number {
  const [left, right] = [asSent(first), asSent(second)];
  if (typeof left === 'string' && typeof right === 'string') {
    return compareInstants(left, right) ?? Number(left > right) - Number(left < right);
  }
  return asRoundedNumber(left, symbol).comparedTo(asRoundedNumber(right, symbol));
}
