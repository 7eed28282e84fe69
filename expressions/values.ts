import { ExpressionError, positionAt } from './errors';
import { EXPRESSION_LIMITS } from './limits';
import { Exact } from './numbers';
import { SentTick } from './ticks';

const QUOTED_LENGTH = 80;

/** A member of an object, list or text. Inherited members such as `constructor` do not exist. */
export function ownValue(container: unknown, key: string): unknown {
  if (container === undefined || container === null) return undefined;
  return Object.getOwnPropertyDescriptor(container, key)?.value;
}

/** As JavaScript prints a value, except that lists and objects give JSON and numbers have no exponent. */
export function toText(value: unknown): string {
  if (value instanceof SentTick) return toText(value.sent);
  if (typeof value === 'number') return new Exact(value).toFixed();
  if (typeof value !== 'object' || value === null) return String(value);
  try {
    return JSON.stringify(value);
  } catch {
    throw new ExpressionError('A value is too large or too deeply nested to be written as JSON');
  }
}

export function isMissing(value: unknown): value is null | undefined {
  return value === undefined || value === null;
}

/** Whether the value is missing, is only white space, or is a list of such values. */
export function isBlank(value: unknown): boolean {
  if (value instanceof SentTick) return false;
  if (Array.isArray(value)) return value.every(isBlank);
  return isMissing(value) || (typeof value === 'string' && value.trim() === '');
}

export function withinOutputLimit(text: string): string {
  if (text.length <= EXPRESSION_LIMITS.outputLength) return text;
  throw new ExpressionError(`The result is longer than ${EXPRESSION_LIMITS.outputLength} characters`);
}

export function errorAtOffset(source: string, offset: number, reason: string): ExpressionError {
  return new ExpressionError(reason, positionAt(source, offset));
}

/** Runs `work`. If it throws an `ExpressionError` without a position, adds the position of `offset`. */
export function withPosition<T>(source: string, offset: number, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof ExpressionError && !error.position ? errorAtOffset(source, offset, error.reason) : error;
  }
}

export function matchAt(source: string, offset: number, stickyPattern: RegExp): string | undefined {
  stickyPattern.lastIndex = offset;
  return stickyPattern.exec(source)?.[0];
}

const graphemes = new Intl.Segmenter('en');

/** At most `length` UTF-16 units of the text, ending where a character ends. */
export function cutText(text: string, length: number): string {
  if (text.length <= length) return text;
  if (length <= 0) return '';
  return text.slice(0, graphemes.segment(text.slice(0, length + 2)).containing(length)?.index);
}

/** A user's value for a message: short, on one line and in quotes. */
export function quote(value: unknown): string {
  const text = toText(value);
  const shown = cutText(text, QUOTED_LENGTH);
  return `"${shown.replace(/\p{Cc}+/gu, ' ')}${shown.length < text.length ? '…' : ''}"`;
}

/** NFC. No writing stacks over 30 marks on a letter, and sorting a million of them would take minutes. */
export function compose(text: string): string {
  return /\p{M}{31}/u.test(text) ? text : text.normalize();
}
