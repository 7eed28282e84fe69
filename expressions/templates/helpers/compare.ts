import type Decimal from 'decimal.js';
import { ExpressionError } from '../../errors';
import { hasDecimalComma, readingsOf } from '../../numbers';
import { readTick } from '../../ticks';
import { asDate, compareInstants, toInstant } from '../dates/convert';
import { asDecimal } from '../numbers/decimal';
import type { RenderState } from '../render-state';
import { describe, isDate, isMap, isNumber, soleItem } from '../values';

const STEPS_FOR_NUMBERS = 2;
const STEPS_FOR_DATES = 50;

/** A text is converted only when it is compared with a number, date or boolean, so `"007"` and `"7"` differ. */
export function equals(left: unknown, right: unknown, state: RenderState): boolean {
  if (Array.isArray(left) && Array.isArray(right)) {
    return left.length === right.length && left.every((item, index) => equals(item, right[index], state));
  }
  const [a, b] = [soleItem(left), soleItem(right)];
  if (typeof a === 'boolean' || typeof b === 'boolean') return readTick(a) === readTick(b);
  if (isNumber(a) || isNumber(b)) return compareNumbers(a, b, state) === 0;
  if (isDate(a) || isDate(b)) return compareDates(a, b, state) === 0;
  if (isMap(a) && isMap(b)) {
    const keys = Object.keys(a);
    const matches = (key: string): boolean => Object.hasOwn(b, key) && equals(a[key], b[key], state);
    return keys.length === Object.keys(b).length && keys.every(matches);
  }
  return (a ?? null) === (b ?? null) || compareInstants(a, b) === 0;
}

/** Negative if `left` comes first, positive if `right` does. */
export function compare(left: unknown, right: unknown, state: RenderState): number {
  const [a, b] = [soleItem(left), soleItem(right)];
  const order = isDate(a) || isDate(b) ? compareDates(a, b, state) : compareNumbers(a, b, state);
  if (order !== undefined) return order;
  if (typeof a === 'string' && typeof b === 'string') {
    return (asDate(a) && compareDates(a, b, state)) ?? (a < b ? -1 : Number(a > b));
  }
  if (typeof a === 'boolean' && typeof b === 'boolean') return Number(a) - Number(b);
  throw new ExpressionError(`Cannot compare ${describe(left)} with ${describe(right)}`);
}

function compareNumbers(a: unknown, b: unknown, state: RenderState): number | undefined {
  state.budget.spend(STEPS_FOR_NUMBERS);
  const [first, second] = [asNumber(a, state), asNumber(b, state)];
  return first && second && first.comparedTo(second);
}

/** The locale decides what `1,234` is, as it does in a Number field. */
function asNumber(value: unknown, state: RenderState): Decimal | undefined {
  const number = asDecimal(value);
  if (number || typeof value !== 'string') return number;
  const readings = readingsOf(value.trim());
  return readings[readings.length > 1 && hasDecimalComma(state.locale) ? 1 : 0];
}

function compareDates(a: unknown, b: unknown, { budget, zone }: RenderState): number | undefined {
  budget.spend(STEPS_FOR_DATES);
  const [first, second] = [asDate(a), asDate(b)];
  return first && second && toInstant(first, zone) - toInstant(second, zone);
}
