import { asSent } from '../../ticks';
import { isAbsent, isTruthy } from '../values';
import { compare, equals } from './compare';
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
  const values: unknown[] = args.slice(0, 1).map(asSent).flat(Infinity);
  const candidates: unknown[] = args.slice(1).map(asSent).flat(Infinity);
  return values.some((value) =>
    candidates.some((candidate) => {
      // Each comparison reads both values again, so each counts against the budget.
      state.budget.spendOnValue([value, candidate]);
      return equals(value, candidate, state);
    }),
  );
}
