import type { Finding } from '../contract/report';
import { quote } from '../expressions/values';
import { fieldProblem } from './field-values';
import type { DialogField } from './form';
import { findMismatches, type Match } from './match-patterns';

const PLACEHOLDERS = new Map(Object.entries({ 9: '\\d', '#': '\\d', a: '\\p{L}', '*': '[\\p{L}\\d]' }));
const REGEX_SYNTAX = /[\\^$[{|?]|\.[*+]/;

/** A mask is a regular expression for the whole value, or a row of placeholders such as `99-aaa`. May throw. */
export function compileInputMask(mask: string): RegExp {
  if (REGEX_SYNTAX.test(mask)) {
    // Unicode mode refuses needless escapes such as \-, so it is on only where \p needs it.
    return new RegExp(`^(?:${mask})$`, /\\p\{/i.test(mask) ? 'u' : '');
  }
  const pattern = [...mask].map((character) => PLACEHOLDERS.get(character) ?? character.replace(/[.+()\]}]/, '\\$&'));
  return new RegExp(`^${pattern.join('')}$`, 'u');
}

/** Checks all of a submission's masks within one time budget. The fields after the one that used it up go unchecked. */
export async function checkInputMasks(typed: [DialogField, string[]][]): Promise<Map<DialogField, Finding>> {
  const problems = new Map<DialogField, Finding>();
  const report = (field: DialogField, fault: string): unknown =>
    problems.set(field, fieldProblem('input-mask', field.name, fault));

  const matches = typed.flatMap(([field, texts]): (Match & { field: DialogField })[] => {
    if (!field.inputMask || texts.length === 0) return [];
    try {
      return [{ field, pattern: compileInputMask(field.inputMask), texts }];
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
