import { parseReference, type Reference } from '../insertion';
import type { ReadLog } from '../reads';
import { errorAtOffset, matchAt, quote } from '../values';

/** `text` is a string's content, a symbol's usual spelling, or else the source. */
export type Token = { text: string; start: number; end: number } & (
  | { kind: 'number' | 'string' | 'word' | 'symbol' | 'end' }
  | { kind: 'reference'; reference: Reference }
);

const SPACE = /\s*/y;
const PATTERNS = [
  ['number', /(?:\d+(?:\.\d+)?|(?<![\p{L}\p{N}_)\]])\.\d+)(?:[eE][+-]?\d+)?/uy],
  ['word', /[\p{L}_][\p{L}\p{M}\p{N}_]{0,999}/uy],
  ['symbol', /!=|<=|>=|=>|[-+*/=<>≠≤≥(),.[\]]/y],
] as const;

const SPELLINGS = new Map([
  ['≠', '!='],
  ['≤', '<='],
  ['≥', '>='],
  ['=>', '>='],
]);

/** Typographic quotes count too: a word processor puts them in place of straight ones. */
const CLOSING_QUOTES = new Map([
  ['"', '"'],
  ['“', '”'],
  ['„', '“'],
]);

const ESCAPES = new Map(Object.entries({ '"': '"', "'": "'", '\\': '\\', '/': '/', n: '\n', r: '\r', t: '\t' }));

const HINTS: [RegExp, string][] = [
  [/^['‘’‚`]/, 'Single quotes are not supported: use double quotes (") around a string'],
  [/^==/, 'Compare with =, not =='],
  [/^&/, 'Use "and" between conditions, and + between strings'],
  [/^\|/, 'Use "or" between conditions'],
  [/^!(?!=)/, 'Use not(x) to negate'],
  [/^%/, 'Use modulo(x, y) for a remainder'],
];

/** The token at or after `offset`. The payload members that a reference names are added to `reads`. */
export function readToken(source: string, offset: number, reads: ReadLog): Token {
  const start = offset + (matchAt(source, offset, SPACE)?.length ?? 0);
  const ahead = source.slice(start, start + 2);
  if (!ahead) return { kind: 'end', text: '', start, end: start };

  const hint = HINTS.find(([pattern]) => pattern.test(ahead));
  if (hint) throw errorAtOffset(source, start, hint[1]);
  if (/^[$@][({]/.test(ahead)) {
    const reference = parseReference(source, start, reads);
    return { kind: 'reference', reference, text: source.slice(start, reference.end), start, end: reference.end };
  }
  const closingQuote = CLOSING_QUOTES.get(ahead.charAt(0));
  if (closingQuote) return readString(source, start, closingQuote);

  for (const [kind, pattern] of PATTERNS) {
    const text = matchAt(source, start, pattern);
    if (text) return { kind, text: SPELLINGS.get(text) ?? text, start, end: start + text.length };
  }
  throw errorAtOffset(source, start, `The character ${quote([...ahead][0])} has no meaning in a formula`);
}

function readString(source: string, start: number, closingQuote: string): Token {
  let text = '';
  for (let offset = start + 1; offset < source.length; offset++) {
    const character = source.charAt(offset);
    if (character === closingQuote) return { kind: 'string', text, start, end: offset + 1 };
    if (character !== '\\') {
      text += character;
      continue;
    }
    const hex = matchAt(source, offset + 1, /u[\da-fA-F]{4}/y);
    const escaped = hex
      ? String.fromCharCode(Number.parseInt(hex.slice(1), 16))
      : ESCAPES.get(source.charAt(offset + 1));
    if (escaped === undefined) throw errorAtOffset(source, offset, 'Unknown escape: write a backslash as \\\\');
    text += escaped;
    offset += hex?.length ?? 1;
  }
  throw errorAtOffset(source, start, `A string is never closed with ${closingQuote}`);
}
