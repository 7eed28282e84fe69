import { isAbsent, joinWithinLimit, memberOf, printValue, SplitList } from '../values';
import type { Call, Helper } from './helper';

export const listHelpers: Record<string, Helper> = {
  splitByComma: splitHelper(','),
  splitBySemicolon: splitHelper(';'),
  splitBySpace: splitHelper(' '),
  splitByPilcrow: splitHelper('¶'),
  // Browsers send the line breaks of a text area as CR LF.
  splitByNewLine: splitHelper(/\r?\n/),
  join: { arity: [2, Infinity], run: join },
  lookup: { arity: [2, 2], isConstantTime: true, run: lookup },
};

/** As in Java, empty pieces are dropped at the end only. A list is split item by item. */
function splitHelper(separator: string | RegExp): Helper {
  const split = ({ args }: Call): string[] => {
    const pieces = args.flat().flatMap((value) => printValue(value).split(separator));
    while (pieces.at(-1) === '') pieces.pop();
    return SplitList.from(pieces);
  };
  return { arity: [1, 1], run: split };
}

function join({ args, options }: Call): string {
  const [first] = args;
  if (isAbsent(first)) return '';
  const items = Array.isArray(first) ? first : args.slice(0, -1);
  const joined = joinWithinLimit(items, printValue(args.at(-1)), printValue);
  return printValue(options.get('prefix')) + joined + printValue(options.get('suffix'));
}

function lookup({ args: [container, key], state }: Call): unknown {
  const name = printValue(key);
  state.budget.spendOnValue(name);
  return memberOf(container, name);
}
