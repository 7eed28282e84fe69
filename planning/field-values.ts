import { createContext, Script } from 'node:vm';
import type { Finding } from '../contract/report';
import { numberOrDigits } from '../expressions/numbers';
import { isBlank, quote, toText } from '../expressions/values';
import type { DialogField } from './form';
import { compose } from './names';
import { parseProblem, readDate, readNumber } from './parse-values';
import type { PlanningContext } from './types';

type LocaleSettings = Pick<PlanningContext, 'locale' | 'timeZone'>;

/** The value as expressions see it: a number, an ISO date or composed text. An empty one is `''`. */
export function readValue(
  field: DialogField,
  value: unknown,
  settings: LocaleSettings,
): { value: unknown; problems: Finding[] } {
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
  const read = Array.isArray(value) ? value.map(readOne) : readOne(value);
  if (problems.length > 0) return { value: read, problems };

  // An input mask applies to the text as it was typed, before it is parsed.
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

const PLACEHOLDERS = new Map(Object.entries({ 9: '\\d', '#': '\\d', a: '\\p{L}', '*': '[\\p{L}\\d]' }));
const REGEX_SYNTAX = /[\\^$[{|?]|\.[*+]/;
const MATCH_TIMEOUT_MS = 1_000;

/** A mask is a regular expression for the whole value, or a row of placeholders such as `99-aaa`. May throw. */
export function compileInputMask(mask: string): RegExp {
  if (REGEX_SYNTAX.test(mask)) {
    // Unicode mode refuses needless escapes such as \-, so it is on only where \p needs it.
    return new RegExp(`^(?:${mask})$`, /\\p\{/i.test(mask) ? 'u' : '');
  }
  const pattern = [...mask].map((character) => PLACEHOLDERS.get(character) ?? character.replace(/[.+()\]}]/, '\\$&'));
  return new RegExp(`^${pattern.join('')}$`, 'u');
}

const match = new Script('texts.find((text) => !pattern.test(text))');
const matchContext = createContext();

/**
 * The first text that does not fit. A pattern can backtrack for hours on a user's text, and only `vm` can
 * interrupt it. This throws when it does so, and for a mask that does not compile.
 */
export function findMismatch(mask: string, texts: string[]): string | undefined {
  Object.assign(matchContext, { pattern: compileInputMask(mask), texts });
  return match.runInContext(matchContext, { timeout: MATCH_TIMEOUT_MS });
}
