import type { Finding } from '../contract/report';
import { Exact, numberOrDigits } from '../expressions/numbers';
import { mapInSlices } from '../expressions/time-slices';
import { compose, isBlank, quote, toText } from '../expressions/values';
import { isObject, offeredBy, readChoice } from './choices';
import type { DialogField } from './form';
import { isEmptyDate, readDate } from './parse-dates';
import { parseProblem, readNumber } from './parse-values';
import type { PlanningContext } from './types';

type LocaleSettings = Pick<PlanningContext, 'locale' | 'timeZone'>;

export interface FieldValue {
  /** As expressions see it: a number, an ISO date or composed text. An empty one is `''`. */
  value: unknown;
  problems: Finding[];
  /** What the input mask applies to: the texts as they were typed, before they were parsed. */
  typed?: string[];
}

export async function readValue(field: DialogField, sent: unknown, settings: LocaleSettings): Promise<FieldValue> {
  const value = readChoice(field, sent);
  const problems: Finding[] = [];
  const readOne = (item: unknown): unknown => {
    if (field.type !== 'number' && field.type !== 'date') {
      return typeof item === 'string' ? compose(item) : (item ?? '');
    }
    if (isEmpty(field, item)) return '';
    if (field.type === 'number' && Number.isFinite(item)) return item;
    const text = toText(item);
    const parsed =
      field.type === 'number' ? readNumber(text, settings.locale) : readDate(text, settings.timeZone, field.dayFirst);
    if ('number' in parsed) return numberOrDigits(parsed.number);
    if ('date' in parsed) return parsed.date;
    problems.push(parseProblem(field.type, field.name, item, parsed));
    return item;
  };
  const read = Array.isArray(value) ? await mapInSlices(value, readOne) : readOne(value);
  if (problems.length > 0) return { value: read, problems };

  const found = [checkCount, checkItems, checkRange].map((check) => check(field, itemsOf(read)));
  const filled = field.inputMask ? itemsOf(value).filter((item) => !isEmpty(field, item)) : [];
  const typed = filled.map((item) => compose(toText(item)));
  return { value: read, problems: found.filter((problem) => problem !== undefined), typed };
}

function isEmpty({ type }: DialogField, item: unknown): boolean {
  return isBlank(item) || (type === 'date' && typeof item === 'string' && isEmptyDate(item));
}

export function itemsOf(value: unknown): unknown[] {
  return [value].flat().filter((item) => !isBlank(item));
}

export function fieldProblem(code: string, name: string, fault: string): Finding {
  return { code, message: `The field ${quote(name)} ${fault}.`, subject: name };
}

export function checkCount(field: DialogField, items: unknown[]): Finding | undefined {
  const { name, type, maxCount = type === 'radio' ? 1 : undefined } = field;
  if (maxCount === undefined || items.length <= maxCount) return undefined;
  const noun = type === 'file' ? 'files' : 'values';
  return fieldProblem(`too-many-${noun}`, name, `has ${items.length} ${noun}, but takes at most ${maxCount}`);
}

function checkItems(field: DialogField, items: unknown[]): Finding | undefined {
  const isClosed = field.type === 'radio' || field.type === 'checkbox' || field.itemSelectionOnly;
  const object = field.type === 'checkbox' ? items.find(isObject) : undefined;
  if (object)
    return fieldProblem('not-an-item', field.name, `holds ${quote(object)}, which does not say what is ticked`);
  if (!isClosed || field.items.length === 0) return undefined;
  const offered = offeredBy(field);
  const isTick = (item: unknown): boolean => field.type === 'checkbox' && typeof item === 'boolean';
  const stray = items.find((item) => !isTick(item) && !offered.has(toText(item)));
  if (stray === undefined) return undefined;
  const choices = field.items.slice(0, 10).map(quote).join(', ') + (field.items.length > 10 ? ', …' : '');
  return fieldProblem('not-an-item', field.name, `holds ${quote(stray)}, which is not one of its choices: ${choices}`);
}

/** `items` are numbers, or ISO dates, which sort as texts. */
function checkRange({ name, type, min, max }: DialogField, items: unknown[]): Finding | undefined {
  if (type !== 'number' && type !== 'date') return undefined;
  const order = (text: string, bound: string): number =>
    type === 'number' ? new Exact(text).comparedTo(bound) : Number(text > bound) - Number(text < bound);
  const [least, most] = type === 'number' ? ['at least', 'at most'] : ['no earlier than', 'no later than'];
  for (const text of min === undefined && max === undefined ? [] : items.map(toText)) {
    const isLow = min !== undefined && order(text, min) < 0;
    if (!isLow && (max === undefined || order(text, max) <= 0)) continue;
    const limit = isLow ? `${least} ${min}` : `${most} ${max}`;
    return fieldProblem(`${type}-out-of-range`, name, `holds ${quote(text)}, but must be ${limit}`);
  }
  return undefined;
}
