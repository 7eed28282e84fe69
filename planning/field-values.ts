import type { Finding } from '../contract/report';
import { numberOrDigits } from '../expressions/numbers';
import { isBlank, quote, toText } from '../expressions/values';
import type { DialogField } from './form';
import { findMismatch } from './input-mask';
import { compose } from './names';
import type { PlanningContext } from './plan';
import { misread, readDate, readNumber } from './spellings';

type Spelling = Pick<PlanningContext, 'locale' | 'timeZone'>;

/** The value as expressions see it: a number, an ISO date or composed text. An empty one is `''`. */
export function readValue(
  field: DialogField,
  value: unknown,
  spelling: Spelling,
): { value: unknown; problems: Finding[] } {
  const problems: Finding[] = [];
  const readOne = (item: unknown): unknown => {
    if (field.type !== 'number' && field.type !== 'date') {
      return typeof item === 'string' ? compose(item) : (item ?? '');
    }
    if (isBlank(item)) return '';
    if (field.type === 'number' && Number.isFinite(item)) return item;
    const text = toText(item);
    const reading = field.type === 'number' ? readNumber(text, spelling.locale) : readDate(text, spelling.timeZone);
    if ('number' in reading) return numberOrDigits(reading.number);
    if ('date' in reading) return reading.date;
    problems.push(misread(field.type, field.name, item, reading));
    return item;
  };
  const read = Array.isArray(value) ? value.map(readOne) : readOne(value);
  if (problems.length > 0) return { value: read, problems };

  // A mask describes what is typed, not what it is read as.
  const found = [checkCount(field, itemsOf(read)), checkItems(field, itemsOf(read)), checkMask(field, itemsOf(value))];
  return { value: read, problems: found.filter((problem) => problem !== undefined) };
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

function checkMask({ name, inputMask }: DialogField, items: unknown[]): Finding | undefined {
  if (!inputMask || items.length === 0) return undefined;
  const texts = items.map((item) => compose(toText(item)));
  try {
    const stray = findMismatch(inputMask, texts);
    if (stray === undefined) return undefined;
    return fieldProblem('input-mask', name, `holds ${quote(stray)}, which does not fit the format ${quote(inputMask)}`);
  } catch (error) {
    const cause = error instanceof SyntaxError ? 'is not a valid regular expression' : 'takes too long to match';
    return fieldProblem('input-mask', name, `cannot be checked, because its format ${quote(inputMask)} ${cause}`);
  }
}
