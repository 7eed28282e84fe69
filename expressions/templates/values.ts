import Decimal from 'decimal.js';
import { ExpressionError } from '../errors';
import { asSent, SentTick } from '../ticks';
import { isMissing } from '../values';
import { LocalDateTime } from './dates/local-date-time';
import { checkLength, TEMPLATE_LIMITS } from './limits';

/** The result of a split, which is printed without spaces. */
export class SplitList extends Array<string> {
  static override get [Symbol.species](): ArrayConstructor {
    return Array;
  }
}

/** A literal such as `1.0`, which keeps its point when it is printed. */
export class LiteralWithPoint extends Decimal {}

export function isNumber(value: unknown): value is number | bigint | Decimal {
  return typeof value === 'number' || typeof value === 'bigint' || value instanceof Decimal;
}

export function isDate(value: unknown): value is Date | LocalDateTime {
  return value instanceof Date || value instanceof LocalDateTime;
}

export function isMap(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !isNumber(value) && !isDate(value);
}

/** Whether the value is that of an optional field that was left empty. Zero and false are not absent. */
export function isAbsent(value: unknown): boolean {
  if (value instanceof SentTick) return false;
  return isMissing(value) || value === '' || (Array.isArray(value) && value.length === 0);
}

/** Absent, or nothing but white space: no number or date was entered. */
export function isAbsentOrBlank(value: unknown): boolean {
  return isAbsent(typeof value === 'string' ? value.trim() : value);
}

/** Some form parsers send every value as a list. Where only one value makes sense, a list of one stands for its item. */
export function soleItem(value: unknown): unknown {
  return Array.isArray(value) && value.length === 1 ? value[0] : asSent(value);
}

export function isTruthy(value: unknown): boolean {
  if (isNumber(value)) return value instanceof Decimal ? !value.isZero() : Number(value) !== 0;
  return Array.isArray(value) ? value.length > 0 : value !== false && !isAbsent(value);
}

/** Reads own properties only, so that a template cannot reach `constructor` or a prototype. */
export function memberOf(container: unknown, name: string): unknown {
  if (isMap(container)) return Object.hasOwn(container, name) ? container[name] : undefined;
  if (typeof container === 'string') return name === 'length' ? container.length : undefined;
  if (!Array.isArray(container)) return undefined;
  if (name === 'length' || name === 'size') return container.length;
  return /^\d+$/.test(name) ? container[Number(name)] : undefined;
}

export function checkNesting(depth: number): void {
  if (depth > TEMPLATE_LIMITS.depth) {
    throw new ExpressionError(`A value is nested deeper than the limit of ${TEMPLATE_LIMITS.depth}`);
  }
}

/** Prints a value as Java does: a list as `[a, b]`, a map as `{a=1, b=2}`. */
export function printValue(value: unknown, depth = 0): string {
  if (typeof value === 'string') return value;
  if (value instanceof SentTick) return printValue(value.sent);
  if (isMissing(value)) return depth === 0 ? '' : 'null';
  if (value instanceof LiteralWithPoint) return value.toFixed(Math.max(1, value.decimalPlaces()));
  if (isNumber(value)) return (value instanceof Decimal ? value : new Decimal(String(value))).toFixed();
  if (value instanceof Date) return value.toJSON() ?? 'Invalid Date';
  checkNesting(depth);
  if (Array.isArray(value)) {
    return `[${joinWithinLimit(value, value instanceof SplitList ? ',' : ', ', (item) => printValue(item, depth + 1))}]`;
  }
  if (!isMap(value)) return String(value);
  return `{${joinWithinLimit(Object.entries(value), ', ', ([key, item]) => `${key}=${printValue(item, depth + 1)}`)}}`;
}

export function joinWithinLimit<Item>(
  items: readonly Item[],
  separator: string,
  print: (item: Item) => string,
): string {
  let length = -separator.length;
  const texts = Array.from(items, (item) => {
    const text = print(item);
    length += separator.length + text.length;
    checkLength(length);
    return text;
  });
  return texts.join(separator);
}

/** A value for a message: quoted, and short. */
export function describe(value: unknown): string {
  if (isAbsent(value)) return 'an empty value';
  const text = printValue(value);
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text);
}

/** A character class for Java's `Character.isWhitespace`, which leaves out the no-break spaces. */
export const WHITE_SPACE = '\\t-\\r\\x1c-\\x20\\u1680\\u2000-\\u2006\\u2008-\\u200a\\u2028\\u2029\\u205f\\u3000';

const SPACE = new RegExp(`[${WHITE_SPACE}]`);

export function trimStart(text: string): string {
  let start = 0;
  while (SPACE.test(text.charAt(start))) start++;
  return text.slice(start);
}

export function trimEnd(text: string): string {
  let end = text.length;
  while (SPACE.test(text.charAt(end - 1))) end--;
  return text.slice(0, end);
}
