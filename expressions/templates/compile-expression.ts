import Decimal from 'decimal.js';
import { ExpressionError } from '../errors';
import type { ReadLog } from '../reads';
import { HELPERS } from './helpers';
import { argumentFor, type Helper } from './helpers/helper';
import type { Expression, HelperCall, Path } from './nodes';
import { digitsOf, type Invocation, nameOf, positionOf, printInvocation } from './syntax';
import { isAbsent, LiteralWithPoint } from './values';

/** Where in a template the compiler is, and what it has found the template to use so far. */
export interface CompileState {
  /** Shared by all blocks. `Template` describes the members. */
  usage: { log: ReadLog; needs: Set<string>; usesGeocoder: boolean };
  lines: string[];
  /** How many of the enclosing blocks change `this`. */
  frames: number;
  aliases: string[];
}

/** Records the top-level field that a path may refer to. An optional field is added to `reads` but not to `needs`. */
function recordRead(path: Path, state: CompileState, optional = false): void {
  const [name, member] = path.parts;
  if (name === undefined || path.from === 'loop') return;
  if (path.from === 'nearest' && path.up === 0 && state.aliases.includes(name)) return;
  const startsAtTop = path.from === 'root' || path.up >= state.frames;
  if (startsAtTop || path.from === 'nearest') state.usage.log.add(name, member);
  if (startsAtTop && !optional) state.usage.needs.add(name);
}

export function hasArguments(node: Invocation): boolean {
  return node.params.length > 0 || node.hash !== undefined;
}

/** A name without arguments is a field, even if a helper has that name. */
export function compileTag(node: hbs.AST.MustacheStatement, state: CompileState): Expression {
  if (hasArguments(node)) return compileCall(node, state);
  if (HELPERS.get(nameOf(node))?.arity[0] !== 0) return compileName(node, state);
  const unlessField = fieldPath(nameOf(node));
  recordRead(unlessField, state, true);
  return { ...compileCall(node, state), unlessField };
}

export function compileName(node: Invocation, state: CompileState): Path {
  const path =
    node.path.type === 'PathExpression' ? toPath(node.path as hbs.AST.PathExpression) : fieldPath(nameOf(node));
  recordRead(path, state);
  return path;
}

export function compileArgument(node: hbs.AST.Expression, state: CompileState): Expression {
  if (node.type === 'SubExpression') return compileCall(node as hbs.AST.SubExpression, state);
  if (node.type === 'NumberLiteral') {
    const digits = digitsOf(node as hbs.AST.NumberLiteral, state.lines);
    return { kind: 'literal', value: digits.includes('.') ? new LiteralWithPoint(digits) : new Decimal(digits) };
  }
  if (node.type === 'StringLiteral') {
    // In handlebars.java, a doubled backslash stands for one, but only at the end of a text.
    return { kind: 'literal', value: (node as hbs.AST.StringLiteral).value.replace(/\\\\$/, '\\') };
  }
  if (node.type !== 'PathExpression') return { kind: 'literal', value: (node as { value?: unknown }).value };
  if (/[„“”‚‘’´]/.test(state.lines[node.loc.start.line - 1]?.[node.loc.start.column] ?? '')) {
    throw new ExpressionError(`Put a text in straight quotes (" or '), not in typographic ones`, positionOf(node));
  }
  const path = toPath(node as hbs.AST.PathExpression);
  recordRead(path, state);
  return path;
}

export function compileCall(node: Invocation, state: CompileState): HelperCall {
  const name = nameOf(node);
  const helper = HELPERS.get(name);
  if (!helper) throw new ExpressionError(describeUnknown(name), positionOf(node.path));
  checkArity(node, helper);
  checkParameters(node, helper);
  const args = node.params.map((param) => compileArgument(param, state));
  const options = new Map(node.hash?.pairs.map(({ key, value }) => [key, compileArgument(value, state)]));
  if (helper.usesGeocoder) state.usage.usesGeocoder = true;
  if (name === 'lookup') recordLookup(args, state);
  return { kind: 'call', helper, args, options, source: printInvocation(node) };
}

function fieldPath(name: string): Path {
  return { kind: 'path', from: 'nearest', up: 0, parts: [name] };
}

function toPath({ data, depth, parts, original }: hbs.AST.PathExpression): Path {
  if (data && parts[0] === 'root') return { kind: 'path', from: 'root', up: 0, parts: parts.slice(1) };
  const startsWithThis = parts.length === 0 || (/^(\.\.\/)*(this[./]|\.\/)/.test(original) && original !== parts[0]);
  return { kind: 'path', from: data ? 'loop' : startsWithThis ? 'this' : 'nearest', up: depth, parts };
}

/** `lookup this "name"` reads a field as `this.name` does. */
function recordLookup([container, key]: Expression[], state: CompileState): void {
  if (container?.kind !== 'path' || container.parts.length > 0 || key?.kind !== 'literal') return;
  recordRead({ ...container, parts: [String(key.value)] }, state);
}

function describeUnknown(name: string): string {
  if (['if', 'unless', 'each', 'with'].includes(name))
    return `${name} is a block: write {{#${name} ...}}...{{/${name}}}`;
  const similar = [...HELPERS.keys()].find((known) => known.toLowerCase() === name.toLowerCase());
  return `Unknown helper "${name}"${similar ? `: did you mean ${similar}?` : ''}`;
}

function checkArity(node: Invocation, { arity: [least, most] }: Helper): void {
  const given = node.params.length;
  if (given >= least && given <= most) return;
  const range = most === least ? least : most === Infinity ? `at least ${least}` : `${least} to ${most}`;
  const noun = (most === Infinity ? least : most) === 1 ? 'argument' : 'arguments';
  throw new ExpressionError(`${nameOf(node)} takes ${range} ${noun}, not ${given}`, positionOf(node.path));
}

function checkParameters(node: Invocation, helper: Helper): void {
  const options = new Map(node.hash?.pairs.map(({ key, value }) => [key, value]));
  for (const parameter of helper.parameters ?? []) {
    const given = argumentFor(parameter, node.params, options);
    if (!given && parameter.required) {
      throw new ExpressionError(`${nameOf(node)} needs a ${parameter.name}`, positionOf(node.path));
    }
    if (!given || !('value' in given) || isAbsent(given.value)) continue;
    try {
      parameter.read(given.value);
    } catch (error) {
      throw error instanceof ExpressionError ? new ExpressionError(error.reason, positionOf(given)) : error;
    }
  }
}
