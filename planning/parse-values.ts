import type Decimal from 'decimal.js';
import type { Finding } from '../contract/report';
import { hasDecimalComma, readingsOf } from '../expressions/numbers';
import { quote } from '../expressions/values';

/** Why a text was not read. `reason` completes "which ...", where more is known than the fault. */
export type ParseFault = { fault: 'ambiguous' | 'invalid'; reason?: string };

export const INVALID: ParseFault = { fault: 'invalid' };
export const AMBIGUOUS: ParseFault = { fault: 'ambiguous' };

/** `1.234` and `1,234` can be read both ways: the locale decides, and without one they are ambiguous. */
export function readNumber(input: string, locale?: string): { number: Decimal } | ParseFault {
  // A price without cents ends in ",-", and a word processor turns a minus into a dash.
  const text = input
    .trim()
    .replace(/(?<=\d[.,])[-–—]{1,2}$/, '00')
    .replace(/^–/, '-');
  const [number, withComma] = readingsOf(text);
  if (!number) return INVALID;
  if (!withComma) return { number };
  if (!locale) return AMBIGUOUS;
  return { number: hasDecimalComma(locale) ? withComma : number };
}

const EXAMPLES = { number: '1234.5 or 1.234,50', date: '2026-03-09 or 9.3.2026', time: '09:30 or 09:30:15' };

export function parseProblem(
  kind: keyof typeof EXAMPLES,
  field: string,
  value: unknown,
  { fault, reason }: ParseFault,
): Finding {
  const general =
    fault === 'ambiguous'
      ? `is ambiguous: it can be read as more than one ${kind}`
      : `is not a ${kind} in a spelling that Pilcrow reads`;
  return {
    code: `${kind}-${fault}`,
    message: `The field ${quote(field)} holds ${quote(value)}, which ${reason ?? general}. Write it like ${EXAMPLES[kind]}.`,
    subject: field,
  };
}
