import { ExpressionError } from '../../errors';
import { checkPatternLength } from '../limits';
import { memoize } from '../memoize';
import { describe } from '../values';
import { type Affixes, currencyOf, type DigitLayout, type NumberLayout, symbolsOf } from './layout';

/** One side of the `;`. The affixes are tokens: a quoted text, `¤¤` or one character. */
interface Subpattern {
  prefix: string[];
  digits: string;
  suffix: string[];
}

const TOKEN = /'(?:[^']|'')*'|¤¤|[#0,.]+(?:E0*)?|./gs;
const MULTIPLIERS = new Map([
  ['%', 100],
  ['‰', 1000],
]);

/** Reads a pattern of Java's `DecimalFormat`. */
export const patternLayout = memoize((source: string, locale: string): NumberLayout => {
  checkPatternLength(source);
  const fail = (problem: string): never => {
    throw new ExpressionError(`The number pattern ${describe(source)} ${problem}`);
  };
  const [positive, negative] = split(source, fail);
  const affixTokens = [...positive.prefix, ...positive.suffix];
  const [multiplier = 1, another] = affixTokens.flatMap((token) => MULTIPLIERS.get(token) ?? []);
  if (another) fail('has more than one % or ‰');

  const symbols = symbolsOf(locale, affixTokens.some((token) => token.startsWith('¤')) ? 'currency' : 'decimal');
  const expand = (token: string): string => {
    if (token.startsWith("'")) return token === "''" ? "'" : token.slice(1, -1).replaceAll("''", "'");
    if (token.startsWith('¤')) return currencyOf(locale)[token === '¤' ? 'symbol' : 'code'];
    return token === '-' ? symbols.minus : token;
  };
  const affixesOf = ({ prefix, suffix }: Subpattern): Affixes => ({
    prefix: prefix.map(expand).join(''),
    suffix: suffix.map(expand).join(''),
  });
  const plain = affixesOf(positive);
  const marked = negative ? affixesOf(negative) : plain;
  const showsSign = marked.prefix !== plain.prefix || marked.suffix !== plain.suffix;
  return {
    ...(readDigits(positive.digits) ??
      fail('is malformed: write digits as in #,##0.0#, and put other text in single quotes')),
    positive: plain,
    negative: showsSign ? marked : { ...plain, prefix: symbols.minus + plain.prefix },
    multiplier,
    symbols,
  };
});

function split(source: string, fail: (problem: string) => never): [Subpattern, Subpattern?] {
  const empty = (): Subpattern => ({ prefix: [], digits: '', suffix: [] });
  const positive = empty();
  let current = positive;
  for (const token of source.match(TOKEN) ?? []) {
    if (token === "'") fail('has a quote that is not closed');
    else if (token === ';') current = current === positive && current.digits ? empty() : fail('has a misplaced ;');
    else if (/^[#0,.]/.test(token)) current.digits += token;
    else current[current.digits ? 'suffix' : 'prefix'].push(token);
  }
  return current === positive || source.endsWith(';') ? [positive] : [positive, current];
}

function readDigits(text: string): DigitLayout | undefined {
  const [matches, grouped = '', point, places = '', exponent = ''] =
    /^([#0,]*)(?:(\.)([#0]*))?(?:E(0+))?$/.exec(text) ?? [];
  let whole = grouped.replaceAll(',', '');
  let fraction = places;
  // With a point but no zero at all, the digit beside the point is shown anyway.
  if (point && !(whole + fraction).includes('0')) {
    if (whole) whole = `${whole.slice(1)}0`;
    else fraction = fraction.replace('#', '0');
  }
  const isOrdered = /^#*0*$/.test(whole) && /^0*#*$/.test(fraction);
  if (matches === undefined || !isOrdered || grouped.endsWith(',') || (exponent && !(whole + fraction)))
    return undefined;
  const zerosIn = (digits: string): number => digits.replaceAll('#', '').length;
  return {
    integer: { least: zerosIn(whole), most: exponent ? whole.length : Infinity },
    fraction: { least: zerosIn(fraction), most: fraction.length },
    groupSize: grouped.includes(',') ? grouped.length - grouped.lastIndexOf(',') - 1 : 0,
    alwaysShowsPoint: point !== undefined && (whole === '' || fraction === ''),
    exponentDigits: exponent.length,
  };
}
