import { type ConfigProblem, quoted } from '../problems';
import { simplify } from '../schema/values';
import type { Environment } from '../storage';
import type { Node, Place, ScalarNode } from '../syntax/nodes';

/** A checked value, with where it was written. */
export interface Setting<Value = string> extends Place {
  value: Value;
  key: string;
  node: ScalarNode;
  /** How a message names the value: never with anything from the environment. */
  shown: string;
  fromEnvironment: boolean;
}

const KEYS_WITH_INSERTION = ['insert', 'formula'];

/** Reads values with their environment variables filled in, and collects problems so that all are reported at once. */
export class Reader {
  constructor(
    readonly env: Environment,
    readonly problems: ConfigProblem[],
    private readonly prefix = '',
  ) {}

  /** A reader for one form, source, section or connection. Its messages start with that item's name. */
  forItem(kind: string, id: Setting | undefined): Reader {
    return new Reader(this.env, this.problems, id ? `${kind} ${id.shown}: ` : `${kind}: `);
  }

  report(severity: ConfigProblem['severity'], { file, line }: { file: string; line?: number }, message: string): void {
    this.problems.push({ severity, file, line, message: this.prefix + message });
  }

  error(place: Place, message: string): void {
    this.report('error', place, message);
  }

  warn(place: Place, message: string): void {
    this.report('warning', place, message);
  }

  reportAll(problems: ConfigProblem[]): void {
    for (const problem of problems) this.report(problem.severity, problem, problem.message);
  }

  /** Reports an entry as skipped. A second id in it is still an error: the next entry lacks its dash. */
  skip(node: Node, reason: string): void {
    this.report('notice', node, `Skipped, because ${reason}.`);
    if (node.kind === 'mapping')
      this.reportAll(node.duplicates.filter(({ key }) => key === 'id' || key === 'name').map(({ problem }) => problem));
  }

  /** The text with its variables filled in, or `undefined` if one of them is not set. */
  interpolate(node: ScalarNode, key: string): Setting | undefined {
    const { text, unset, fromEnvironment } = substitute(node.text, this.env);
    for (const name of unset) {
      const place = { file: node.file, line: node.lineAt(node.text.indexOf(`\${${name}}`)) };
      const remedy = `Set it, or give a default as in \${${name}:default}.`;
      this.error(place, `${key} needs the environment variable ${name}, which is not set. ${remedy}`);
    }
    if (/\$\{[A-Z_][A-Z\d_]*:-[^\d]/.test(node.text)) {
      this.warn(node, `The "-" in \${NAME:-default} is a part of the default. Write \${NAME:default}.`);
    }
    if (!KEYS_WITH_INSERTION.includes(key) && /(?<!\$)\$\{(?![A-Z_][A-Z\d_]*[:}])[\w.-]+[:}[]/.test(node.text)) {
      const remedy = 'Write an environment variable as ${UPPER_CASE}. Only "insert" reads ${payload.NAME}.';
      this.warn(node, `The \${...} in ${key} stays as it is written. ${remedy}`);
    }
    return unset.length > 0 ? undefined : toSetting(node, key, text, fromEnvironment);
  }

  isEmpty(node: ScalarNode): boolean {
    const { text, unset } = substitute(node.text, this.env);
    return unset.length === 0 && text.trim() === '';
  }

  /** Reads one key of a mapping without reporting problems, so that the caller can decide whether to skip it. */
  peek(node: Node | undefined, key: string): Setting | undefined {
    const child = childOf(node, key);
    if (child?.kind !== 'scalar' || child.syntaxError) return undefined;
    const { text, unset, fromEnvironment } = substitute(child.text, this.env);
    return unset.length > 0 || text.trim() === '' ? undefined : toSetting(child, key, text.trim(), fromEnvironment);
  }
}

export function childOf(node: Node | undefined, key: string): Node | undefined {
  if (node?.kind !== 'mapping') return undefined;
  return (node.entries.get(key) ?? [...node.entries.values()].find((entry) => simplify(entry.key) === simplify(key)))
    ?.node;
}

/** Ignores punctuation around `ELO`, so that a stray comma or full stop does not get a form skipped. */
export function isOtherType(type: Setting | undefined): type is Setting {
  return type !== undefined && !/^\W*ELO\W*$/i.test(type.value);
}

function toSetting(node: ScalarNode, key: string, value: string, fromEnvironment: boolean): Setting {
  const shown = quoted(node.text.trim().replace(/(\$\{[A-Z\d_]+):.*\}/s, '$1}'));
  return { file: node.file, line: node.line, value, key, node, shown, fromEnvironment };
}

interface Substitution {
  text: string;
  /** The variables that have neither a value nor a default. */
  unset: string[];
  /** Whether the text holds a value from the environment, which no message may repeat. */
  fromEnvironment: boolean;
}

/** Fills in `${NAME}` and `${NAME:default}`. `$${NAME}` is that text itself. Inserted values are not scanned again. */
function substitute(written: string, env: Environment): Substitution {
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
