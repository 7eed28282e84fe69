import { expressionOf, type ProcessedFields } from '../expressions/field-processors';
import { namesIn } from '../expressions/reads';
import { asSent } from '../expressions/ticks';
import type { FieldProcessor, Fields } from '../expressions/types';
import { isBlank, ownValue, toText } from '../expressions/values';
import { isKept } from './evaluate';
import { itemsOf } from './field-values';
import { type Form, fieldsOf } from './form';
import { KEY_FIELD } from './key';
import { PILCROW } from './names';
import type { DraftField } from './types';

const ONE_CALCULATION = /^\{\{\s*(?:add|sub|mul|div)\s[^}]*\}\}$/;

/** `results` are those of the mapping and the processors, in order; `fields` has them laid over the dialog's. */
export function draftAttributes(
  form: Form,
  { fields, results }: Omit<ProcessedFields, 'warnings'>,
  variables: Fields,
): DraftField[] {
  const lastResults = new Map(results.map((result) => [result.field, result]));
  const fileFields = fieldsOf(form.dialog).filter(({ type }) => type === 'file');
  const neverWritten = new Set([KEY_FIELD, ...fileFields.map(({ name }) => name)]);
  const inputs = findInputs(form);
  const sources = [...sourcesOf(results)];

  // Results come last, so that they win over a field whose name differs only in case.
  const keys = [...Object.keys(fields).filter((key) => !lastResults.has(key)), ...lastResults.keys()];
  return keys.flatMap((key) => {
    const value = asSent(ownValue(fields, key));
    if (value === undefined || neverWritten.has(key)) return [];
    const texts = itemsOf(value).map(toText);
    const values = texts.flatMap((text) => text.split(PILCROW)).filter((text) => !isBlank(text));
    const unsplit = texts.some((text) => text.includes(PILCROW)) ? texts : undefined;
    const isNumeric = values.length > 0 && comesFromNumbers(value, lastResults.get(key)?.processor, fields);
    const isIngredient = inputs.has(key) || Object.hasOwn(variables, key);
    const feeds = sources.flatMap(([result, names]) =>
      isIngredient && result !== key && names.has(key) ? result : [],
    );
    const extras = { ...(isNumeric && { isNumeric }), ...(unsplit && { unsplit }), ...(feeds.length > 0 && { feeds }) };
    return [{ key, values, isIngredient, ...extras }];
  });
}

/** For each result, the names that it is computed from, directly or through earlier results. */
function sourcesOf(results: ProcessedFields['results']): Map<string, Set<string>> {
  const sources = new Map<string, Set<string>>();
  for (const { field, processor } of results) {
    const names = namesIn(expressionOf(processor)).flatMap((name) => [name, ...(sources.get(name) ?? [])]);
    sources.set(field, new Set(names));
  }
  return sources;
}

/** A number, or a template's text that can only be one: a sum, or a copy of a Number field. */
function comesFromNumbers(value: unknown, processor: FieldProcessor | undefined, fields: Fields): boolean {
  if (itemsOf(value).every((item) => typeof item === 'number')) return true;
  if (!processor) return false;
  const expression = expressionOf(processor);
  const inputs = namesIn(expression).map((name) => asSent(ownValue(fields, name)));
  return (
    ONE_CALCULATION.test(expression.source) ||
    inputs.some((input) => typeof input === 'number' && toText(input) === value)
  );
}

/** The names whose final value something else is made from. */
function findInputs({ onSubmit }: Form): Set<string> {
  const inputs = new Set<string>();
  const computed = new Set<string>();
  for (const processor of [...(onSubmit.mapping?.fields ?? []), ...onSubmit.fieldProcessors]) {
    for (const name of namesIn(expressionOf(processor))) inputs.add(name);
    inputs.delete(processor.field);
    computed.add(processor.field);
  }
  for (const processor of onSubmit.maps.flatMap((map) => map.fieldProcessors)) {
    for (const name of namesIn(expressionOf(processor))) inputs.add(name);
  }
  for (const template of [onSubmit.path, onSubmit.folderName, onSubmit.sourcePath, onSubmit.workflowName]) {
    for (const name of template ? namesIn(template) : []) if (computed.has(name)) inputs.add(name);
  }
  return inputs;
}

/** The keys that the form may write, as far as that is known without a submission. */
export function possibleAttributes(form: Form): Pick<DraftField, 'key' | 'isIngredient'>[] {
  const { mapping, fieldProcessors } = form.onSubmit;
  const entered = fieldsOf(form.dialog).filter(({ name, type }) => type !== 'file' && isKept(name, mapping));
  const computed = [...(mapping?.fields ?? []), ...fieldProcessors].map(({ field }) => field);
  const inputs = findInputs(form);
  return [...new Set([...entered.map(({ name }) => name), ...computed])]
    .filter((key) => key !== KEY_FIELD)
    .map((key) => ({ key, isIngredient: inputs.has(key) }));
}
