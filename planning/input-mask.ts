import { createContext, Script } from 'node:vm';

const PLACEHOLDERS = new Map(Object.entries({ 9: '\\d', '#': '\\d', a: '\\p{L}', '*': '[\\p{L}\\d]' }));
const REGEX_SYNTAX = /[\\^$[{|?]|\.[*+]/;
const MATCH_TIMEOUT_MS = 1_000;

/** A mask is a regular expression for the whole value, or a row of placeholders such as `99-aaa`. May throw. */
export function compileInputMask(mask: string): RegExp {
  if (REGEX_SYNTAX.test(mask)) {
    // Unicode mode refuses needless escapes such as \-, so it is on only where \p needs it.
    return new RegExp(`^(?:${mask})$`, /\\p\{/i.test(mask) ? 'u' : '');
  }
  const pattern = [...mask].map((character) => PLACEHOLDERS.get(character) ?? character.replace(/[.+()\]}]/, '\\$&'));
  return new RegExp(`^${pattern.join('')}$`, 'u');
}

const match = new Script('texts.find((text) => !pattern.test(text))');
const matchContext = createContext();

/**
 * The first text that does not fit. A pattern can backtrack for hours on a user's text, and only `vm` can
 * interrupt it. This throws when it does so, and for a mask that does not compile.
 */
export function findMismatch(mask: string, texts: string[]): string | undefined {
  Object.assign(matchContext, { pattern: compileInputMask(mask), texts });
  return match.runInContext(matchContext, { timeout: MATCH_TIMEOUT_MS });
}
