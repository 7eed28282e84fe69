import Decimal from 'decimal.js';
import { ExpressionError } from '../errors';
import type { RenderOptions } from '../types';
import { toInstant } from './dates/convert';
import { hostZone, toZone, type Zone } from './dates/zones';
import { TEMPLATE_LIMITS } from './limits';
import { memoize } from './memoize';
import { checkNesting, describe, isMap } from './values';

/** The state of one rendering, which the interpreter and the helpers share. */
export class RenderState {
  output = '';
  readonly budget = new Budget();
  /** The coordinates found so far, as text, by address. */
  readonly addresses = new Map<string, string>();
  private readonly startedAt = Date.now();

  constructor(readonly options: RenderOptions) {}

  get locale(): string {
    return toLocale(this.options.locale ?? 'en');
  }

  get zone(): Zone {
    return this.options.timeZone === undefined ? hostZone() : toZone(this.options.timeZone);
  }

  get now(): Date {
    const { now = this.startedAt } = this.options;
    const instant = new Date(typeof now === 'string' ? toInstant(now, this.zone) : now);
    if (Number.isNaN(instant.getTime())) throw new ExpressionError('The option "now" is not a date');
    return instant;
  }
}

const CHARACTERS_PER_STEP = 16;
const ITEMS_PER_STEP = 4;

/** Counts work instead of time, so that a template fails or passes alike on every machine. */
class Budget {
  private spent = 0;

  spend(steps: number): void {
    this.spent += steps;
    if (this.spent > TEMPLATE_LIMITS.steps) {
      throw new ExpressionError(`The template needs more than the limit of ${TEMPLATE_LIMITS.steps} steps`);
    }
  }

  /** Counts the steps of one pass over a value. */
  spendOnValue(value: unknown, depth = 0): void {
    if (typeof value === 'string') this.spend(value.length / CHARACTERS_PER_STEP);
    if (value instanceof Decimal) this.spend(value.precision() / ITEMS_PER_STEP);
    if (!Array.isArray(value) && !isMap(value)) return;
    checkNesting(depth);
    const items: unknown[] = Array.isArray(value) ? value : Object.entries(value).flat();
    this.spend(Array.isArray(value) ? items.length / ITEMS_PER_STEP : items.length);
    for (const item of items) this.spendOnValue(item, depth + 1);
  }
}

/** The BCP 47 tag for a tag or for Java's spelling, such as `de-AT` for `de_AT`. */
export const toLocale = memoize((name: string): string => {
  try {
    const [supported] = Intl.DateTimeFormat.supportedLocalesOf(name.trim().replaceAll('_', '-'));
    if (supported) return new Intl.Locale(supported).baseName;
  } catch {
    // A malformed tag gets the same message as an unknown one.
  }
  throw new ExpressionError(`Unknown locale ${describe(name)}: use one such as en, de or de_AT`);
});
