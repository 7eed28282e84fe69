import { CODES, IxError } from '../../errors';

export type Matcher<T> = (value: T) => boolean;

export interface Syntax {
  /** Whether blanks separate terms. */
  blanks: boolean;
  /** Whether quotes, `|` and `OR` are operators. */
  operators: boolean;
  /** Joins the terms between two `|` by OR instead of AND. */
  any: boolean;
}

/** Parses what a caller typed into a search. `term` makes the test for one term, and is told if that was quoted. */
export function parseTerms<T>(
  text: string,
  { blanks, operators, any }: Syntax,
  term: (text: string, isQuoted: boolean) => Matcher<T>,
): Matcher<T> {
  if (!operators) return term(text, true);
  const alternatives: Matcher<T>[][] = [[]];
  const parts = text.split('"');
  if (parts.length % 2 === 0) throw new IxError(CODES.SYNTAX_ERROR, `The search term ${text} has an open quote.`);
  const addUnquoted = (piece: string, index: number): void => {
    if (index > 0) alternatives.push([]);
    const joined = piece.trim().replace(/ ?\.\.\. ?/g, '...');
    for (const word of blanks ? joined.split(' ') : [joined]) if (word) alternatives.at(-1)?.push(term(word, false));
  };
  for (const [index, part] of parts.entries()) {
    if (index % 2 === 1) alternatives.at(-1)?.push(term(part, true));
    else part.split(/\||(?<=^| )OR(?= |$)/).forEach(addUnquoted);
  }
  const tests = alternatives.filter((terms) => terms.length > 0).map((terms) => join(terms, any));
  return join(tests, true);
}

export const join =
  <T>(tests: Matcher<T>[], any: boolean): Matcher<T> =>
  (value) =>
    any ? tests.some((test) => test(value)) : tests.every((test) => test(value));

/** `range` is a prefix such as 202603, or two prefixes joined by "...", of which one may be missing. */
export function inRange(text: string, range: string): boolean {
  const [from = '', to = from] = range.split('...');
  return text !== '' && text >= from && text.slice(0, to.length) <= to;
}
