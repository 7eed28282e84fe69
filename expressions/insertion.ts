import { EXPRESSION_LIMITS } from './limits';
import { joinDottedName, ReadLog } from './reads';
import type { Insertion, Scopes } from './types';
import { errorAtOffset, isBlank, matchAt, ownValue, quote, toText, withinOutputLimit, withPosition } from './values';

export function compileInsertion(source: string): Insertion {
  const log = new ReadLog();
  const pieces = parsePieces(source, log);
  const { reads, paths } = log;
  // White space around a single reference is ignored, because a YAML block ends with a line break.
  const [only, ...others] = pieces.filter((piece) => !isBlank(piece));
  if (typeof only === 'object' && only.keepsType && others.length === 0) {
    return { source, reads, paths, evaluate: (scopes) => resolveReference(only, source, scopes) };
  }
  return {
    source,
    reads,
    paths,
    evaluate: (scopes) => withPosition(source, 0, () => withinOutputLimit(joinPieces(pieces, source, scopes))),
  };
}

/** Gives text, unless `text` is a single `@{...}`, which gives the value itself. */
export function insertVariables(text: string, scopes: Scopes = {}): unknown {
  return compileInsertion(text).evaluate(scopes);
}

function parsePieces(source: string, reads: ReadLog): Piece[] {
  const pieces: Piece[] = [];
  const opener = /[$@]\{/g;
  let offset = 0;
  for (let match = opener.exec(source); match; match = opener.exec(source)) {
    const reference = parseReference(source, match.index, reads);
    pieces.push(source.slice(offset, match.index), reference);
    offset = reference.end;
    opener.lastIndex = offset;
  }
  return [...pieces, source.slice(offset)];
}

const SCOPES: readonly (keyof Scopes)[] = ['payload', 'meta', 'sharedStore', 'deploy'];

/** One `${scope.path}` or `@{scope.path}`; in a formula also with parentheses. */
export interface Reference {
  keepsType: boolean;
  scope: keyof Scopes;
  /** Each key may be put together from literal text and further references. */
  keys: Piece[][];
  start: number;
  end: number;
}

type Piece = string | Reference;

interface Cursor {
  readonly source: string;
  offset: number;
  readonly reads: ReadLog;
}

/** Parses the reference that opens at `start`, and adds the payload members that it names to `reads`. */
export function parseReference(source: string, start: number, reads: ReadLog): Reference {
  return readReference({ source, offset: start, reads }, 1);
}

export function resolveReference(reference: Reference, source: string, scopes: Scopes): unknown {
  const scope = scopes[reference.scope];
  const keys = reference.keys.map((key) => joinPieces(key, source, scopes));
  const value = (reference.scope === 'payload' ? joinDottedName(scope, keys) : keys).reduce(ownValue, scope);
  return reference.keepsType ? value : withPosition(source, reference.start, () => withinOutputLimit(toText(value)));
}

function joinPieces(pieces: Piece[], source: string, scopes: Scopes): string {
  let text = '';
  for (const piece of pieces) {
    if (typeof piece === 'string') {
      text += piece;
      continue;
    }
    const value = resolveReference(piece, source, scopes);
    text = withPosition(source, piece.start, () => withinOutputLimit(text + toText(value)));
  }
  return text;
}

function readReference(cursor: Cursor, depth: number): Reference {
  const { source, offset: start } = cursor;
  if (depth > EXPRESSION_LIMITS.depth) {
    throw errorAtOffset(source, start, `Insertions are nested more than ${EXPRESSION_LIMITS.depth} deep`);
  }
  const opener = source.slice(start, start + 2);
  const closer = opener.endsWith('(') ? ')' : '}';
  cursor.offset += 2;
  const scope = readScope(cursor);
  const keys: Piece[][] = [];
  while (take(cursor, closer === ')' ? /\s*\)/y : /\s*\}/y) === undefined) {
    if (take(cursor, /\s*\.?\[\s*/y) !== undefined) keys.push(readBracketedKey(cursor, closer, depth));
    else if (take(cursor, /\s*\./y) !== undefined) keys.push(readKey(cursor, `.[]{}$@&${closer}`, closer, depth));
    else throw strayCharacter(cursor, start, `${opener} is never closed with ${closer}`);
  }
  const [name, member] = keys.map(([text, ...rest]) =>
    typeof text === 'string' && rest.length === 0 ? text : undefined,
  );
  if (scope === 'payload' && name !== undefined) cursor.reads.add(name, member);
  return { keepsType: opener.startsWith('@'), scope, keys, start, end: cursor.offset };
}

function readScope(cursor: Cursor): keyof Scopes {
  take(cursor, /\s*/y);
  const start = cursor.offset;
  const name = take(cursor, /[\p{L}\p{N}_]{1,200}/uy);
  const scope = SCOPES.find((candidate) => candidate === name);
  if (scope) return scope;
  const problem = name ? `${quote(name)} is not a scope` : 'A scope is missing';
  throw errorAtOffset(cursor.source, start, `${problem}: start with one of ${SCOPES.join(', ')}`);
}

function readBracketedKey(cursor: Cursor, closer: string, depth: number): Piece[] {
  const start = cursor.offset;
  const quoted = take(cursor, /"[^"]*"|'[^']*'/y);
  const key = quoted ? [quoted.slice(1, -1)] : readKey(cursor, '[]{}', closer, depth);
  if (take(cursor, /\s*\]/y) === undefined) throw errorAtOffset(cursor.source, start, 'A [ is never closed with ]');
  return key;
}

function readKey(cursor: Cursor, stops: string, closer: string, depth: number): Piece[] {
  const { source } = cursor;
  const opensReference = (): boolean =>
    (closer === ')' ? /^[$@][{(]/ : /^[$@]\{/).test(source.slice(cursor.offset, cursor.offset + 2));
  const pieces: Piece[] = [];
  for (;;) {
    const start = cursor.offset;
    while (cursor.offset < source.length && !opensReference() && !stops.includes(source.charAt(cursor.offset))) {
      cursor.offset++;
    }
    const isLast = !opensReference();
    const literal = source.slice(start, cursor.offset);
    const text = isLast ? literal.trimEnd() : literal;
    if (text) pieces.push(text);
    if (isLast) break;
    pieces.push(readReference(cursor, depth + 1));
  }
  if (pieces.length === 0) throw errorAtOffset(source, cursor.offset, 'A name is missing');
  return pieces;
}

function strayCharacter({ source, offset }: Cursor, start: number, unclosed: string): Error {
  const character = source.slice(offset).trimStart().charAt(0);
  if (!character) return errorAtOffset(source, start, unclosed);
  return errorAtOffset(source, offset, `${quote(character)} cannot stand here: write an unusual name as ["name"]`);
}

function take(cursor: Cursor, stickyPattern: RegExp): string | undefined {
  const text = matchAt(cursor.source, cursor.offset, stickyPattern);
  cursor.offset += text?.length ?? 0;
  return text;
}
