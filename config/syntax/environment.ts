import type { Environment } from '../storage';

export interface Substitution {
  text: string;
  /** The variables that have neither a value nor a default. */
  unset: string[];
  /** Whether the text holds a value from the environment, which no message may repeat. */
  fromEnvironment: boolean;
}

/** Fills in `${NAME}` and `${NAME:default}`. `$${NAME}` is that text itself. Inserted values are not scanned again. */
export function substitute(written: string, env: Environment): Substitution {
  const result: Substitution = { text: '', unset: [], fromEnvironment: false };
  const opening = /(\$?)\$\{([A-Z_][A-Z\d_]*)(?=[:}])/g;
  let done = 0;
  for (let match = opening.exec(written); match; match = opening.exec(written)) {
    const [, escaped, name = ''] = match;
    const end = closingBrace(written, opening.lastIndex);
    if (end < 0) break;
    result.text += written.slice(done, match.index);
    const value = env[name];
    if (escaped) result.text += written.slice(match.index + 1, end + 1);
    else if (value !== undefined) {
      result.text += value;
      result.fromEnvironment = true;
    } else if (end === opening.lastIndex) result.unset.push(name);
    else {
      const fallback = substitute(written.slice(opening.lastIndex + 1, end), env);
      result.text += fallback.text;
      result.unset.push(...fallback.unset);
      result.fromEnvironment ||= fallback.fromEnvironment;
    }
    done = end + 1;
    opening.lastIndex = done;
  }
  result.text += written.slice(done);
  return result;
}

/** A default may hold a template or another variable, so braces are counted. */
function closingBrace(text: string, from: number): number {
  let depth = 1;
  for (let at = from; at < text.length; at++) {
    if (text[at] === '{') depth++;
    else if (text[at] === '}' && --depth === 0) return at;
  }
  return -1;
}
