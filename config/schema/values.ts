import ms from 'ms';
import { z } from 'zod';
import { list, type Rules, simplify, withRules } from './rules';

export { simplify };

/** Every single value reaches the schema as the text that was written. */
type Value<Result> = z.ZodType<Result, string>;

/** The values of a flat block under the names of its keys. A duration's name ends in `Ms`, such as `holdForMs`. */
export type Settings<Block extends z.ZodObject> = {
  [Key in keyof z.output<Block> as MemberName<Key & string, Block['shape'][Key & string]>]: z.output<Block>[Key];
};

type MemberName<Key extends string, Schema> = Schema extends { unwrap(): Duration }
  ? `${Key extends `${infer Name}InSeconds` ? Name : Key}Ms`
  : Key;

const SCALAR = ['string', 'number', 'boolean'];
const VARIABLE = '\\$\\{[A-Za-z_]';

/** `parse` gives `undefined` for a text that it refuses. `expectation` completes "It must be ...". */
export function value<Result>(
  expectation: string,
  parse: (text: string) => Result | undefined,
  added: Rules = {},
): Value<Result> {
  const schema = z.string().transform((written, context) => {
    const result = parse(written);
    if (result !== undefined) return result;
    context.addIssue({ code: 'custom', message: expectation });
    return z.NEVER;
  });
  return withRules(schema as Value<Result>, { accepts: { type: SCALAR }, ...added });
}

export const text = value('text', (written) => written);
export const verbatim = withRules(text, { verbatim: true });
export const names = list(text, { commaSeparated: true });
/** To an editor, an unquoted `{{Amount}}` is a mapping. */
export const template = withRules(verbatim, { accepts: { type: [...SCALAR, 'object'] } });

/** The regular expressions of JSON Schema have no flag for letter case. */
export function anyCase(word: string): string {
  return word.replace(/[a-z]/gi, (letter) => `[${letter.toUpperCase()}${letter.toLowerCase()}]`);
}

function wordsSchema(suggested: unknown[], words: string[]): Record<string, unknown> {
  const choices = words.map((word) =>
    word
      .split(/[-_]|(?<=[a-z])(?=[A-Z])/)
      .map(anyCase)
      .join('[-_ ]?'),
  );
  return { anyOf: [{ enum: suggested }, { type: 'string', pattern: `^\\s*(${choices.join('|')})?\\s*$|${VARIABLE}` }] };
}

export function oneOf<const Word extends string>(...words: Word[]): Value<Word> {
  return value(
    `${words.slice(0, -1).join(', ')} or ${words.at(-1)}`,
    (written) => words.find((word) => simplify(word) === simplify(written)),
    { accepts: wordsSchema(words, words) },
  );
}

const YES = ['true', 'yes', 'on', '1'];
const NO = ['false', 'no', 'off', '0'];

export const flag = value(
  'true or false',
  (written) => (YES.includes(written.toLowerCase()) ? true : NO.includes(written.toLowerCase()) ? false : undefined),
  { accepts: wordsSchema([true, false, 1, 0], [...YES, ...NO]) },
);

export function wholeNumber(least: number, most: number): Value<number> {
  return value(
    `a whole number from ${least} to ${most}`,
    (written) => (/^\d+$/.test(written) ? within(Number(written), least, most) : undefined),
    { accepts: { type: ['integer', 'string'], minimum: least, maximum: most, pattern: `^\\d*$|${VARIABLE}` } },
  );
}

export function within(number: number | undefined, least: number, most: number): number | undefined {
  return number !== undefined && number >= least && number <= most ? number : undefined;
}

const YEARS_100 = ms('100y');

type Duration = Value<number> & { isDuration: true };

/** In milliseconds. A bare number other than 0 is refused, unless the key has a `unit` of its own. */
export function duration({ unit, least = '0s', most }: DurationRange = {}): Duration {
  const spelling = unit
    ? `a number of ${unit} or a duration such as 30s`
    : 'a duration with its unit, such as 30d, 12h, 5m, 15s or 500ms';
  const bounds = `${ms(least) > 0 ? `, at least ${least}` : ''}${most ? `, at most ${most}` : ''}`;
  const schema = value(
    spelling + bounds,
    (written) => within(parseDuration(written, unit), ms(least), most ? ms(most) : YEARS_100),
    { accepts: unit ? { type: ['number', 'string'] } : { anyOf: [{ const: 0 }, { type: 'string' }] } },
  );
  return Object.assign(schema, { isDuration: true as const });
}

interface DurationRange {
  unit?: 'seconds' | 'milliseconds';
  least?: ms.StringValue;
  most?: ms.StringValue;
}

/** `2.000` means two thousand in German and two in English, so exactly three decimals are refused. */
const NUMBER = String.raw`\d+(?:\.(?:\d{1,2}|\d{4,}))?`;

function parseDuration(written: string, unit?: DurationRange['unit']): number | undefined {
  if (new RegExp(`^${NUMBER}$`).test(written)) {
    return unit || Number(written) === 0 ? parseDuration(`${written} ${unit ?? 'ms'}`) : undefined;
  }
  const iso = /^P(?=.)(\d+W)?(\d+D)?(?:T(?=.)(\d+H)?(\d+M)?(\d+(?:\.\d+)?S)?)?$/i.exec(written);
  const part = new RegExp(`${NUMBER} *[a-z]+`, 'gi');
  if (!iso && (written === '' || written.replace(part, '').trim() !== '')) return undefined;
  const parts = iso ? iso.slice(1).filter(Boolean) : (written.match(part) ?? []);
  const total = parts.reduce((sum, one) => sum + ms(one as ms.StringValue), 0);
  return Number.isFinite(total) ? Math.round(total) : undefined;
}

/** In bytes. */
export const size = value(
  'a number of bytes or a size such as 25 MB or 2 GiB',
  (written) => {
    const [, amount, prefix = '', binary] = new RegExp(`^(${NUMBER}) *(?:([kmgt])(i)?b|b)?$`, 'i').exec(written) ?? [];
    const power = prefix === '' ? 0 : 'kmgt'.indexOf(prefix.toLowerCase()) + 1;
    return within(Math.round(Number(amount) * (binary ? 1024 : 1000) ** power), 0, Number.MAX_SAFE_INTEGER);
  },
  { accepts: { type: ['integer', 'string'] } },
);

/** An http or https URL without credentials, which would end up in logs. */
export function parseWebUrl(written: string): URL | undefined {
  const url = /^https?:\/\/\S+$/i.test(written) && URL.canParse(written) ? new URL(written) : undefined;
  return url?.username || url?.password ? undefined : url;
}
