import type { Finding } from '../contract/report';
import { numberOrDigits } from '../expressions/numbers';
import { mapInSlices } from '../expressions/time-slices';
import { compose, isBlank, quote, toText } from '../expressions/values';
import type { DialogField } from './form';
import { parseProblem, readDate, readNumber } from './parse-values';
import type { PlanningContext } from './types';

type LocaleSettings = Pick<PlanningContext, 'locale' | 'timeZone'>;

export interface FieldValue {
  /** As expressions see it: a number, an ISO date or composed text. An empty one is `''`. */
  value: unknown;
  problems: Finding[];
  /** What the input mask applies to: the texts as they were typed, before they were parsed. */
  typed?: string[];
}

export async function readValue(field: DialogField, value: unknown, settings: LocaleSettings): Promise<FieldValue> {
  const problems: Finding[] = [];
  const readOne = (item: unknown): unknown => {
    if (field.type !== 'number' && field.type !== 'date') {
      return typeof item === 'string' ? compose(item) : (item ?? '');
    }
    if (isBlank(item)) return '';
    if (field.type === 'number' && Number.isFinite(item)) return item;
    const text = toText(item);
    const parsed = field.type === 'number' ? readNumber(text, settings.locale) : readDate(text, settings.timeZone);
    if ('number' in parsed) return numberOrDigits(parsed.number);
    if ('date' in parsed) return parsed.date;
    problems.push(parseProblem(field.type, field.name, item, parsed));
    return item;
  };
  const read = Array.isArray(value) ? await mapInSlices(value, readOne) : readOne(value);
  if (problems.length > 0) return { value: read, problems };

  const found = [checkCount(field, itemsOf(read)), checkItems(field, itemsOf(read))];
  const typed = field.inputMask ? itemsOf(value).map((item) => compose(toText(item))) : [];
  return { value: read, problems: found.filter((problem) => problem !== undefined), typed };
}

export function itemsOf(value: unknown): unknown[] {
  return [value].flat().filter((item) => !isBlank(item));
}

export function fieldProblem(code: string, name: string, fault: string): Finding {
  return { code, message: `The field ${quote(name)} ${fault}.`, subject: name };
}

export function checkCount({ name, type, maxCount }: DialogField, items: unknown[]): Finding | undefined {
  if (maxCount === undefined || items.length <= maxCount) return undefined;
  const noun = type === 'file' ? 'files' : 'values';
  return fieldProblem(`too-many-${noun}`, name, `has ${items.length} ${noun}, but takes at most ${maxCount}`);
}

function checkItems(field: DialogField, items: unknown[]): Finding | undefined {
  const isClosed = field.type === 'radio' || field.type === 'checkbox' || field.itemSelectionOnly;
  if (!isClosed || field.items.length === 0) return undefined;
  const offered = new Set(field.items.map(compose));
  const isTick = (item: unknown): boolean => field.type === 'checkbox' && typeof item === 'boolean';
  const stray = items.find((item) => !isTick(item) && !offered.has(toText(item)));
  if (stray === undefined) return undefined;
  const choices = field.items.slice(0, 10).map(quote).join(', ') + (field.items.length > 10 ? ', …' : '');
  return fieldProblem('not-an-item', field.name, `holds ${quote(stray)}, which is not one of its choices: ${choices}`);
}
