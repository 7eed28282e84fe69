import type { ConfigProblem } from '../problems';
import { quoted } from '../problems';
import { simplify } from '../schema/values';
import type { Environment } from '../storage';
import { substitute } from '../syntax/environment';
import type { Node, Place, Scalar } from '../syntax/nodes';

/** A checked value, with where it was written. */
export interface Setting<Value = string> extends Place {
  value: Value;
  key: string;
  node: Scalar;
  /** How a message names the value: never with anything from the environment. */
  shown: string;
  fromEnvironment: boolean;
}

const READ_INSERTIONS = ['insert', 'formula'];

/** Collects the problems of one part of the configuration, so that all of them are reported at once. */
export class Scope {
  constructor(
    readonly env: Environment,
    readonly problems: ConfigProblem[],
    private readonly prefix = '',
  ) {}

  /** The scope of a form, source, section or connection, whose messages start with its name. */
  of(kind: string, id: Setting | undefined): Scope {
    return new Scope(this.env, this.problems, id ? `${kind} ${id.shown}: ` : `${kind}: `);
  }

  report(severity: ConfigProblem['severity'], { file, line }: { file: string; line?: number }, message: string): void {
    this.problems.push({ severity, file, line, message: this.prefix + message });
  }

  adopt(problems: ConfigProblem[]): void {
    for (const problem of problems) this.report(problem.severity, problem, problem.message);
  }

  /** Nothing in a skipped entry is an error, except a second id: that is the next entry, which lost its dash. */
  skip(node: Node, reason: string): void {
    this.report('notice', node, `Skipped, because ${reason}.`);
    if (node.kind === 'mapping')
      this.adopt(node.repeats.filter(({ key }) => key === 'id' || key === 'name').map(({ problem }) => problem));
  }

  /** The text with its variables filled in, or nothing if one of them is not set. */
  fill(node: Scalar, key: string): Setting | undefined {
    const { text, unset, fromEnvironment } = substitute(node.text, this.env);
    for (const name of unset) {
      const place = { file: node.file, line: node.lineAt(node.text.indexOf(`\${${name}}`)) };
      const remedy = `Set it, or give a default as in \${${name}:default}.`;
      this.report('error', place, `${key} needs the environment variable ${name}, which is not set. ${remedy}`);
    }
    if (/\$\{[A-Z_][A-Z\d_]*:-[^\d]/.test(node.text)) {
      this.report('warning', node, `The "-" in \${NAME:-default} is a part of the default. Write \${NAME:default}.`);
    }
    if (!READ_INSERTIONS.includes(key) && /(?<!\$)\$\{(?![A-Z_][A-Z\d_]*[:}])[\w.-]+[:}[]/.test(node.text)) {
      const remedy = 'Write an environment variable as ${UPPER_CASE}. Only "insert" reads ${payload.NAME}.';
      this.report('warning', node, `The \${...} in ${key} stays as it is written. ${remedy}`);
    }
    return unset.length > 0 ? undefined : toSetting(node, key, text, fromEnvironment);
  }

  isEmpty(node: Scalar): boolean {
    const { text, unset } = substitute(node.text, this.env);
    return unset.length === 0 && text.trim() === '';
  }

  /** A look at one key of a mapping that reports nothing, to decide whether the mapping is skipped. */
  peek(node: Node | undefined, key: string): Setting | undefined {
    const child = childOf(node, key);
    if (child?.kind !== 'scalar' || child.flaw) return undefined;
    const { text, unset, fromEnvironment } = substitute(child.text, this.env);
    return unset.length > 0 || text.trim() === '' ? undefined : toSetting(child, key, text.trim(), fromEnvironment);
  }
}

export function childOf(node: Node | undefined, key: string): Node | undefined {
  if (node?.kind !== 'mapping') return undefined;
  return (node.entries.get(key) ?? [...node.entries.values()].find((entry) => simplify(entry.key) === simplify(key)))
    ?.node;
}

/** A stray comma or full stop must not make a form vanish. */
export function isOtherType(type: Setting | undefined): type is Setting {
  return type !== undefined && !/^\W*ELO\W*$/i.test(type.value);
}

function toSetting(node: Scalar, key: string, value: string, fromEnvironment: boolean): Setting {
  const shown = quoted(node.text.trim().replace(/(\$\{[A-Z\d_]+):.*\}/s, '$1}'));
  return { file: node.file, line: node.line, value, key, node, shown, fromEnvironment };
}
