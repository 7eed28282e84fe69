import type { Mode } from '../contract/submission';
import { expressionOf } from '../expressions/field-processors';
import { fieldsRead } from '../expressions/reads';
import type { FieldProcessor, Formula, Insertion, Template } from '../expressions/types';
import { isKept, mergeGroups } from './evaluate';
import { type Form, fieldsOf } from './form';
import { KEY_FIELD } from './key';
import { FOLDER_NAME } from './placement';
import { hasReservedPrefix, ORIGIN_PREFIX, USER_PREFIX } from './variables';

export interface UndefinedVariable {
  name: string;
  /** The source of the expression that needs it. */
  template: string;
}

export const USER_VARIABLES = ['ID', 'NAME', 'EMAIL', 'ROLE'].map((name) => USER_PREFIX + name);

/** Whether a form can read this name without a field for it. */
export function isVariable(name: string, mode: Mode, customFields: string[]): boolean {
  const isOfObject = mode !== 'CREATE' && (name.startsWith(ORIGIN_PREFIX) || name === KEY_FIELD);
  return isOfObject || USER_VARIABLES.includes(name) || customFields.includes(name);
}

export function undefinedVariables({ customFields, dialog, onSubmit }: Form): UndefinedVariable[] {
  const { mode, mapping } = onSubmit;
  const found = new Map<string, UndefinedVariable>();
  const isProvided = (name: string): boolean => isVariable(name, mode, customFields);

  const check = (expression: Template | Formula | Insertion | undefined, defined: Names): void => {
    if (!expression) return;
    const template = expression.source;
    const read = new Set(fieldsRead(expression, defined));
    for (const name of 'needs' in expression ? expression.needs : expression.reads) {
      if (!read.has(name) || isProvided(name) || name in defined) continue;
      found.set(JSON.stringify([name, template]), { name, template });
    }
  };
  const checkInOrder = (processors: FieldProcessor[], given: string[]): string[] => {
    const defined = toNames(given);
    for (const processor of processors) {
      check(expressionOf(processor), defined);
      defined[processor.field] = true;
    }
    return processors.map(({ field }) => field);
  };

  const declared = fieldsOf(dialog).map(({ name }) => name);
  const entered = declared.filter((name) => !hasReservedPrefix(name));
  const kept = entered.filter((name) => isKept(name, mapping));
  const mapped = [...kept, ...checkInOrder(mapping?.fields ?? [], entered)];
  const fields = [...mapped, ...checkInOrder(onSubmit.fieldProcessors, mapped)];
  const names = toNames(fields);
  for (const { expression } of onSubmit.conditions) check(expression, names);
  for (const { fieldProcessors } of mergeGroups(onSubmit.maps)) checkInOrder(fieldProcessors, fields);
  for (const template of [onSubmit.path, onSubmit.folderName, onSubmit.sourcePath]) check(template, names);
  check(onSubmit.workflowName, toNames([...fields, FOLDER_NAME]));
  return [...found.values()];
}

/** Stands in for the fields of a submission. */
type Names = Record<string, true>;

function toNames(names: string[]): Names {
  return Object.assign(Object.create(null), Object.fromEntries(names.map((name) => [name, true])));
}
