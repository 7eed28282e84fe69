import { type ConfigProblem, quoted } from '../problems';
import { simplify } from '../schema/values';
import type { References, Substitution, TextKind } from '../spring/references';
import type { Environment } from '../storage';
import type { Node, Place, ScalarNode } from '../syntax/nodes';
import { describeFailure, kindOf, mayStay, withoutDefaults } from './references';

/** A checked value, with where it was written. */
export interface Setting<Value = string> extends Place {
  value: Value;
  key: string;
  node: ScalarNode;
  /** How a message names the value: never with what a reference has filled in. */
  shown: string;
  /** Whether it holds the value of a variable or a property, either of which may be a secret. */
  fromEnvironment: boolean;
}

/** Reads values with their references filled in, and collects problems so that all are reported at once. */
export class Reader {
  constructor(
    readonly references: References,
    readonly problems: ConfigProblem[],
    private readonly prefix = '',
    private readonly kind: TextKind = 'setting',
  ) {}

  get env(): Environment {
    return this.references.env;
  }

  /** A reader for one form, source, section or connection. Its messages start with that item's name. */
  forItem(kind: string, id: Setting | undefined): Reader {
    return new Reader(this.references, this.problems, id ? `${kind} ${id.shown}: ` : `${kind}: `);
  }

  /** A reader for a dialog, whose texts may hold a `${...}` that is meant for the application that shows them. */
  forDialog(): Reader {
    return new Reader(this.references, this.problems, this.prefix, 'prose');
  }

  /** A reader whose problems the caller reports, or does not. */
  collecting(problems: ConfigProblem[] = []): Reader {
    return new Reader(this.references, problems, '', this.kind);
  }

  /** Whether the text may have come from a variable or a property, so that no message may repeat it. */
  isInserted(text: string): boolean {
    return this.references.inserted.has(text);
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

  /** The text with its references filled in, or `undefined` if one of them cannot be. */
  interpolate(node: ScalarNode, key: string): Setting | undefined {
    const { text, failures, fromEnvironment, kind, isUsable } = this.substitute(node, key);
    this.reportAll(failures.flatMap((failure) => describeFailure(failure, key, kind) ?? []));
    if (!node.literal && /\$\{[A-Za-z_][\w.-]*:-[^\d]/.test(node.text)) {
      this.warn(node, `The "-" in \${NAME:-default} is a part of the default. Write \${NAME:default}.`);
    }
    return isUsable ? toSetting(node, key, text, fromEnvironment) : undefined;
  }

  isEmpty(node: ScalarNode): boolean {
    const { text, failures } = this.references.substitute(node, this.kind);
    return failures.length === 0 && text.trim() === '';
  }

  /** Reads one key of a mapping without reporting problems, so that the caller can decide whether to skip it. */
  peek(node: Node | undefined, key: string): Setting | undefined {
    const child = childOf(node, key);
    if (child?.kind !== 'scalar' || child.syntaxError) return undefined;
    const { text, fromEnvironment, isUsable } = this.substitute(child, key);
    return !isUsable || text.trim() === '' ? undefined : toSetting(child, key, text.trim(), fromEnvironment);
  }

  private substitute(node: ScalarNode, key: string): Substitution & { kind: TextKind; isUsable: boolean } {
    const kind = kindOf(key, node.text, this.kind);
    const result = this.references.substitute(node, kind);
    return { ...result, kind, isUsable: result.failures.every((failure) => mayStay(failure, key, kind)) };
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

function toSetting(node: ScalarNode, key: string, value: string, inserted: boolean): Setting {
  const shown = quoted(node.literal || node.text.length > 1000 ? '' : withoutDefaults(node.text.trim()));
  return {
    file: node.file,
    line: node.line,
    value,
    key,
    node,
    shown,
    fromEnvironment: inserted || node.literal === true,
  };
}
