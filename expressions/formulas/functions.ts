import type Decimal from 'decimal.js';
import { ExpressionError } from '../errors';
import { Exact } from '../numbers';
import { isMissing, withinOutputLimit } from '../values';
import { asInteger, asNumber, asRoundedNumber, asString, finite, isTrue, nonZero, wrongOperand } from './operands';

export interface FormulaFunction {
  name: string;
  arity: [least: number, most: number];
  /** Short-circuits: the arguments after the first one that passes this test are not evaluated. */
  stopsAt?: (value: unknown) => boolean;
  apply(args: unknown[], name: string): unknown;
}

const MANY = Number.POSITIVE_INFINITY;
const MAX_PLACES = 300;

export const FUNCTIONS: FormulaFunction[] = [
  { name: 'min', arity: [1, MANY], apply: (args, name) => numbersOf(args, name).reduce((a, b) => Exact.min(a, b)) },
  { name: 'max', arity: [1, MANY], apply: (args, name) => numbersOf(args, name).reduce((a, b) => Exact.max(a, b)) },
  { name: 'round', arity: [1, 2], apply: round },
  { name: 'floor', arity: [1, 1], apply: ([x], name) => asRoundedNumber(x, name).floor() },
  { name: 'ceil', arity: [1, 1], apply: ([x], name) => asRoundedNumber(x, name).ceil() },
  {
    name: 'modulo',
    arity: [2, 2],
    apply: ([x, y], name) => asRoundedNumber(x, name).modulo(nonZero(asRoundedNumber(y, name))),
  },
  { name: 'Number', arity: [1, 1], apply: ([x], name) => asNumber(x, name) },
  { name: 'upperCase', arity: [1, 1], apply: ([s], name) => withinOutputLimit(asString(s, name).toUpperCase()) },
  { name: 'lowerCase', arity: [1, 1], apply: ([s], name) => withinOutputLimit(asString(s, name).toLowerCase()) },
  { name: 'trim', arity: [1, 1], apply: ([s], name) => asString(s, name).trim() },
  { name: 'length', arity: [1, 1], apply: ([x], name) => elementsOf(x, name).length },
  { name: 'slice', arity: [2, 3], apply: slice },
  { name: 'split', arity: [2, 2], apply: split },
  { name: 'not', arity: [1, 1], apply: ([x]) => !isTrue(x) },
  { name: 'firstDefined', arity: [1, MANY], stopsAt: (x) => x !== undefined, apply: (args) => args.at(-1) },
  { name: 'firstNonNull', arity: [1, MANY], stopsAt: (x) => !isMissing(x), apply: (args) => args.at(-1) ?? undefined },
];

export function findFunction(name: string): FormulaFunction | undefined {
  return FUNCTIONS.find((candidate) => candidate.name.toLowerCase() === name.toLowerCase());
}

function numbersOf(args: unknown[], name: string): Decimal[] {
  const numbers = args.flat().map((value) => asNumber(value, name));
  if (numbers.length === 0) throw new ExpressionError(`${name} needs a number, but got an empty list`);
  return numbers;
}

function round(args: unknown[], name: string): Decimal {
  const places = args.length > 1 ? asInteger(args[1], name) : 0;
  if (Math.abs(places) > MAX_PLACES) throw wrongOperand(name, `at most ${MAX_PLACES} places`, places);
  return finite(asRoundedNumber(args[0], name).toNearest(`1e${-places}`, Exact.ROUND_HALF_UP));
}

/** A string's elements are code points, so that no slice holds half a character. */
function elementsOf(value: unknown, name: string): unknown[] {
  return Array.isArray(value) ? value : [...asString(value, name)];
}

function slice(args: unknown[], name: string): unknown {
  const [value, start, length] = args;
  const count = args.length > 2 ? asInteger(length, name) : MANY;
  if (count < 0) throw wrongOperand(name, 'a length of 0 or more', count);
  const elements = elementsOf(value, name).slice(asInteger(start, name)).slice(0, count);
  return Array.isArray(value) ? elements : elements.join('');
}

function split([value, separator]: unknown[], name: string): string[] {
  const text = asString(value, name);
  return separator === '' ? [...text] : text.split(asString(separator, name));
}
