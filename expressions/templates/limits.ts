import { ExpressionError } from '../errors';
import { EXPRESSION_LIMITS } from '../limits';

export const TEMPLATE_LIMITS = {
  ...EXPRESSION_LIMITS,
  /** `{{else if}}` branches in a row. */
  branches: 500,
  /** The work of one rendering: see `Budget`. */
  steps: 2_000_000,
  /** Different addresses that one rendering may look up. */
  addresses: 100,
  /** Digits of a number, before or after the point. */
  digits: 1000,
  /** Characters of a date, number or format pattern. */
  patternLength: 1000,
} as const;

/** Call it before building a text whose length is known, so that an oversized one is never allocated. */
export function checkLength(length: number): void {
  const limit = TEMPLATE_LIMITS.outputLength;
  if (length > limit) throw new ExpressionError(`The result is longer than the limit of ${limit} characters`);
}

export function checkPatternLength(pattern: string): void {
  const limit = TEMPLATE_LIMITS.patternLength;
  if (pattern.length > limit) throw new ExpressionError(`The pattern is longer than the limit of ${limit} characters`);
}
