import { isWellFormed, toWellFormed } from '../contract/well-formed';
import { fieldProblem } from './field-values';
import type { Findings } from './findings';
import type { Draft } from './types';

type Values = Pick<Draft, 'attributes' | 'maps'>;

/**
 * Half of a surrogate pair is what a caller's `slice` leaves of an emoji, and no archive can store it as UTF-8. The rest
 * of the text is sound, so it is filed with a warning.
 */
export function repairText(key: string, text: string, { warnings }: Findings, subject = key): string {
  if (isWellFormed(text)) return text;
  const fault = 'holds half of a character (a lone UTF-16 surrogate), which was replaced by U+FFFD';
  warnings.push({ ...fieldProblem('text-ill-formed', key, fault), subject });
  return toWellFormed(text);
}

export function repairValues({ attributes, maps }: Values, findings: Findings): Values {
  const repair = (key: string, text: string): string => repairText(key, text, findings);
  return {
    attributes: attributes.map((attribute) => ({
      ...attribute,
      values: attribute.values.map((text) => repair(attribute.key, text)),
      ...(attribute.unsplit && { unsplit: attribute.unsplit.map(toWellFormed) }),
    })),
    maps: maps.map((map) => ({
      ...map,
      entries: map.entries.map(({ key, value }) => ({ key, value: repair(key, value) })),
    })),
  };
}
