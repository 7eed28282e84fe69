import type Decimal from 'decimal.js';
import type { Finding } from '../contract/report';
import { Exact } from '../expressions/numbers';
import { quote } from '../expressions/values';
import { fieldProblem } from './field-values';
import type { MaskLine } from './mask-line';

const FLOAT_DIGITS = { 32: 7, 64: 15 };

/** Writes `number`, which was read from `text`, with a dot. It never rounds. */
export function formatNumber(line: MaskLine, field: string, text: string, number: Decimal): string | Finding {
  const { kind, bits = 64, decimals } = line;
  const refuse = (code: string, takes: string): Finding =>
    fieldProblem(code, field, `holds ${quote(text)}, but ELO takes ${takes} there`);

  if (kind === 'integer') {
    if (!number.isInteger()) return refuse('number-not-whole', 'only a whole number');
    const limit = new Exact(2).pow(bits - 1);
    if (number.gte(limit.neg()) && number.lt(limit)) return number.toFixed();
    return refuse('number-out-of-range', `only ${limit.neg().toFixed()} to ${limit.minus(1).toFixed()}`);
  }
  if (kind === 'float') {
    const digits = FLOAT_DIGITS[bits];
    if (number.precision() > digits) return refuse('number-too-precise', `at most ${digits} significant digits`);
    const stored = nearestFloat(number, bits);
    if (!stored.isFinite()) return refuse('number-out-of-range', `only a ${bits}-bit floating-point number`);
    return stored.eq(number) ? floatText(number) : refuse('number-too-precise', `it only as ${floatText(stored)}`);
  }
  if (decimals === undefined) return number.toFixed();
  if (decimals === 'asGiven') return withGivenDecimals(number, text, line.maxLength);
  if (number.decimalPlaces() <= decimals) return number.toFixed(decimals);
  return refuse('number-too-precise', `at most ${decimals} ${decimals === 1 ? 'decimal' : 'decimals'}`);
}

/** The one text for this number in this line, however ELO has padded it. */
export function numberText({ kind, bits = 64, decimals }: MaskLine, number: Decimal): string {
  if (kind === 'float') {
    const stored = nearestFloat(number, bits);
    return floatText(stored.isFinite() ? stored : number);
  }
  return number.toFixed(Math.max(number.decimalPlaces(), typeof decimals === 'number' ? decimals : 0));
}

/** ELO's range search needs the same number of decimals in all values, so a form must be able to keep its zeros. */
function withGivenDecimals(number: Decimal, text: string, maxLength: number): string {
  const given = /[.,](\d+)$/.exec(text.trim())?.[1] ?? '';
  const padded = number.toFixed(Math.max(given.length, number.decimalPlaces()));
  // Digits after the last separator may also be a group of thousands.
  const isGroup = given.length === 3 && number.abs().eq(text.replace(/\D/g, ''));
  return isGroup || padded.length > maxLength ? number.toFixed() : padded;
}

/** The shortest decimal that stands for the same binary number. */
function nearestFloat(number: Decimal, bits: 32 | 64): Decimal {
  if (bits === 64) return new Exact(number.toNumber());
  const single = Math.fround(number.toNumber());
  let digits = 1;
  while (digits < 9 && Math.fround(Number(single.toPrecision(digits))) !== single) digits++;
  return new Exact(single.toPrecision(digits));
}

/** Very large and very small numbers get an exponent, in Java's spelling. */
function floatText(number: Decimal): string {
  return Math.abs(number.e) <= 20 ? number.toFixed() : number.toExponential().replace(/e\+?/, 'E');
}
