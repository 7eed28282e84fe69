import Decimal from 'decimal.js';
import { ExpressionError } from '../../errors';
import { describe } from '../values';
import { groupDigits, type NumberLayout } from './layout';

const ROUNDINGS = {
  UP: Decimal.ROUND_UP,
  DOWN: Decimal.ROUND_DOWN,
  CEILING: Decimal.ROUND_CEIL,
  FLOOR: Decimal.ROUND_FLOOR,
  HALF_UP: Decimal.ROUND_HALF_UP,
  HALF_DOWN: Decimal.ROUND_HALF_DOWN,
  HALF_EVEN: Decimal.ROUND_HALF_EVEN,
  // Any mode would do: the result is checked.
  UNNECESSARY: Decimal.ROUND_DOWN,
};
export type RoundingMode = keyof typeof ROUNDINGS;

export function toRoundingMode(name: string): RoundingMode {
  const mode = name.trim().toUpperCase();
  if (Object.hasOwn(ROUNDINGS, mode)) return mode as RoundingMode;
  throw new ExpressionError(`Unknown rounding mode ${describe(name)}: use one of ${Object.keys(ROUNDINGS).join(', ')}`);
}

export function formatNumber(number: Decimal, layout: NumberLayout, mode: RoundingMode): string {
  const { integer, fraction, exponentDigits } = layout;
  const scaled = number.times(layout.multiplier);
  const rounded = exponentDigits
    ? scaled.toSignificantDigits(Math.max(1, integer.most + fraction.most), ROUNDINGS[mode])
    : scaled.toDecimalPlaces(fraction.most, ROUNDINGS[mode]);
  if (mode === 'UNNECESSARY' && !rounded.eq(scaled)) {
    throw new ExpressionError(`${describe(number)} would need rounding, but the rounding mode is UNNECESSARY`);
  }
  const { prefix, suffix } = number.lt(0) ? layout.negative : layout.positive;
  return prefix + (exponentDigits ? scientific : fixed)(rounded.abs(), layout) + suffix;
}

function withPoint(whole: string, fraction: string, { alwaysShowsPoint, symbols }: NumberLayout): string {
  return fraction || alwaysShowsPoint ? whole + symbols.decimal + fraction : whole;
}

function fixed(number: Decimal, layout: NumberLayout): string {
  const { integer, groupSize, symbols } = layout;
  const [whole = '', places = ''] = number.toFixed().split('.');
  const padded = (whole === '0' ? '' : whole).padStart(integer.least, '0');
  const fraction = places.padEnd(layout.fraction.least, '0');
  const shown = padded.slice(Math.max(0, padded.length - integer.most)) || (fraction ? '' : '0');
  return withPoint(groupSize ? groupDigits(shown, groupSize, symbols.group) : shown, fraction, layout);
}

function scientific(number: Decimal, layout: NumberLayout): string {
  const { integer, fraction, symbols } = layout;
  // A pattern such as ##0.#E0 asks for an exponent that is a multiple of its integer digits.
  const isEngineering = integer.most > 1 && integer.most > integer.least;
  const step = isEngineering ? number.e - Math.floor(number.e / integer.most) * integer.most + 1 : integer.least;
  const exponent = number.isZero() ? 0 : number.e + 1 - step;
  const significant = number.isZero() ? '' : number.toExponential().replace(/\.|e.*/g, '');
  const digits = significant.padEnd(Math.max(integer.least + fraction.least, step), '0');
  const power = String(Math.abs(exponent)).padStart(layout.exponentDigits, '0');
  return `${withPoint(digits.slice(0, step), digits.slice(step), layout)}E${exponent < 0 ? symbols.minus : ''}${power}`;
}
