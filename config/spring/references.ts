import type { Environment } from '../storage';
import { isNull, type Node, type ScalarNode } from '../syntax/nodes';
import { canonical, highest, isWhole, PropertyTree, partsOf, splitKey } from './keys';

export interface Substitution {
  text: string;
  /** The references that could not be filled in. Each stays in `text` as it was written. */
  failures: Failure[];
  /** Whether the text holds the value of a variable or a property, which no message may repeat. */
  fromEnvironment: boolean;
}

export interface Failure {
  reason: 'unset' | 'circle' | 'not-single' | 'unreadable' | 'too-large';
  /** As it was written, so without the values of references within it. */
  name: string;
  /** Where the reference stands, which may be in the value of another property. */
  node: ScalarNode;
  offset: number;
}

/**
 * In an `expression`, `${payload.x}` belongs to variable insertion. In `prose`, `${user}` is not the variable USER.
 * A `password` has more in it than one reference, so what looks like one may be there by chance.
 */
export type TextKind = 'setting' | 'expression' | 'prose' | 'password';

export const VARIABLE_NAME = /^[A-Z_][A-Z\d_]*$/;
export const INSERTION = /^(payload|meta|sharedStore|deploy)($|[.[])/;
const PROPERTY_NAME = /^[\p{L}_][\p{L}\p{N}_.[\]-]*$/u;

/** A few properties that refer to each other can stand for gigabytes. */
export const MAX_INSERTED_LENGTH = 200_000;
const MAX_DEPTH = 50;

/** Fills in `${name}` and `${name:default}` from the environment, or else from the documents' own properties. */
export class References {
  /** The canonical top-level keys that references have read. */
  readonly usedKeys = new Set<string>();
  /** Every value that was filled in. */
  readonly inserted = new Set<string>();
  private readonly tree: PropertyTree;
  private readonly done = new Map<ScalarNode, Partial<Record<TextKind, Substitution>>>();
  private readonly open: ScalarNode[] = [];

  constructor(
    readonly env: Environment,
    documents: Node[] = [],
  ) {
    this.tree = new PropertyTree(partsOf(documents));
  }

  substitute(node: ScalarNode, kind: TextKind = 'setting'): Substitution {
    if (node.literal || !node.text.includes('${')) return { text: node.text, failures: [], fromEnvironment: false };
    let result = this.done.get(node)?.[kind];
    if (!result) {
      this.open.push(node);
      result = this.scan(node, 0, node.text.length, kind, 0);
      this.open.pop();
      this.done.set(node, { ...this.done.get(node), [kind]: result });
    }
    return result;
  }

  /** What the last document that has this property says. An upper-case name must be spelled exactly so. */
  property(name: string): Node | undefined {
    const last = splitKey(name).at(-1);
    const all = (this.tree.find(name)?.parts ?? []).filter(({ key }) => key === last || !VARIABLE_NAME.test(name));
    const values = highest(all.filter((part) => isWhole(part, 'scalar')));
    const part = values.findLast(({ key }) => key === last) ?? values.at(-1);
    if (all.length > 0) this.usedKeys.add(canonical(splitKey(name)[0] ?? ''));
    return part?.node ?? (all[0] && { kind: 'list', file: all[0].file, line: all[0].line, items: [] });
  }

  private scan(node: ScalarNode, from: number, to: number, kind: TextKind, depth: number): Substitution {
    const result: Substitution = { text: '', failures: [], fromEnvironment: false };
    const written = node.text;
    let done = from;
    for (let at = written.indexOf('${', from); at >= 0 && at < to; at = written.indexOf('${', Math.max(at + 2, done))) {
      const { colon, end } = delimit(written, at, to);
      if (end < 0) break;
      const name = written.slice(at + 2, colon);
      if (!PROPERTY_NAME.test(name.replace(/\$\{.*\}/s, 'x')) || (kind === 'expression' && INSERTION.test(name)))
        continue;
      const isEscaped = at > done && hasEscape(written, at, name);
      const isText = mayBeText(name, kind) && this.variable(name, kind) === undefined && !this.property(name);
      // What is text anyway needs no escape, so the sign before it is text too.
      if (isText && isEscaped) continue;
      result.text += written.slice(done, isEscaped ? at - 1 : at);
      done = end + 1;
      if (isEscaped) {
        result.text += written.slice(at, done);
        continue;
      }
      const inner = (start: number, stop: number): Substitution => this.scan(node, start, stop, kind, depth + 1);
      const fail = (reason: Failure['reason']): Substitution => ({
        text: written.slice(at, end + 1),
        failures: [{ reason, name, node, offset: at }],
        fromEnvironment: false,
      });
      let value: Substitution;
      if (depth + this.open.length > MAX_DEPTH) value = fail('too-large');
      else {
        const filled = inner(at + 2, colon);
        const found = filled.failures.length > 0 ? undefined : this.valueOf(filled.text, kind);
        if (filled.failures.length > 0) value = { ...fail('unset'), failures: filled.failures };
        else if (typeof found === 'string') value = fail(found);
        else value = found ?? (colon < end && !(isText && kind === 'password') ? inner(colon + 1, end) : fail('unset'));
      }
      if (this.open.length > 1 && result.text.length + value.text.length > MAX_INSERTED_LENGTH)
        return fail('too-large');
      result.text += value.text;
      result.failures = [...new Set([...result.failures, ...value.failures])].slice(0, 20);
      result.fromEnvironment ||= value.fromEnvironment;
    }
    result.text += written.slice(done, to);
    return result;
  }

  private variable(name: string, kind: TextKind): string | undefined {
    const names = (kind === 'prose' || kind === 'password') && !/[._-]/.test(name) ? [name] : variablesFor(name);
    return names.map((one) => this.env[one]).find((text) => typeof text === 'string');
  }

  /** A variable's value is never scanned again, so it can hold any character. A property's value is. */
  private valueOf(name: string, kind: TextKind): Substitution | Failure['reason'] | undefined {
    const variable = this.variable(name, kind);
    let value: Substitution = { text: variable ?? '', failures: [], fromEnvironment: true };
    if (variable === undefined) {
      const node = this.property(name);
      if (!node) return undefined;
      if (node.kind !== 'scalar') return 'not-single';
      if (node.syntaxError) return 'unreadable';
      // In `HOST: ${HOST:localhost}` the reference means the variable.
      if (this.open.includes(node)) return VARIABLE_NAME.test(name) && this.open.at(-1) === node ? undefined : 'circle';
      if (!isNull(node)) value = { ...this.substitute(node, kind), fromEnvironment: true };
    }
    this.inserted.add(value.text);
    return value;
  }
}

/** Whether `${name}` stays as it is written if nothing has that name. */
export function mayBeText(name: string, kind: TextKind): boolean {
  return !VARIABLE_NAME.test(name) && (kind === 'prose' || (kind !== 'setting' && !name.includes('.')));
}

/** A backslash is a part of a Windows path or user name if it follows a name, a drive or a backslash, or precedes a variable. */
function hasEscape(text: string, at: number, name: string): boolean {
  if (text[at - 1] !== '\\') return text[at - 1] === '$';
  return !VARIABLE_NAME.test(name) && !/[\p{L}\p{N}_.:$)}\\-]/u.test(text[at - 2] ?? '');
}

/** `archive.root-folder` is also ARCHIVE_ROOTFOLDER and ARCHIVE_ROOT_FOLDER. */
function variablesFor(name: string): string[] {
  const upper = name.toUpperCase().replace(/[.[]/g, '_').replaceAll(']', '');
  return [name, upper.replaceAll('-', ''), upper.replaceAll('-', '_')];
}

/** Where a reference's name and the reference end. A default may hold a template, so braces are counted. */
function delimit(text: string, start: number, limit: number): { colon: number; end: number } {
  let [depth, colon] = [1, -1];
  for (let at = start + 2; at < limit; at++) {
    if (text[at] === '{') depth++;
    else if (text[at] === ':' && depth === 1 && colon < 0) colon = at;
    else if (text[at] === '}' && --depth === 0) return { colon: colon < 0 ? at : colon, end: at };
  }
  return { colon, end: -1 };
}
