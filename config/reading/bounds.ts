import { Exact, parsePlainNumber } from '../../expressions/numbers';
import type { DialogField, FieldType } from '../../planning/form';
import { readDate } from '../../planning/parse-dates';
import { readNumber } from '../../planning/parse-values';
import type { Reader, Setting } from './reader';

type Bounds = Pick<DialogField, 'min' | 'max'>;

/** A bound that cannot be read is only a warning, because a browser may know what `today` is. */
export function readBounds(
  type: FieldType | undefined,
  options: { min?: Setting; max?: Setting },
  reader: Reader,
): Bounds {
  const [min, max] = (['min', 'max'] as const).map((key) => {
    const setting = options[key];
    if (!setting?.value.trim() || (type !== 'number' && type !== 'date')) return undefined;
    const bound = type === 'number' ? numberIn(setting.value) : dateIn(setting.value);
    const example = type === 'number' ? '1234.5' : '2026-03-09';
    if (bound === undefined)
      reader.warn(setting, `${key} is ${setting.shown}, which is not checked. Write it like ${example}.`);
    return bound;
  });
  if (options.max && min && max && (type === 'number' ? new Exact(min).gt(max) : min > max)) {
    reader.warn(options.max, 'max is below min, so the field takes no value. Swap them.');
  }
  return { min, max };
}

function numberIn(text: string): string | undefined {
  const parsed = readNumber(text);
  return ('number' in parsed ? parsed.number : parsePlainNumber(text.trim()))?.toFixed();
}

function dateIn(text: string): string | undefined {
  const parsed = readDate(text);
  return 'date' in parsed ? parsed.date : undefined;
}
