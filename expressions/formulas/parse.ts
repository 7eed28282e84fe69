import type { Reference } from '../insertion';
import { EXPRESSION_LIMITS } from '../limits';
import { parsePlainNumber } from '../numbers';
import { ReadLog } from '../reads';
import { errorAtOffset, quote } from '../values';
import { type FormulaFunction, FUNCTIONS, findFunction } from './functions';
import { type Operator, PRECEDENCE } from './operators';
import { readToken, type Token } from './tokens';

/** Runs of operators, lookups and `else if` are lists, so the tree is no deeper than the formula is nested. */
export type FormulaNode = { start: number } & (
  | { kind: 'literal'; value: unknown }
  | { kind: 'field'; name: string }
  | { kind: 'reference'; reference: Reference }
  | { kind: 'lookup'; target: FormulaNode; keys: FormulaNode[] }
  | { kind: 'sign'; isNegative: boolean; operand: FormulaNode }
  | { kind: 'chain'; first: FormulaNode; links: Link[] }
  | { kind: 'call'; callee: FormulaFunction; args: FormulaNode[] }
  | { kind: 'branch'; cases: { condition: FormulaNode; result: FormulaNode }[]; otherwise: FormulaNode }
);

interface Link {
  operator: Operator;
  operand: FormulaNode;
  start: number;
}

interface Parser {
  readonly source: string;
  readonly reads: ReadLog;
  token: Token;
  depth: number;
}

const CONSTANTS = new Map<string, unknown>(Object.entries({ undefined, null: null, true: true, false: false }));
const KEYWORDS = new Set(['if', 'then', 'else', 'and', 'or']);

export function parseFormula(source: string): { tree: FormulaNode; reads: ReadLog } {
  const reads = new ReadLog();
  const parser: Parser = { source, reads, token: readToken(source, 0, reads), depth: 0 };
  const tree = parseLevel(parser, 0);
  if (parser.token.kind !== 'end') throw unexpected(parser, 'an operator or the end of the formula');
  return { tree, reads };
}

function parseNested(parser: Parser): FormulaNode {
  if (++parser.depth > EXPRESSION_LIMITS.depth) {
    const reason = `The formula is nested more than ${EXPRESSION_LIMITS.depth} deep`;
    throw errorAtOffset(parser.source, parser.token.start, reason);
  }
  const node = parseLevel(parser, 0);
  parser.depth--;
  return node;
}

function parseLevel(parser: Parser, index: number): FormulaNode {
  const level = PRECEDENCE[index];
  if (!level) return parseSigned(parser);
  const first = parseLevel(parser, index + 1);
  const links: Link[] = [];
  for (;;) {
    const operator = level.operators.get(spelling(parser.token));
    if (!operator) return links.length > 0 ? { kind: 'chain', first, links, start: first.start } : first;
    const { start } = advance(parser);
    if (!level.chains && links.length > 0) throw errorAtOffset(parser.source, start, 'Join two comparisons with "and"');
    links.push({ operator, operand: parseLevel(parser, index + 1), start });
  }
}

function parseSigned(parser: Parser): FormulaNode {
  const { start } = parser.token;
  let isNegative = false;
  while (['-', '+'].includes(spelling(parser.token))) isNegative = isNegative !== (advance(parser).text === '-');
  const isSigned = parser.token.start > start;
  const operand = parseLookups(parser);
  return isSigned ? { kind: 'sign', isNegative, operand, start } : operand;
}

function parseLookups(parser: Parser): FormulaNode {
  const target = parseValue(parser);
  const keys: FormulaNode[] = [];
  for (;;) {
    if (accept(parser, '.')) {
      keys.push(...parseMember(parser));
    } else if (accept(parser, '[')) {
      keys.push(parseNested(parser));
      expect(parser, ']');
    } else {
      if (target.kind === 'field') parser.reads.add(target.name, fixedName(keys[0]));
      return keys.length > 0 ? { kind: 'lookup', target, keys, start: target.start } : target;
    }
  }
}

export function fixedName(key: FormulaNode | undefined): string | undefined {
  return key?.kind === 'literal' && typeof key.value === 'string' ? key.value : undefined;
}

/** In `rows.0.1` the two indexes arrive as the one number `0.1`. */
function parseMember(parser: Parser): FormulaNode[] {
  if (parser.token.kind !== 'word' && parser.token.kind !== 'number') throw unexpected(parser, 'a name');
  const { text, start } = advance(parser);
  return text.split('.').map((value) => ({ kind: 'literal', value, start }));
}

function parseValue(parser: Parser): FormulaNode {
  const { token } = parser;
  const { start } = token;
  if (accept(parser, 'if')) return parseBranch(parser, start);
  if (accept(parser, '(')) {
    const inner = parseNested(parser);
    expect(parser, ')');
    return inner;
  }
  const word = spelling(token);
  if (token.kind === 'symbol' || token.kind === 'end' || KEYWORDS.has(word)) throw unexpected(parser, 'a value');
  advance(parser);
  if (token.kind === 'reference') return { kind: 'reference', reference: token.reference, start };
  if (token.kind === 'string') return { kind: 'literal', value: token.text, start };
  if (token.kind === 'number') {
    const value = parsePlainNumber(token.text);
    if (!value) throw errorAtOffset(parser.source, start, 'A number is too large');
    return { kind: 'literal', value, start };
  }
  if (CONSTANTS.has(word)) return { kind: 'literal', value: CONSTANTS.get(word), start };
  if (accept(parser, '(')) return parseCall(parser, token);
  return { kind: 'field', name: token.text, start };
}

function parseBranch(parser: Parser, start: number): FormulaNode {
  const cases: { condition: FormulaNode; result: FormulaNode }[] = [];
  do {
    const condition = parseNested(parser);
    expect(parser, 'then');
    cases.push({ condition, result: parseNested(parser) });
    expect(parser, 'else');
  } while (accept(parser, 'if'));
  return { kind: 'branch', cases, otherwise: parseNested(parser), start };
}

function parseCall(parser: Parser, { text, start }: Token): FormulaNode {
  const callee = findFunction(text);
  if (!callee) {
    const known = FUNCTIONS.map(({ name }) => name).join(', ');
    throw errorAtOffset(parser.source, start, `Unknown function ${quote(text)}: use one of ${known}`);
  }
  const args: FormulaNode[] = [];
  if (!accept(parser, ')')) {
    do args.push(parseNested(parser));
    while (accept(parser, ','));
    expect(parser, ')');
  }
  const [least, most] = callee.arity;
  if (args.length < least || args.length > most) {
    const wanted = least === most ? `${least}` : `${least} or ${Number.isFinite(most) ? most : 'more'}`;
    const noun = most === 1 ? 'argument' : 'arguments';
    throw errorAtOffset(parser.source, start, `${callee.name} takes ${wanted} ${noun}, not ${args.length}`);
  }
  return { kind: 'call', callee, args, start };
}

/** The text to compare with keywords and symbols. It is empty for a string, whose content is never a keyword. */
function spelling(token: Token): string {
  return token.kind === 'word' || token.kind === 'symbol' ? token.text.toLowerCase() : '';
}

function advance(parser: Parser): Token {
  const { token } = parser;
  parser.token = readToken(parser.source, token.end, parser.reads);
  return token;
}

function accept(parser: Parser, wanted: string): boolean {
  if (spelling(parser.token) !== wanted) return false;
  advance(parser);
  return true;
}

function expect(parser: Parser, wanted: string): void {
  if (!accept(parser, wanted)) throw unexpected(parser, `"${wanted}"`);
}

function unexpected({ source, token }: Parser, wanted: string): Error {
  const found = token.kind === 'end' ? 'the formula ends' : `found ${quote(token.text)}`;
  return errorAtOffset(source, token.start, `Expected ${wanted}, but ${found}`);
}
