import Decimal from 'decimal.js';
import { ExpressionError } from '../../errors';
import { TEMPLATE_LIMITS } from '../limits';
import { toDecimal, toFixed, withinLimit } from '../numbers/decimal';
import { formatNumber, toRoundingMode } from '../numbers/format';
import { type DigitRange, type NumberLayout, styleLayout } from '../numbers/layout';
import { patternLayout } from '../numbers/pattern';
import { isAbsentOrBlank, printValue } from '../values';
import {
  type Call,
  flagParameter,
  type Helper,
  localeParameter,
  type Parameter,
  textParameter,
  wholeNumberParameter,
} from './helper';

const STEPS = 20;

type Format = (locale: string) => NumberLayout;

const plain: Format = (locale) => styleLayout(locale, 'decimal');
const STYLES = new Map<string, Format>([
  ['', plain],
  ['DEFAULT', plain],
  ['INTEGER', (locale) => ({ ...plain(locale), fraction: { least: 0, most: 0 } })],
  ['PERCENT', (locale) => styleLayout(locale, 'percent')],
  ['CURRENCY', (locale) => styleLayout(locale, 'currency')],
]);

const digitCount = (name: string, position?: number): Parameter<number> =>
  wholeNumberParameter(name, position, 0, TEMPLATE_LIMITS.digits);

const FORMAT: Parameter<Format> = { name: 'format', position: 1, read: toFormat };
const LOCALE = localeParameter(2);
const GROUPING = flagParameter('groupingUsed');
const ROUNDING = textParameter('roundingMode', toRoundingMode);
const INTEGER_DIGITS = [digitCount('minimumIntegerDigits'), digitCount('maximumIntegerDigits')];
const FRACTION_DIGITS = [digitCount('minimumFractionDigits'), digitCount('maximumFractionDigits')];
const PLACES = digitCount('number of digits', 1);

export const numberHelpers: Record<string, Helper> = {
  numberFormat: {
    arity: [1, 3],
    parameters: [FORMAT, LOCALE, GROUPING, ROUNDING, ...INTEGER_DIGITS, ...FRACTION_DIGITS],
    steps: STEPS,
    run: numberFormat,
  },
  toFloat: {
    arity: [2, 2],
    parameters: [PLACES],
    steps: STEPS,
    run: (call) => (isAbsentOrBlank(call.args[0]) ? '' : toFixed(call.args[0], call.required(PLACES))),
  },
};

function toFormat(value: unknown): Format {
  // handlebars.java puts the whole pattern in upper case, its literal text included.
  const source = printValue(value).trim().toUpperCase();
  const format = STYLES.get(source) ?? ((locale) => patternLayout(source, locale));
  // Whether a pattern is well-formed does not depend on the locale.
  format('en');
  return format;
}

function numberFormat(call: Call): string {
  const [value] = call.args;
  if (isAbsentOrBlank(value)) return '';
  const layout = (call.optional(FORMAT) ?? plain)(call.optional(LOCALE) ?? call.state.locale);
  const adjusted = {
    ...layout,
    groupSize: call.optional(GROUPING) === false ? 0 : layout.groupSize,
    integer: adjust(layout.integer, INTEGER_DIGITS, call),
    fraction: adjust(layout.fraction, FRACTION_DIGITS, call),
  };
  const formatted = formatNumber(toDecimal(value), adjusted, call.optional(ROUNDING) ?? 'HALF_EVEN');
  const { group, decimal, minus } = layout.symbols;
  call.state.options.onNumber?.(formatted, formatted.replaceAll(group, '').replace(decimal, '.').replace(minus, '-'));
  return formatted;
}

/** An option wins over the pattern, and a minimum over a maximum. */
function adjust(range: DigitRange, parameters: Parameter<number>[], call: Call): DigitRange {
  const [minimum, most = range.most] = parameters.map((parameter) => call.optional(parameter));
  const least = minimum ?? Math.min(range.least, most);
  return { least, most: Math.max(least, most) };
}

/** A quotient can be endless, so it is rounded as IEEE 754's decimal128 is. */
const Quotient = Decimal.clone({ precision: 34, rounding: Decimal.ROUND_HALF_EVEN });

export const mathsHelpers: Record<string, Helper> = {
  add: operation((a, b) => a.plus(b)),
  sub: operation((a, b) => a.minus(b)),
  mul: operation((a, b) => a.times(b)),
  div: operation(divide),
};

function operation(calculate: (a: Decimal, b: Decimal) => Decimal): Helper {
  const run = ({ args: [a, b] }: Call): Decimal => withinLimit(calculate(toDecimal(a), toDecimal(b)));
  return { arity: [2, 2], steps: 10, run };
}

function divide(dividend: Decimal, divisor: Decimal): Decimal {
  if (divisor.isZero()) throw new ExpressionError('Division by zero');
  return Quotient.div(dividend, divisor);
}
