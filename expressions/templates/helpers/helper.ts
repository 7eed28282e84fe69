import { ExpressionError } from '../../errors';
import { readTick, SentTick } from '../../ticks';
import { toWholeNumber } from '../numbers/decimal';
import { type RenderState, toLocale } from '../render-state';
import { describe, isAbsent, printValue } from '../values';

export interface Helper {
  /** The minimum and maximum number of arguments, not counting `name=...` options. */
  arity: readonly [number, number];
  /** A parameter that is written as a literal is checked when the template is compiled. */
  parameters?: readonly Parameter<unknown>[];
  /** Whether the helper may open a block, as in `{{#eq a b}}`. */
  isCondition?: boolean;
  /** Whether the helper's work is independent of the size of its arguments. */
  isConstantTime?: boolean;
  /** The steps that a call takes from the budget, if it is slower than most. */
  steps?: number;
  usesGeocoder?: boolean;
  run(call: Call): unknown;
}

/** An argument that configures a helper. It is given as `name=...`, or at `position` if it has one. */
export interface Parameter<Value> {
  name: string;
  position?: number;
  required?: boolean;
  read(value: unknown): Value;
}

export function argumentFor<Item>(
  { name, position }: Parameter<unknown>,
  args: readonly Item[],
  options: ReadonlyMap<string, Item>,
): Item | undefined {
  return (position === undefined ? undefined : args[position]) ?? options.get(name);
}

export class Call {
  constructor(
    readonly args: readonly unknown[],
    readonly options: ReadonlyMap<string, unknown>,
    readonly state: RenderState,
  ) {}

  optional<Value>(parameter: Parameter<Value>): Value | undefined {
    const value = argumentFor(parameter, this.args, this.options);
    return isAbsent(value) ? undefined : parameter.read(value);
  }

  required<Value>(parameter: Parameter<Value>): Value {
    const value = this.optional(parameter);
    if (value === undefined) throw new ExpressionError(`The ${parameter.name} is empty`);
    return value;
  }
}

export function wholeNumberParameter(
  name: string,
  position?: number,
  least?: number,
  most?: number,
): Parameter<number> {
  return { name, position, read: (value) => toWholeNumber(value, name, least, most) };
}

export function flagParameter(name: string): Parameter<boolean> {
  return { name, read: toBoolean };
}

/** A parameter whose value is converted to text first. */
export function textParameter<Value>(name: string, read: (text: string) => Value, position?: number): Parameter<Value> {
  return { name, position, read: (value) => read(printValue(value)) };
}

export function localeParameter(position: number): Parameter<string> {
  return textParameter('locale', toLocale, position);
}

/** Also accepts the texts `true` and `false`, since fields often hold their booleans as text. */
export function toBoolean(value: unknown): boolean {
  if (value instanceof SentTick) return readTick(value.sent) ?? true;
  const text = printValue(value).trim().toLowerCase();
  if (text !== 'true' && text !== 'false') {
    throw new ExpressionError(`Expected true or false but found ${describe(value)}`);
  }
  return text === 'true';
}

/** A helper that works on the text of its first argument, and gives empty text if there is none. */
export function textHelper(
  arity: Helper['arity'],
  transform: (text: string, call: Call) => string,
  parameters?: Helper['parameters'],
): Helper {
  return {
    arity,
    parameters,
    run: (call) => (isAbsent(call.args[0]) ? '' : transform(printValue(call.args[0]), call)),
  };
}
