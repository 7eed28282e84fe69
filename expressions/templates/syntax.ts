// package.json pins handlebars to an exact version, because this file relies on what any release may change:
// the private lexer of its parser, the names of its tokens and the wording of its errors.
import Handlebars from 'handlebars';
import { ExpressionError, type Position, positionAt } from '../errors';
import { TEMPLATE_LIMITS } from './limits';

/** The part of handlebars' generated parser that its type declarations leave out. */
interface Parser {
  terminals_: Record<number, string>;
  lexer: {
    setInput(source: string): void;
    lex(): number;
    match: string;
    yylloc: { first_line: number; first_column: number };
  };
}

const { lexer, terminals_: tokenNames } = (Handlebars as unknown as { Parser: Parser }).Parser;

/** Leaves white space alone: handlebars.js would drop the lines of block tags, which handlebars.java keeps. */
export function parseTemplate(source: string): hbs.AST.Program {
  checkSourceNesting(source);
  try {
    return Handlebars.parseWithoutProcessing(respellOuterLoops(source));
  } catch (error) {
    throw error instanceof Handlebars.Exception ? misplacedName(error) : unexpectedToken(source, String(error));
  }
}

const INSIDE_OF_TAG = /(?<!\\)\{\{(?!~?!)(?:"[^"]*"|'[^']*'|[^}])*/g;

/** handlebars.java writes `../@index` where the parser wants `@../index`. The swap changes no position. */
function respellOuterLoops(source: string): string {
  return source.replace(INSIDE_OF_TAG, (tag) =>
    tag.replace(/"[^"]*"|'[^']*'|(?<!\/)((?:\.\.\/)+)@/g, (match, parents) => (parents ? `@${parents}` : match)),
  );
}

/** The digits of a number literal as written. The tree has only the nearest double. */
export function digitsOf({ loc, value }: hbs.AST.NumberLiteral, lines: string[]): string {
  const written = lines[loc.start.line - 1]?.slice(loc.start.column, loc.end.column) ?? '';
  return written !== '' && Number(written) === value ? written.trim() : String(value);
}

export function positionOf(node: hbs.AST.Node): Position {
  return { line: node.loc.start.line, column: node.loc.start.column + 1 };
}

function misplacedName(error: Handlebars.Exception): ExpressionError {
  const reason = error.message
    .replace(/ - \d+:\d+$/, '')
    .replace(/^(.*) doesn't match (.*)$/, 'The block {{#$1}} is closed by {{/$2}}');
  return new ExpressionError(reason, { line: error.lineNumber ?? 1, column: (error.column ?? 0) + 1 });
}

function unexpectedToken(source: string, message: string): ExpressionError {
  const { text, position } = lastToken();
  // The lexer does not recognise a name at the very end of the source, and reports its first character as invalid.
  const endsInName =
    message.endsWith("got 'INVALID'") && /\w/.test(text) && source.lastIndexOf('{{') > source.lastIndexOf('}');
  if (endsInName || message.endsWith("got 'EOF'")) {
    const missing = message.includes("'OPEN_ENDBLOCK'") ? 'a block is closed' : 'a {{ is closed';
    return new ExpressionError(`The template ends before ${missing}`, positionAt(source, source.length));
  }
  const reason = message.startsWith('Error: Lexical error')
    ? 'A comment or raw block is not closed, or the text holds a NUL character'
    : `Unexpected ${JSON.stringify(text.slice(0, 20))}: check the braces, parentheses and quotes`;
  return new ExpressionError(reason, position);
}

const OPENERS = new Set(['OPEN_BLOCK', 'OPEN_INVERSE', 'OPEN_PARTIAL_BLOCK', 'OPEN_SEXPR']);
const CLOSERS = new Set(['OPEN_ENDBLOCK', 'CLOSE_SEXPR']);

/** Runs before the parser, whose time grows with the square of the depth. */
function checkSourceNesting(source: string): void {
  /** For each open block or parenthesis, the else branches that led to it. */
  const open: number[] = [];
  let branches = 0;
  for (const token of tokensOf(source)) {
    if (OPENERS.has(token)) open.push(branches);
    else if (CLOSERS.has(token)) branches = open.pop() ?? 0;
    else if (token === 'OPEN_INVERSE_CHAIN') branches++;
    if (open.length > TEMPLATE_LIMITS.depth) refuse('Blocks and parentheses are nested deeper', TEMPLATE_LIMITS.depth);
    if (branches > TEMPLATE_LIMITS.branches) refuse('A chain of else branches is longer', TEMPLATE_LIMITS.branches);
  }
}

function refuse(problem: string, limit: number): never {
  throw new ExpressionError(`${problem} than the limit of ${limit}`, lastToken().position);
}

/** The names of a template's tokens, up to its end or to the first lexical error. */
function* tokensOf(source: string): Generator<string> {
  lexer.setInput(source);
  for (let name = nextToken(); name !== undefined; name = nextToken()) yield name;
}

function nextToken(): string | undefined {
  try {
    return tokenNames[lexer.lex()];
  } catch {
    // The parser will meet the same error, and it is reported then.
    return undefined;
  }
}

/** The token that was read last, by `tokensOf` or by the parser, whose errors carry no column. */
function lastToken(): { text: string; position: Position } {
  return { text: lexer.match, position: { line: lexer.yylloc.first_line, column: lexer.yylloc.first_column + 1 } };
}

export type Invocation = hbs.AST.MustacheStatement | hbs.AST.BlockStatement | hbs.AST.SubExpression;

/** The name that a tag starts with. Handlebars also takes a literal there, as in `{{"first name"}}`. */
export function nameOf(node: Invocation): string {
  return String((node.path as { original?: unknown }).original);
}

/** The inside of a tag, rebuilt from the tree, because the parser's columns drift after comments. */
export function printInvocation(node: Invocation): string {
  const options = (node.hash?.pairs ?? []).map(({ key, value }) => `${key}=${printArgument(value)}`);
  return [nameOf(node), ...node.params.map(printArgument), ...options].join(' ');
}

function printArgument(node: hbs.AST.Expression): string {
  if (node.type === 'SubExpression') return `(${printInvocation(node as hbs.AST.SubExpression)})`;
  const { original } = node as { original?: unknown };
  return node.type === 'StringLiteral' ? JSON.stringify(original) : String(original);
}
