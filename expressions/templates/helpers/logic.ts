import { ExpressionError } from '../../errors';
import { asDate, toInstant } from '../dates/convert';
import { asDecimal } from '../numbers/decimal';
import type { RenderState } from '../render-state';
import { describe, isAbsent, isDate, isMap, isNumber, isTruthy } from '../values';
import { type Call, type Helper, toBoolean } from './helper';

const yesno: Helper = {
  arity: [1, 1],
  run: ({ args: [value], options }) => {
    const answer = isAbsent(value) ? 'maybe' : toBoolean(value) ? 'yes' : 'no';
    return options.get(answer) ?? answer;
  },
};

export const logicHelpers: Record<string, Helper> = {
  eq: condition([2, 2], ({ args: [a, b], state }) => equals(a, b, state)),
  neq: condition([2, 2], ({ args: [a, b], state }) => !equals(a, b, state)),
  gt: orderCondition((order) => order > 0),
  gte: orderCondition((order) => order >= 0),
  lt: orderCondition((order) => order < 0),
  lte: orderCondition((order) => order <= 0),
  in: condition([2, Infinity], isAmong),
  and: { ...condition([1, Infinity], ({ args }) => args.every(isTruthy)), isConstantTime: true },
  or: { ...condition([1, Infinity], ({ args }) => args.some(isTruthy)), isConstantTime: true },
  not: { ...condition([1, 1], ({ args }) => !isTruthy(args[0])), isConstantTime: true },
  defaultIfEmpty: {
    arity: [1, 2],
    isConstantTime: true,
    run: ({ args }) => (isTruthy(args[0]) ? args[0] : (args[1] ?? '')),
  },
  yesno,
  yesNo: yesno,
};

function condition(arity: Helper['arity'], holds: (call: Call) => boolean): Helper {
  const run = (call: Call): unknown => {
    const result = holds(call);
    return call.options.get(result ? 'yes' : 'no') ?? result;
  };
  return { arity, isCondition: true, run };
}

function orderCondition(holds: (order: number) => boolean): Helper {
  return condition([2, 2], ({ args: [a, b], state }) => holds(compare(a, b, state)));
}

/** If the first argument is a list, such as the choices of a checkbox field, one matching item is enough. */
function isAmong({ args, state }: Call): boolean {
  const values: unknown[] = args.slice(0, 1).flat(Infinity);
  const candidates: unknown[] = args.slice(1).flat(Infinity);
  return values.some((value) =>
    candidates.some((candidate) => {
      // Each comparison reads both values again, so each counts against the budget.
      state.budget.spendOnValue([value, candidate]);
      return equals(value, candidate, state);
    }),
  );
}

const STEPS_FOR_NUMBERS = 2;
const STEPS_FOR_DATES = 50;

/** A text is converted only when it is compared with a number or date, so `"007"` and `"7"` differ. */
function equals(a: unknown, b: unknown, state: RenderState): boolean {
  if (isNumber(a) || isNumber(b)) return compareNumbers(a, b, state) === 0;
  if (isDate(a) || isDate(b)) return compareDates(a, b, state) === 0;
  if (Array.isArray(a) && Array.isArray(b)) {
    return a.length === b.length && a.every((item, index) => equals(item, b[index], state));
  }
  if (isMap(a) && isMap(b)) {
    const keys = Object.keys(a);
    const matches = (key: string): boolean => Object.hasOwn(b, key) && equals(a[key], b[key], state);
    return keys.length === Object.keys(b).length && keys.every(matches);
  }
  return (a ?? null) === (b ?? null);
}

/** Negative if `a` comes first, positive if `b` does. */
function compare(a: unknown, b: unknown, state: RenderState): number {
  const order = isDate(a) || isDate(b) ? compareDates(a, b, state) : compareNumbers(a, b, state);
  if (order !== undefined) return order;
  if (typeof a === 'string' && typeof b === 'string') return a < b ? -1 : Number(a > b);
  if (typeof a === 'boolean' && typeof b === 'boolean') return Number(a) - Number(b);
  throw new ExpressionError(`Cannot compare ${describe(a)} with ${describe(b)}`);
}

function compareNumbers(a: unknown, b: unknown, { budget }: RenderState): number | undefined {
  budget.spend(STEPS_FOR_NUMBERS);
  const [first, second] = [asDecimal(a), asDecimal(b)];
  return first && second && first.comparedTo(second);
}

function compareDates(a: unknown, b: unknown, { budget, zone }: RenderState): number | undefined {
  budget.spend(STEPS_FOR_DATES);
  const [first, second] = [asDate(a), asDate(b)];
  return first && second && toInstant(first, zone) - toInstant(second, zone);
}
