import type { Finding } from '../contract/report';
import { quote } from '../expressions/values';
import { fieldProblem } from './field-values';
import type { DialogField } from './form';
import { findMismatches, type Match } from './match-patterns';

const PLACEHOLDERS = new Map(Object.entries({ 9: '\\d', '#': '\\d', a: '\\p{L}', '*': '[\\p{L}\\d]' }));
const REGEX_SYNTAX = /[\\^$[{|?]|\.[*+]/;

/** JavaScript's `/.../i`, and Java's `(?i)...`. A bare slash inside marks a path instead, unless the pattern is anchored. */
const LITERAL = /^\/(?<source>\^.*|(?:\\.|\[(?:\\.|[^\\\]])*\]|[^/\\[])+)\/(?<flags>[dgimsuy]*)$/s;
const INLINE_FLAGS = /^\(\?(?<flags>[imsu]+)\)(?<source>.*)$/s;

/** A mask is a regular expression for the whole value, or a row of placeholders such as `99-aaa`. May throw. */
export function compileInputMask(mask: string, isRegex = false): RegExp {
  if (!isRegex && !REGEX_SYNTAX.test(mask)) {
    const pattern = [...mask].map((character) => PLACEHOLDERS.get(character) ?? character.replace(/[.+()\]}]/, '\\$&'));
    return new RegExp(`^${pattern.join('')}$`, 'u');
  }
  const { source = mask, flags = '' } = (LITERAL.exec(mask) ?? INLINE_FLAGS.exec(mask))?.groups ?? {};
  const isUnicode = flags.includes('u') || /\\[pu]\{/i.test(source);
  // With the flag m, ^ and $ would be content with one line of the value.
  const whole = String.raw`(?<!\s|\S)(?:${isUnicode ? forUnicodeMode(source) : source})(?!\s|\S)`;
  return new RegExp(whole, flags.replace(/[dguy]/g, '') + (isUnicode ? 'u' : ''));
}

/** An escape with its braces, a character class, a quantifier, or a bracket that is none of these. */
const TOKEN = /\\[pPu]\{[^}]*\}|\\.|\[(?:\\.|[^\\\]])*\]|\{\d+(?:,\d*)?\}|[{}\]]/gsu;
const IN_CLASS = /(?<before>-)?(?<set>\\[dDsSwW]|\\[pP]\{[^}]*\})(?<after>-)?|\\./gsu;

/** `\p` needs Unicode mode, which refuses what is harmless elsewhere: `\-`, `[\w-.]` and a lone brace. */
function forUnicodeMode(source: string): string {
  const respell = (token: string): string =>
    /^\\[^a-z\d]$/iu.test(token) ? `\\u{${token.codePointAt(1)?.toString(16)}}` : token;
  return source.replace(TOKEN, (token) => {
    if (token.length === 1) return `\\${token}`;
    if (!token.startsWith('[')) return respell(token);
    return token.replace(IN_CLASS, (part, before, set, after) =>
      set ? `${before ? '\\-' : ''}${set}${after ? '\\-' : ''}` : respell(part),
    );
  });
}

/** Checks all of a submission's masks within one time budget. The fields after the one that used it up go unchecked. */
export async function checkInputMasks(typed: [DialogField, string[]][]): Promise<Map<DialogField, Finding>> {
  const problems = new Map<DialogField, Finding>();
  const report = (field: DialogField, fault: string): unknown =>
    problems.set(field, fieldProblem('input-mask', field.name, fault));

  const matches = typed.flatMap(([field, texts]): (Match & { field: DialogField })[] => {
    if (!field.inputMask || texts.length === 0) return [];
    try {
      const pattern = compileInputMask(field.inputMask, field.inputMaskType === 'regex');
      // A browser checks a text area with LF, and then sends CRLF.
      const asChecked = pattern.source.includes('\\r') ? texts : texts.map((text) => text.replaceAll('\r\n', '\n'));
      return [{ field, pattern, texts: asChecked }];
    } catch {
      report(
        field,
        `cannot be checked, because its format ${quote(field.inputMask)} is not a valid regular expression`,
      );
      return [];
    }
  });
  const mismatches = await findMismatches(matches.map(({ pattern, texts }) => ({ pattern, texts })));
  for (const [index, { field, texts }] of matches.entries()) {
    const format = quote(field.inputMask);
    const position = mismatches[index];
    if (position === undefined) {
      report(field, `cannot be checked, because its format ${format} takes too long to match`);
      break;
    }
    if (position >= 0) report(field, `holds ${quote(texts[position])}, which does not fit the format ${format}`);
  }
  return problems;
}
