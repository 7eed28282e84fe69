// Browsers and form libraries each send a choice in a form of their own. Everything after this file sees only one.
import { readTick, SentTick } from '../expressions/ticks';
import type { Fields } from '../expressions/types';
import { compose, isBlank, ownValue, toText } from '../expressions/values';
import type { DialogField } from './form';

/** ODK separates choices with spaces, Form.io's tags with commas, and ELO with pilcrows. */
const SEPARATORS = ['¶', ',', ';', ' '];

/** What a select, or a text field with several masks, sends beside `value`. */
const LABEL_KEYS = ['label', 'displayText', 'maskName'];

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Date);
}

/** Gives a field's value in its usual form. What it cannot read stays as it is, for the checks to refuse. */
export function readChoice(field: DialogField, sent: unknown): unknown {
  if (field.type === 'text') return isObject(sent) && Object.hasOwn(sent, 'maskName') ? unwrap(sent) : sent;
  if (field.type !== 'checkbox' && field.type !== 'radio' && field.type !== 'combobox') return sent;
  const value = Array.isArray(sent) ? sent.map(unwrap) : unwrap(sent);
  if (field.type === 'checkbox') return readCheckbox(field, value);
  if (field.type === 'radio' && Array.isArray(value)) {
    const chosen = [...new Set(value.filter((item) => !isBlank(item)))];
    return chosen.length > 1 ? chosen : (chosen[0] ?? '');
  }
  return field.itemSelectionOnly && (field.maxCount ?? 1) > 1 ? split(field, value) : value;
}

/** A select sends `{}` while nothing is chosen. */
function unwrap(value: unknown): unknown {
  if (!isObject(value)) return value;
  const keys = Object.keys(value);
  if (keys.length === 0) return '';
  const isOption = keys.length > 1 && keys.every((key) => key === 'value' || LABEL_KEYS.includes(key));
  const hasLabel = keys.some((key) => key !== 'value' && typeof value[key] === 'string');
  return isOption && hasLabel && Object.hasOwn(value, 'value') ? value.value : value;
}

/** A lone box gives `true`, `false`, 1 or 0. Anything else gives the list of what is ticked. */
function readCheckbox(field: DialogField, value: unknown): unknown {
  if (typeof value === 'boolean' || isBlank(value)) return value;
  if (isObject(value)) {
    const states = Object.entries(value).map(([key, state]) => [key, !isBlank(state) && readTick(state)] as const);
    if (states.some(([, isTicked]) => isTicked === undefined)) return value;
    return states.flatMap(([key, isTicked]) => (isTicked ? [key] : []));
  }
  const offered = offeredBy(field);
  const stateOf = (item: unknown): boolean | undefined =>
    offered.has(compose(toText(item))) ? undefined : readTick(item);
  const sent = [split(field, value)].flat().filter((item) => !isBlank(item));
  // A page sends a hidden "0" under the box's name, so that an unticked box is not simply missing.
  const ticked = sent.filter((item) => stateOf(item) !== false);
  const isLoneBox = ticked.every((item) => stateOf(item) === true);
  if (field.items.length === 0 && isLoneBox) {
    const state = ticked[0] ?? sent[0];
    return /^[01]$/.test(toText(state).trim()) ? Number(state) : ticked.length > 0;
  }
  return field.items.length === 1 && isLoneBox && ticked.length > 0 ? [...field.items] : ticked;
}

/** Splits a text only if it is no item itself, all of its parts are, and no item could span two of them. */
function split(field: DialogField, value: unknown): unknown {
  if (typeof value !== 'string') return value;
  const offered = offeredBy(field);
  const text = compose(value);
  if (offered.has(text)) return value;
  for (const separator of SEPARATORS) {
    if ([...offered].some((item) => item.includes(separator) && text.includes(item))) continue;
    const parts = text.split(separator).flatMap((part) => part.trim() || []);
    if (parts.length > 0 && parts.every((part) => offered.has(part))) return parts;
  }
  return value;
}

export function offeredBy({ items }: DialogField): Set<string> {
  return new Set(items.map(compose));
}

/** Whether a Checkbox's value, as `readChoice` gives it, has a tick. */
export function isTicked(field: DialogField, value: unknown): boolean {
  if (value === false) return field.items.includes('false');
  return value !== 0 && !isBlank(value);
}

/** Gives each Checkbox that was sent as one value that value back: a name prints it, and a line may take only `yes` and `no`. */
export function withSentTicks(declared: DialogField[], sent: Fields, read: Fields): Fields {
  const ticks = declared.flatMap(({ name, type, defaultValue }) => {
    const [given, value] = [ownValue(sent, name) ?? defaultValue, ownValue(read, name)];
    // A Radio that was sent as a list of one is its item, and can still be looped over.
    const isListedRadio = type === 'radio' && Array.isArray(given) && !Array.isArray(value) && !isBlank(value);
    const tick = isListedRadio ? new SentTick(value, true) : type === 'checkbox' && sentTick(given, value);
    return tick ? [[name, tick]] : [];
  });
  return { ...read, ...Object.fromEntries(ticks) };
}

function sentTick(sent: unknown, read: unknown): SentTick | undefined {
  if (Array.isArray(read)) {
    return read.length === 1 && typeof sent !== 'object' ? new SentTick(read[0], true) : undefined;
  }
  const state = typeof read === 'string' ? undefined : readTick(read);
  if (state === undefined) return undefined;
  const word = [sent].flat().find((item) => typeof item === 'string' && readTick(item) === state);
  return word === undefined ? undefined : new SentTick(word, state);
}
