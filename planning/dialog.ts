import type { Submission } from '../contract/submission';
import type { Fields } from '../expressions/types';
import { isBlank, isMissing, ownValue } from '../expressions/values';
import { isObject, isTicked } from './choices';
import { type FieldValue, fieldProblem, readValue } from './field-values';
import type { Findings } from './findings';
import { type DialogField, type Form, fieldsOf } from './form';
import { checkInputMasks } from './input-masks';
import { KEY_FIELD } from './key';
import { shownPages } from './pages';
import type { PlanningContext } from './types';
import { hasReservedPrefix } from './variables';

/** The warnings about a submitted value that has no effect. */
export const IGNORED_FIELD_CODES: string[] = ['reserved-field', 'unknown-field', 'file-field-value'];

export interface DialogInput {
  form: Form;
  submission: Submission;
  context: PlanningContext;
  variables: Fields;
  /** The names of the files in each File field that has any. */
  fileNames: ReadonlyMap<string, string[]>;
}

export interface DialogValues {
  /** The declared fields that have a value, in the dialog's order. */
  entered: Fields;
  /** The fields of hidden pages whose name a shown page declares too. */
  replaced: DialogField[];
}

export async function readDialog(input: DialogInput, findings: Findings): Promise<DialogValues> {
  const declared = fieldsOf(input.form.dialog);
  warnOfIgnoredFields(input, declared, findings);

  const parsed = new Map<DialogField, FieldValue>();
  for (const field of declared) parsed.set(field, await readField(field, input));
  const pages = shownPages(input.form.dialog, {
    answerTo: (field) => parsed.get(field)?.value,
    variables: input.variables,
    isMissingUnticked: input.form.onSubmit.mode !== 'UPDATE',
  });
  const shown = new Set(pages.flatMap((page) => page.fields));
  const shownNames = new Set([...shown].map(({ name }) => name));

  // A field on a hidden page gets no default. If a shown page declares the same field, that declaration counts.
  const counted = [...parsed].filter(
    ([field]) => shown.has(field) || (!shownNames.has(field.name) && isSubmitted(field, input)),
  );
  const misfits = await checkInputMasks(counted.map(([field, { typed = [] }]) => [field, typed]));

  const values = new Map<string, unknown>();
  for (const [field, { value, problems }] of counted) {
    for (const problem of problems.concat(misfits.get(field) ?? [])) findings.problems.push(problem);
    if (shown.has(field) && lacksRequiredValue(field, value, input)) {
      findings.problems.push(fieldProblem('required', field.name, 'is required'));
    }
    if (value !== undefined) values.set(field.name, value);
  }
  const replaced = declared.filter((field) => !shown.has(field) && shownNames.has(field.name));
  return { entered: Object.fromEntries(values), replaced };
}

function readField(field: DialogField, input: DialogInput): FieldValue | Promise<FieldValue> {
  const { form, submission, context, variables, fileNames } = input;
  const submitted = ownValue(submission.fields, field.name);
  const isLeftAlone = form.onSubmit.mode === 'UPDATE' && submitted === undefined;
  if (field.type === 'file') return { value: fileNames.get(field.name), problems: [] };
  if (isReserved(field.name, variables)) {
    return { value: isLeftAlone ? undefined : ownValue(variables, field.name), problems: [] };
  }
  if (isKey(field.name, form)) return { value: submitted ?? field.defaultValue, problems: [] };
  if (submitted !== undefined) return readValue(field, submitted, context);
  // A default suits a new object. In UPDATE it would overwrite what is there.
  if (isLeftAlone || isMissing(field.defaultValue)) return { value: undefined, problems: [] };
  return readValue(field, field.defaultValue, context);
}

function isSubmitted({ name }: DialogField, { submission, fileNames }: DialogInput): boolean {
  return ownValue(submission.fields, name) !== undefined || fileNames.has(name);
}

function lacksRequiredValue(field: DialogField, value: unknown, { form, variables }: DialogInput): boolean {
  if (!field.required || isReserved(field.name, variables) || isKey(field.name, form)) return false;
  if (value === undefined) return field.type === 'file' || isBlank(field.defaultValue);
  if (field.type === 'checkbox') return !isTicked(field, value);
  return isBlank(value) || (isObject(value) && Object.values(value).every(isBlank));
}

function warnOfIgnoredFields(input: DialogInput, declared: DialogField[], { warnings }: Findings): void {
  const { form, submission, variables } = input;
  const types = new Map(declared.map(({ name, type }) => [name, type]));
  for (const [name, value] of Object.entries(submission.fields)) {
    if (value === undefined || isKey(name, form)) continue;
    if (isReserved(name, variables)) {
      if (isBlank(value) || value === ownValue(variables, name)) continue;
      warnings.push(fieldProblem('reserved-field', name, 'was ignored, because a form cannot set it'));
    } else if (!types.has(name)) {
      const near = declared.find((field) => field.name.toLowerCase() === name.trim().toLowerCase());
      const hint = near ? ` (it has "${near.name}")` : '';
      warnings.push(fieldProblem('unknown-field', name, `was ignored, because the form has no such field${hint}`));
    } else if (types.get(name) === 'file' && !isBlank(value)) {
      warnings.push(fieldProblem('file-field-value', name, 'takes attachments only, so its value was ignored'));
    }
  }
}

function isReserved(name: string, variables: Fields): boolean {
  return hasReservedPrefix(name) || Object.hasOwn(variables, name);
}

/** The key has its own checks, whatever the dialog says of it. */
function isKey(name: string, form: Form): boolean {
  return name === KEY_FIELD && form.onSubmit.mode !== 'CREATE';
}
