import Decimal from 'decimal.js';
import { invalid } from '../errors';
import type { LineType } from './field-types';
import type { Line } from './records';
import { checkLength, isDecimal, isFloating, isWhole, parseDate } from './values';

// The values of generation 1 lines. They are stored as they were sent, except that a number always has a dot.

const PLACES: Partial<Record<LineType, number>> = { numberF1: 1, numberF2: 2, numberF4: 4, numberF6: 6 };
const DIGITS: Partial<Record<LineType, number>> = { float: 7, double: 15 };

const fixed = (places: number): [(value: string) => boolean, string] => [
  (value) => isDecimal(value) && placesOf(value) <= places,
  `a number with at most ${places === 1 ? '1 decimal' : `${places} decimals`}`,
];

const FORMS: Partial<Record<LineType, [(value: string) => boolean, string]>> = {
  isoDate: [(value) => parseDate(value) !== undefined, 'an ISO date (YYYYMMDD)'],
  number: [isDecimal, 'a number'],
  numberF0: [isDecimal, 'a number'],
  ...Object.fromEntries(Object.entries(PLACES).map(([type, places]) => [type, fixed(places)])),
  integer: [(value) => isWhole(value, 32), 'a 32-bit integer'],
  long: [(value) => isWhole(value, 64), 'a 64-bit integer'],
  float: [isFloating, 'a floating-point number'],
  double: [isFloating, 'a floating-point number'],
};

const placesOf = (value: string): number => value.split('.')[1]?.length ?? 0;
const isNot = ({ key }: Line, value: string, what: string): Error =>
  invalid(`The value "${value}" of field ${key} is not ${what}.`);

export const isDateLine = ({ type }: Line): boolean => type === 'date' || type === 'isoDate';
export const isFixedWidth = ({ type }: Line): boolean => type.startsWith('numberF');
export const isNumberLine = (line: Line): boolean => line.type in FORMS && !isDateLine(line);

/** The rule for what an archive may hold. It is looser than that for a check-in, as old data often is. */
export function checkStoredValue(line: Line, value: string, limit: number): string {
  checkLength(`The value of field ${line.key}`, value, Math.min(limit, line.max || Infinity));
  const form = FORMS[line.type];
  if (form && !form[0](value)) throw isNot(line, value, form[1]);
  return value;
}

/** The value that a check-in stores. With `rounds`, surplus digits are rounded away instead of refused. */
export function acceptValue(line: Line, sent: string, limit: number, rounds: boolean): string {
  const { key, type, max } = line;
  if (type === 'dummy') throw invalid(`The field ${key} is a dummy and takes no value.`);
  if (type === 'date' && !parseDate(sent)) throw isNot(line, sent, 'a date (YYYYMMDD)');
  const digits = DIGITS[type];
  const value = digits ? fitFloating(line, sent, digits, rounds) : rounds ? round(line, sent) : sent;
  checkStoredValue(line, value, limit);
  if (max > 0 && isFixedWidth(line))
    checkLength(`The value of field ${key}, with its decimals,`, fill(line, value), max);
  return value;
}

function round({ type }: Line, value: string): string {
  const places = PLACES[type];
  return places && isDecimal(value) && placesOf(value) > places ? new Decimal(value).toFixed(places) : value;
}

function fitFloating(line: Line, value: string, digits: number, rounds: boolean): string {
  const number = line.type === 'float' ? Math.fround(Number(value)) : Number(value);
  if (!isFloating(value) || value.includes('e') || !Number.isFinite(number)) {
    throw isNot(line, value, `a ${line.type} with a dot, and E before any exponent`);
  }
  if (new Decimal(value).precision() <= digits) return value;
  if (!rounds) throw isNot(line, value, `a number with at most ${digits} digits`);
  return javaNumber(value, digits);
}

/** A number as ELO returns it: with all its decimals, filled with zeros to the line's width, or in Java's notation. */
export function padNumber(line: Line, value: string): string {
  const digits = DIGITS[line.type];
  if (digits) return isFloating(value) && Number.isFinite(Number(value)) ? javaNumber(value, digits) : value;
  if (!isNumberLine(line) || line.type === 'number' || !isDecimal(value)) return value;
  const [, sign = '', rest = ''] = /^(-?)(.*)$/.exec(fill(line, value)) ?? [];
  return sign + rest.padStart(isFixedWidth(line) ? line.max - sign.length : 0, '0');
}

const fill = ({ type }: Line, value: string): string => new Decimal(value).toFixed(PLACES[type] ?? placesOf(value));

/** As Double.toString writes it: 12.0, or 1.5E7. */
function javaNumber(value: string, digits: number): string {
  const number = Number(Number(value).toPrecision(digits));
  const isPlain = number === 0 || (Math.abs(number) >= 1e-3 && Math.abs(number) < 1e7);
  const [mantissa = '', exponent] = isPlain ? [String(number)] : number.toExponential().split(/e\+?/);
  return `${mantissa}${mantissa.includes('.') ? '' : '.0'}${exponent ? `E${exponent}` : ''}`;
}
