// Decides which of a dialog's pages are shown.
import { parsePlainNumber } from '../expressions/numbers';
import { readTick } from '../expressions/ticks';
import type { Fields } from '../expressions/types';
import { ownValue, toText } from '../expressions/values';
import { isTicked, offeredBy } from './choices';
import { itemsOf } from './field-values';
import { type Dialog, type DialogField, type DialogPage, fieldsOf, type PageCondition } from './form';

export interface Answers {
  answerTo(field: DialogField): unknown;
  variables: Fields;
  /** In UPDATE a missing Checkbox stays as it is in ELO, so it is neither ticked nor unticked. */
  isMissingUnticked: boolean;
}

export function shownPages(dialog: Dialog, { answerTo, variables, isMissingUnticked }: Answers): DialogPage[] {
  const declared = fieldsOf(dialog);
  const named = (name: string): DialogField[] => declared.filter((field) => field.name === name);
  const decided = new Map<DialogPage, boolean>();

  function isShown(page: DialogPage): boolean {
    if (!decided.has(page)) {
      // While a page is being decided it counts as shown, so that a condition can read the page's own fields.
      decided.set(page, true);
      decided.set(page, page.conditions.every(holds));
    }
    return decided.get(page) === true;
  }

  /** What a user left behind on a hidden page decides nothing. */
  function shownFields(name: string): DialogField[] {
    return dialog.pages.flatMap((page) => page.fields.filter((field) => field.name === name && isShown(page)));
  }

  function resolve(operand: string): unknown {
    if (named(operand).length === 0 && !Object.hasOwn(variables, operand)) return operand.normalize();
    const answers = shownFields(operand).map(answerTo);
    return answers.length > 0 ? answers.findLast((value) => value !== undefined) : ownValue(variables, operand);
  }

  function holds({ operator, operand1, operand2 }: PageCondition): boolean {
    const isItemOf = (name: string, operand: string): boolean =>
      named(name).some((field) => offeredBy(field).has(operand.normalize()));
    const test = operator === 'IS' || operator === 'IS_NOT' ? is : contains;
    let result: boolean;
    // An item of the other operand's field means that item, even if a field has the same name.
    if (isItemOf(operand1, operand2)) result = test(resolve(operand1), operand2.normalize());
    else if (isItemOf(operand2, operand1)) result = test(operand1.normalize(), resolve(operand2));
    else
      result =
        hasState(operand1, operand2) ?? hasState(operand2, operand1) ?? test(resolve(operand1), resolve(operand2));
    return result !== operator.endsWith('_NOT');
  }

  /** For a Checkbox beside a word such as `true` or `on`: whether it is in that state, however either is spelt. */
  function hasState(name: string, word: string): boolean | undefined {
    const state = named(word).length === 0 && !Object.hasOwn(variables, word) ? readTick(word) : undefined;
    const box = state === undefined ? undefined : shownFields(name).findLast(({ type }) => type === 'checkbox');
    if (!box) return undefined;
    const value = resolve(name);
    return value === undefined && !isMissingUnticked ? false : isTicked(box, value) === state;
  }

  return dialog.pages.filter(isShown);
}

function is(left: unknown, right: unknown): boolean {
  return includesAll(left, right) && includesAll(right, left);
}

/** A list contains its items, a text its parts. */
function contains(whole: unknown, part: unknown): boolean {
  const parts = itemsOf(part);
  if (parts.length === 0) return false;
  return Array.isArray(whole)
    ? includesAll(whole, parts)
    : parts.every((item) => toText(whole ?? '').includes(toText(item)));
}

function includesAll(whole: unknown, part: unknown): boolean {
  const items = itemsOf(whole);
  const parts = itemsOf(part);
  // Against a number, "10.0" is 10. Two texts compare as they are.
  const isNumeric = [...items, ...parts].some((item) => typeof item === 'number');
  const spell = (item: unknown): string => (isNumeric && parsePlainNumber(toText(item))?.toFixed()) || toText(item);
  const present = new Set(items.map(spell));
  return parts.every((item) => present.has(spell(item)));
}
