// 0.1.0 did not record what it wrote, so a correction has to work that out by the rules of then.
import type { Submission } from '../contract/submission';
import { ownValue, toText } from '../expressions/values';
import { isObject } from './choices';
import { type DialogField, type Form, fieldsOf } from './form';
import { readDateTime } from './parse-dates';

/** The form without the checks that can have become stricter. They only refuse, so the values stay the same. */
export function withoutChecks(form: Form): Form {
  const unchecked = (field: DialogField): DialogField => ({
    ...field,
    required: false,
    inputMask: undefined,
    min: undefined,
    max: undefined,
    maxCount: Number.POSITIVE_INFINITY,
  });
  const pages = form.dialog.pages.map((page) => ({ ...page, fields: page.fields.map(unchecked) }));
  return { ...form, dialog: { ...form.dialog, pages }, onSubmit: { ...form.onSubmit, conditions: [] } };
}

/** The submission with the values that 0.1.0 filed: midnight as its day in `timeZone`, and a choice's object as JSON. */
export function asFirstReleaseRead(form: Form, submission: Submission, timeZone: string): Submission {
  const changed = fieldsOf(form.dialog).flatMap(({ name, type }) => {
    const read = (item: unknown): unknown => {
      if (type !== 'date') return isObject(item) ? toText(item) : item;
      const parsed = typeof item === 'string' ? readDateTime(item, timeZone) : undefined;
      return parsed && 'date' in parsed ? parsed.date : item;
    };
    const value = ownValue(submission.fields, name);
    if (value === undefined || !['date', 'checkbox', 'radio', 'combobox'].includes(type)) return [];
    return [[name, Array.isArray(value) ? value.map(read) : read(value)]];
  });
  return { ...submission, fields: { ...submission.fields, ...Object.fromEntries(changed) } };
}
