import { PLAIN_NUMBER } from './numbers';
import type { FieldProcessor, Reads } from './types';

/**
 * Remembers which numbers `numberFormat` has printed in a run of processors. `type: number` reads a dot as the decimal
 * separator, so without this a German `1.234` would become a thousandth of what was formatted.
 */
export class FormattedNumbers {
  /** The plain spellings by formatted text, for the processor at hand. */
  private printed = new Map<string, string>();
  private readonly byField: Map<string, [formatted: string, plain: string]>;

  /** `earlier` is of the processors whose results these can read. It is left as it is. */
  constructor(earlier?: FormattedNumbers) {
    this.byField = new Map(earlier?.byField);
  }

  readonly onNumber = (formatted: string, plain: string): void => {
    if (PLAIN_NUMBER.test(plain)) this.printed.set(formatted, plain);
  };

  /** Takes each processor's result in turn. For `type: number`, it gives a formatted number in its plain spelling. */
  settle(result: unknown, { field, type }: FieldProcessor, { reads }: Reads): unknown {
    const inherited = [...this.byField].flatMap(([name, spellings]) => (reads.has(name) ? [spellings] : []));
    const known = new Map([...inherited, ...this.printed]);
    this.printed = new Map();
    this.byField.delete(field);
    if (typeof result !== 'string') return result;

    const text = result.trim();
    const sign = known.has(text) ? '' : (/^[+-]/.exec(text)?.[0] ?? '');
    const plain = known.get(text.slice(sign.length));
    if (plain === undefined) return result;
    if (type === 'number') return sign + plain;
    this.byField.set(field, [text, sign + plain]);
    return result;
  }
}
