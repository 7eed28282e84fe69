import type Decimal from 'decimal.js';
import { ExpressionError } from '../errors';
import { EXPRESSION_LIMITS } from '../limits';
import { Exact, numberOrDigits, parseUnambiguousNumber } from '../numbers';
import { asSent, readTick, SentTick } from '../ticks';
import { isMissing, ownValue, quote, toText } from '../values';

/** Fewer digits than `Exact` calculates with, so that `1 / 3 * 3` is 1 when it is compared, rounded or printed. */
const RESULT_DIGITS = 80;

export function isNumber(value: unknown): value is number | Decimal {
  return typeof value === 'number' || value instanceof Exact;
}

/** Accepts a number or a numeric string. `operation` names the operator or function in the error. */
export function asNumber(operand: unknown, operation: string): Decimal {
  const value = asSent(operand);
  const number = typeof value === 'string' ? parseUnambiguousNumber(value.trim()) : value;
  if (!isNumber(number)) throw wrongOperand(operation, 'a number', value);
  // Rounded, because multiplication takes quadratic time and a field can hold a million digits.
  return finite(new Exact(number).toSignificantDigits());
}

export function asRoundedNumber(value: unknown, operation: string): Decimal {
  return asNumber(value, operation).toSignificantDigits(RESULT_DIGITS);
}

export function asInteger(value: unknown, operation: string): number {
  const number = asRoundedNumber(value, operation);
  if (!number.isInteger()) throw wrongOperand(operation, 'a whole number', value);
  return number.toNumber();
}

export function asString(operand: unknown, operation: string): string {
  const value = asSent(operand);
  if (typeof value === 'string') return value;
  if (isNumber(value) || typeof value === 'boolean') return toText(toResult(value));
  throw wrongOperand(operation, 'a string', value);
}

/** A template's "false" counts as false, since a processor without a type gives text. */
export function isTrue(value: unknown): boolean {
  if (isNumber(value)) return !new Exact(value).isZero();
  if (typeof value === 'string') return !/^(?:false)?$/i.test(value);
  return Array.isArray(value) ? value.length > 0 : Boolean(value);
}

export function finite(number: Decimal): Decimal {
  if (!number.isFinite()) throw new ExpressionError('A number is too large');
  return number;
}

export function nonZero(divisor: Decimal): Decimal {
  if (divisor.isZero()) throw new ExpressionError('Division by zero');
  return divisor;
}

/** Equal by content, without conversion: `1` is not `"1"`. */
export function isEqual(left: unknown, right: unknown, depth = 0): boolean {
  if (left instanceof SentTick || right instanceof SentTick) {
    return isEqual(tickBeside(left, right), tickBeside(right, left), depth);
  }
  if (isNumber(left) || isNumber(right)) {
    return isNumber(left) && isNumber(right) && asRoundedNumber(left, '=').eq(asRoundedNumber(right, '='));
  }
  if (left === right) return true;
  if (!left || !right || typeof left !== 'object' || typeof right !== 'object') return false;
  if (left instanceof Date || right instanceof Date) return left.valueOf() === right.valueOf();
  if (depth >= EXPRESSION_LIMITS.depth) {
    throw new ExpressionError(`Values nested more than ${EXPRESSION_LIMITS.depth} deep cannot be compared`);
  }
  const keys = Object.keys(left);
  return (
    Array.isArray(left) === Array.isArray(right) &&
    keys.length === Object.keys(right).length &&
    keys.every((key) => Object.hasOwn(right, key) && isEqual(ownValue(left, key), ownValue(right, key), depth + 1))
  );
}

/** A Checkbox in the form that the other operand has: its state, its list, or the value that was sent. */
function tickBeside(value: unknown, other: unknown): unknown {
  if (!(value instanceof SentTick)) return value;
  if (typeof other === 'boolean') return readTick(value.sent);
  return Array.isArray(asSent(other)) ? [...value] : value.sent;
}

/** Turns a decimal into the nearest JavaScript number, or into text if that would change its integer part. */
export function toResult(value: unknown): unknown {
  if (!(value instanceof Exact)) return value;
  const number = value.toSignificantDigits(RESULT_DIGITS);
  return numberOrDigits(number.abs().lte(Number.MAX_SAFE_INTEGER) ? new Exact(number.toNumber()) : number);
}

export function wrongOperand(operation: string, wanted: string, value: unknown): ExpressionError {
  const hint = isMissing(value) ? ': give an optional field a default with firstNonNull' : '';
  return new ExpressionError(`${operation} needs ${wanted}, but got ${describeOperand(value)}${hint}`);
}

function describeOperand(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (Array.isArray(value)) return 'a list';
  return typeof value === 'object' && value && !isNumber(value) ? 'an object' : toText(toResult(value));
}
