import { ExpressionError } from '../../errors';
import { memoize } from '../memoize';

export interface Affixes {
  prefix: string;
  suffix: string;
}

export interface DigitRange {
  least: number;
  most: number;
}

export interface DigitLayout {
  integer: DigitRange;
  fraction: DigitRange;
  /** 0 for no grouping. */
  groupSize: number;
  alwaysShowsPoint: boolean;
  /** 0 unless the notation is scientific. */
  exponentDigits: number;
}

/** How a number is written in one locale: the state of Java's `DecimalFormat`. */
export interface NumberLayout extends DigitLayout {
  positive: Affixes;
  negative: Affixes;
  multiplier: number;
  symbols: Symbols;
}

export const styleLayout = memoize((locale: string, style: NumberStyle): NumberLayout => {
  const format = intlFormat(locale, style);
  const { minimumFractionDigits = 0, maximumFractionDigits = 0 } = format.resolvedOptions();
  const affixesOf = (sample: number): Affixes => {
    const parts = format.formatToParts(sample);
    const text = parts.map(({ type, value }) => (type === 'currency' ? currencyOf(locale).symbol : value)).join('');
    const [prefix = '', suffix = ''] = text.split(/\d.*\d|\d/);
    return { prefix, suffix };
  };
  return {
    integer: { least: 1, most: Infinity },
    fraction: { least: minimumFractionDigits, most: maximumFractionDigits },
    groupSize: 3,
    alwaysShowsPoint: false,
    exponentDigits: 0,
    positive: affixesOf(1),
    negative: affixesOf(-1),
    multiplier: style === 'percent' ? 100 : 1,
    symbols: symbolsOf(locale, style),
  };
});

interface Symbols {
  decimal: string;
  group: string;
  minus: string;
}

/** ISO 4217's code for no currency, which a locale without a country has. */
const NO_CURRENCY = 'XXX';

const EURO_COUNTRIES = 'AD AT BE BG CY DE EE ES FI FR GR HR IE IT LT LU LV MC ME MT NL PT SI SK SM VA'.split(' ');

/** `Intl` does not know which currency a country has. Each currency code here starts with its country's code. */
const NATIONAL_CURRENCIES =
  `AED ALL ARS AUD BAM BRL CAD CHF CLP CNY COP CZK DKK EGP GBP HKD HUF IDR ILS INR ISK JPY KRW MAD
  MDL MKD MXN MYR NGN NOK NZD PEN PHP PKR PLN QAR RON RSD RUB SAR SEK SGD THB TRY TWD UAH USD VND ZAR`.split(/\s+/);

function currencyCode(locale: string): string {
  const { region } = new Intl.Locale(locale);
  if (!region) return NO_CURRENCY;
  if (EURO_COUNTRIES.includes(region)) return 'EUR';
  const code = NATIONAL_CURRENCIES.find((known) => known.startsWith(region === 'LI' ? 'CH' : region));
  if (code) return code;
  throw new ExpressionError(`The currency of ${locale} is not known: write it into a pattern, as in "#,##0.00 EUR"`);
}

type NumberStyle = 'decimal' | 'percent' | 'currency';

const intlFormat = memoize((locale: string, style: NumberStyle): Intl.NumberFormat => {
  const currency = style === 'currency' ? currencyCode(locale) : undefined;
  return new Intl.NumberFormat(locale, { style, currency, numberingSystem: 'latn' });
});

/** Amounts of money can have separators of their own, as in Austria. */
export const symbolsOf = memoize((locale: string, style: NumberStyle): Symbols => {
  const { currency } = intlFormat(locale, style).resolvedOptions();
  const format = new Intl.NumberFormat(locale, { style, currency, minimumFractionDigits: 1, numberingSystem: 'latn' });
  const parts = new Map(format.formatToParts(-1234567.5).map(({ type, value }) => [type, value]));
  return {
    decimal: parts.get('decimal') ?? '.',
    // Newer locale data has a plain apostrophe for Switzerland. Java has the typographic one.
    group: parts.get('group')?.replace("'", '’') ?? ',',
    minus: parts.get('minusSign') ?? '-',
  };
});

export const currencyOf = memoize((locale: string): { code: string; symbol: string } => {
  const code = currencyCode(locale);
  const parts = intlFormat(locale, 'currency').formatToParts(1);
  return { code, symbol: (code === NO_CURRENCY ? '¤' : parts.find(({ type }) => type === 'currency')?.value) ?? code };
});

export function groupDigits(digits: string, size: number, separator: string): string {
  const groups: string[] = [];
  for (let end = digits.length; end > 0; end -= size) groups.push(digits.slice(Math.max(0, end - size), end));
  return groups.reverse().join(separator);
}
