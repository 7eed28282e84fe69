import { parsePlainNumber } from '../expressions/numbers';
import type { Fields } from '../expressions/types';
import { ownValue, toText } from '../expressions/values';
import { itemsOf } from './field-values';
import type { DialogPage, PageCondition } from './form';

/** `values` has a member for every field, filled in or not; an operand that names none is a literal. */
export function isShown(page: DialogPage, values: Fields): boolean {
  return page.conditions.every((condition) => holds(condition, values));
}

function holds({ operator, operand1, operand2 }: PageCondition, values: Fields): boolean {
  const resolve = (operand: string): unknown =>
    Object.hasOwn(values, operand) ? ownValue(values, operand) : operand.normalize();
  const test = operator === 'IS' || operator === 'IS_NOT' ? is : contains;
  return test(resolve(operand1), resolve(operand2)) !== operator.endsWith('_NOT');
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
