import { ExpressionError } from '../../errors';
import { checkPatternLength } from '../limits';
import { memoize } from '../memoize';
import { describe } from '../values';

/** A run of one pattern letter, such as `yyyy`. */
export interface PatternField {
  letter: Letter;
  count: number;
  /** The width that a `p` before it asks for. */
  padTo: number;
}

/** A string is literal text, and a list is an optional section. */
export type DatePattern = (string | PatternField | DatePattern)[];

/** The letters of Java's `DateTimeFormatter`, each with its longest run. */
// biome-ignore format: a table
const LONGEST_RUN = {
  G: 5, u: 19, y: 19, Y: 19, Q: 5, q: 5, M: 5, L: 5, w: 2, W: 1, d: 2, D: 3, F: 1, g: 19, E: 5, e: 5, c: 5,
  a: 1, B: 5, h: 2, K: 2, k: 2, H: 2, m: 2, s: 2, S: 9, A: 19, n: 19, N: 19, V: 2, v: 4, z: 4, O: 4, X: 5, x: 5, Z: 5,
};
export type Letter = keyof typeof LONGEST_RUN;

const UNDEFINED_RUNS = new Set(['cc', 'BB', 'BBB', 'V', 'vv', 'vvv', 'OO', 'OOO']);
const TOKEN = /'(?<quoted>(?:[^']|'')*)'|(?<pad>p*)(?<run>([A-Za-oq-z])\4*)|./gs;

export const toDatePattern = memoize((source: string): DatePattern => {
  checkPatternLength(source);
  const fail = (problem: string): never => {
    throw new ExpressionError(`The date pattern ${describe(source)} ${problem}`);
  };
  const pattern: DatePattern = [];
  const outer: DatePattern[] = [];
  let section = pattern;
  for (const { 0: token, groups: { quoted, pad = '', run } = {} } of source.matchAll(TOKEN)) {
    if (quoted !== undefined) section.push(quoted === '' ? "'" : quoted.replaceAll("''", "'"));
    else if (run)
      section.push(toField(run, pad.length) ?? fail(`has no meaning for ${run}: put plain text in single quotes`));
    else if (token === "'") fail('has a quote that is not closed');
    else if ('p#{}'.includes(token)) fail(`has no meaning for ${token}: put plain text in single quotes`);
    else if (token === ']') section = outer.pop() ?? fail('has a ] without a [');
    else if (token === '[') {
      const optional: DatePattern = [];
      section.push(optional);
      outer.push(section);
      section = optional;
    } else section.push(token);
  }
  return pattern;
});

function toField(run: string, padTo: number): PatternField | undefined {
  const letter = run.charAt(0) as Letter;
  return run.length <= LONGEST_RUN[letter] && !UNDEFINED_RUNS.has(run)
    ? { letter, count: run.length, padTo }
    : undefined;
}
