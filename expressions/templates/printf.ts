import Decimal from 'decimal.js';
import { ExpressionError } from '../errors';
import { checkLength, TEMPLATE_LIMITS } from './limits';
import { toDecimal } from './numbers/decimal';
import { groupDigits, symbolsOf } from './numbers/layout';
import { describe } from './values';

/** One `%...` of Java's `String.format`. */
export interface Specifier {
  source: string;
  /** Which value it prints, from 0. `%%` and `%n` print none. */
  index?: number;
  flags: string;
  width: number;
  precision?: number;
  /** In lower case. */
  conversion: string;
  isUpperCase: boolean;
  /** The pattern that stands for the letter after `%t`. */
  datePattern: string;
}

/** The flags that each conversion takes. */
// biome-ignore format: a table
const FLAGS: Record<string, string> = {
  s: '-', b: '-', c: '-', t: '-', '%': '-', n: '',
  d: '-+ 0,(', o: '-#0', x: '-#0', f: '-#+ 0,(', e: '-#+ 0(', g: '-+ 0,(',
};
const WITH_PRECISION = 'sbfeg';

/** `s` and `Q`, the time since 1970, have no pattern. */
// biome-ignore format: a table
const DATE_PATTERNS: Record<string, string> = {
  H: 'HH', I: 'hh', k: 'H', l: 'h', M: 'mm', S: 'ss', L: 'SSS', N: 'SSSSSSSSS', p: 'a', z: 'Z', Z: 'z', s: '', Q: '',
  B: 'MMMM', b: 'MMM', h: 'MMM', A: 'EEEE', a: 'EEE', Y: 'yyyy', y: 'yy', j: 'DDD', m: 'MM', d: 'dd', e: 'd',
  R: 'HH:mm', T: 'HH:mm:ss', r: 'hh:mm:ss a', D: 'MM/dd/yy', F: 'yyyy-MM-dd', c: 'EEE MMM dd HH:mm:ss z yyyy',
};

const TOKEN = /[^%]+|%(?:([1-9]\d{0,8})\$)?([-#+ 0,(<]{0,8})([1-9]\d*)?(?:\.(\d+))?(?:([tT])(.)|(.?))/gs;

/** Splits a format into specifiers and literal text. */
export function readFormat(format: string): (string | Specifier)[] {
  let next = 0;
  let previous: number | undefined;
  return Array.from(format.matchAll(TOKEN), (match) => {
    const [source, position, flags = '', width, precision, time, dateLetter = '', letter = time ?? ''] = match;
    if (!source.startsWith('%')) return source;
    const printsValue = !'%n'.includes(letter);
    if (printsValue) previous = flags.includes('<') ? previous : position ? Number(position) - 1 : next++;
    const specifier: Specifier = {
      source,
      index: printsValue ? previous : undefined,
      flags: flags.replace('<', ''),
      width: Number(width ?? 0),
      precision: precision === undefined ? undefined : Number(precision),
      conversion: /[SBCTXEG]/.test(letter) ? letter.toLowerCase() : letter,
      isUpperCase: /[A-Z]/.test(letter),
      datePattern: DATE_PATTERNS[dateLetter] ?? '',
    };
    const isComplete =
      (!printsValue || previous !== undefined) && (specifier.conversion !== 't' || dateLetter in DATE_PATTERNS);
    if (!isComplete || !isValid(specifier)) {
      throw new ExpressionError(`${describe(source)} is not a valid format specifier: a percent sign is written %%`);
    }
    checkLength(specifier.width);
    return specifier;
  });
}

function isValid({ conversion, flags, width, precision }: Specifier): boolean {
  const allowed = FLAGS[conversion];
  if (allowed === undefined || [...flags].some((flag) => !allowed.includes(flag))) return false;
  if (precision !== undefined && !WITH_PRECISION.includes(conversion)) return false;
  if (conversion !== 's' && (precision ?? 0) > TEMPLATE_LIMITS.digits) return false;
  const has = (flag: string): boolean => flags.includes(flag);
  const contradicts = (has('-') && has('0')) || (has('+') && has(' ')) || new Set(flags).size < flags.length;
  return !contradicts && (width > 0 || !(has('-') || has('0')));
}

const DEFAULT_PRECISION = 6;
const RADIXES: Record<string, { base: number; marker: string }> = {
  o: { base: 8, marker: '0' },
  x: { base: 16, marker: '0x' },
};

/** Prints `%d`, `%o`, `%x`, `%f`, `%e` and `%g`. */
export function printNumber(value: unknown, specifier: Specifier, locale: string): string {
  const { conversion, flags, source } = specifier;
  const number = toDecimal(value);
  if ('dox'.includes(conversion) && !number.isInteger()) {
    throw new ExpressionError(`${source} needs a whole number, not ${describe(value)}`);
  }
  const radix = RADIXES[conversion];
  if (radix) {
    const digits = twosComplement(BigInt(number.toFixed())).toString(radix.base);
    return withZeros(flags.includes('#') ? radix.marker : '', digits, '', specifier);
  }
  const digits = localize(printMagnitude(number.abs(), specifier), flags, locale);
  if (!number.lt(0)) return withZeros(/[+ ]/.exec(flags)?.[0] ?? '', digits, '', specifier);
  return flags.includes('(') ? withZeros('(', digits, ')', specifier) : withZeros('-', digits, '', specifier);
}

/** Java shows the bits of a negative `int` or `long`. */
function twosComplement(number: bigint): bigint {
  const bits = [32, 64].find((size) => BigInt.asIntN(size, number) === number);
  return bits ? BigInt.asUintN(bits, number) : number;
}

function printMagnitude(number: Decimal, { conversion, precision = DEFAULT_PRECISION }: Specifier): string {
  if (conversion === 'd') return number.toFixed();
  if (conversion === 'f') return number.toFixed(precision, Decimal.ROUND_HALF_UP);
  if (conversion === 'e') return exponential(number, precision);
  const digits = Math.max(1, precision);
  const rounded = number.toSignificantDigits(digits, Decimal.ROUND_HALF_UP);
  return rounded.e >= -4 && rounded.e < digits
    ? rounded.toFixed(digits - 1 - rounded.e)
    : exponential(rounded, digits - 1);
}

function exponential(number: Decimal, places: number): string {
  return number.toExponential(places, Decimal.ROUND_HALF_UP).replace(/(?<=e[+-])\d$/, '0$&');
}

function localize(plain: string, flags: string, locale: string): string {
  const { decimal, group } = symbolsOf(locale, 'decimal');
  const [, whole = '', point, rest] = /^(\d+)(\.?)(.*)$/.exec(plain) ?? [];
  return (
    (flags.includes(',') ? groupDigits(whole, 3, group) : whole) + (point || flags.includes('#') ? decimal : '') + rest
  );
}

function withZeros(before: string, digits: string, after: string, { flags, width }: Specifier): string {
  return before + digits.padStart(flags.includes('0') ? width - before.length - after.length : 0, '0') + after;
}
