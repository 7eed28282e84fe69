import Decimal from 'decimal.js';
import { ExpressionError } from '../../errors';
import { PLAIN_NUMBER, parseUnambiguousNumber } from '../../numbers';
import { TEMPLATE_LIMITS } from '../limits';
import { describe, isNumber, soleItem } from '../values';

/** Wide enough that sums and products of numbers within the limit are never rounded. */
const WideDecimal = Decimal.clone({ precision: 4 * TEMPLATE_LIMITS.digits });

/** Accepts a number or a numeric text. Anything else gives `undefined`. */
export function asDecimal(value: unknown): Decimal | undefined {
  if (typeof value === 'string') {
    const number = PLAIN_NUMBER.test(value.trim()) ? value.trim() : parseUnambiguousNumber(value.trim());
    return number === undefined ? undefined : new WideDecimal(number);
  }
  if (!isNumber(value)) return undefined;
  const number = new WideDecimal(value instanceof Decimal ? value : String(value));
  return number.isFinite() ? number : undefined;
}

export function toDecimal(value: unknown): Decimal {
  const number = asDecimal(soleItem(value));
  if (!number) throw new ExpressionError(`Expected a number but found ${describe(value)}`);
  return withinLimit(number);
}

export function withinLimit(number: Decimal): Decimal {
  const limit = TEMPLATE_LIMITS.digits;
  if (number.e < limit && number.decimalPlaces() <= limit) return number;
  throw new ExpressionError(`A number has more than the limit of ${limit} digits`);
}

export function toWholeNumber(value: unknown, name: string, least = -Infinity, most = Infinity): number {
  const number = asDecimal(soleItem(value));
  if (!number?.isInteger()) throw new ExpressionError(`The ${name} must be a whole number, not ${describe(value)}`);
  if (number.lt(least)) throw new ExpressionError(`The ${name} must be at least ${least}, not ${describe(value)}`);
  if (number.gt(most)) throw new ExpressionError(`The ${name} must be at most ${most}, not ${describe(value)}`);
  return number.toNumber();
}

/** Rounds half up. A number that rounds to zero loses its sign. */
export function toFixed(value: unknown, places: number): string {
  return toDecimal(value).toDecimalPlaces(places, Decimal.ROUND_HALF_UP).toFixed(places);
}
