// An Entry field holds the keys of a source's entries, and an EntryField shows a field of those entries.
import { isDeepStrictEqual } from 'node:util';
import { type Entry, entryFields } from '../contract/entries';
import type { Finding } from '../contract/report';
import type { Submission } from '../contract/submission';
import type { Fields } from '../expressions/types';
import { isBlank, ownValue, quote, toText } from '../expressions/values';
import { type DialogInput, readDialog } from './dialog';
import { checkCount, fieldProblem, itemsOf } from './field-values';
import type { Findings } from './findings';
import { type DialogField, fieldsOf } from './form';
import { KEY_FIELD } from './key';
import type { FindEntry } from './types';

interface Filling {
  values: Fields;
  problems: Finding[];
  /** The EntryFields that have no value because of one of those problems. */
  unfilled: string[];
}

/** As `readDialog`, but it checks each Entry field against its source, and fills the EntryFields from the entries. */
export async function readDialogWithEntries(input: DialogInput, findings: Findings): Promise<Fields> {
  const { form, submission, context } = input;
  const fields = fieldsOf(form.dialog);
  const pickers = fields.filter(({ entrySource }) => entrySource !== undefined);
  if (!context.findEntry || pickers.length === 0) return (await readDialog(input, findings)).entered;
  const declared = fields.filter(({ filledFrom }) => pickers.some(({ name }) => name === filledFrom?.parent));
  const isKey = (name: string): boolean => name === KEY_FIELD && form.onSubmit.mode !== 'CREATE';

  // A filled value may show a page with another Entry field, so the dialog is read until nothing changes.
  let values: Fields = {};
  let dependents: DialogField[] = [];
  for (let round = 0; ; round++) {
    const own: Findings = { problems: [], warnings: [] };
    const sent = Object.entries(submission.fields).filter(([name]) => !dependents.some((field) => field.name === name));
    const filled = { ...submission, fields: { ...Object.fromEntries(sent), ...values } };
    const { entered, replaced } = await readDialog({ ...input, submission: filled }, own);
    // An EntryField that has counted once stays, so a sent value cannot get through by changing which pages are shown.
    const counting = declared.filter((field) => dependents.includes(field) || !replaced.includes(field));
    const picking = pickers.filter((field) => !replaced.includes(field));
    const filling = await fill(picking, counting, entered, context.findEntry, isKey);
    const hasNewValues = round <= pickers.length + declared.length && !isDeepStrictEqual(filling.values, values);
    if (hasNewValues || counting.length > dependents.length) {
      values = filling.values;
      dependents = counting;
      continue;
    }
    const problems = own.problems.filter(({ subject = '' }) => !filling.unfilled.includes(subject));
    findings.problems = findings.problems.concat(filling.problems, problems);
    findings.warnings = findings.warnings.concat(own.warnings, overruled(dependents, submission, values));
    return entered;
  }
}

async function fill(
  pickers: DialogField[],
  dependents: DialogField[],
  entered: Fields,
  findEntry: FindEntry,
  isKey: (name: string) => boolean,
): Promise<Filling> {
  const values = new Map<string, unknown>();
  const problems: Finding[] = [];
  const unfilled: string[] = [];
  for (const name of new Set(pickers.map((picker) => picker.name))) {
    const picked = ownValue(entered, name);
    if (picked === undefined) continue;
    const own = dependents.filter(({ filledFrom }) => filledFrom?.parent === name);
    const declarations = pickers.filter((picker) => picker.name === name);
    const entries = await findPicked(declarations, itemsOf(picked), (source, key) =>
      findEntry(source, key, isKey(name)),
    );
    if (!Array.isArray(entries)) {
      problems.push(entries);
      unfilled.push(...own.map((field) => field.name));
      continue;
    }
    for (const dependent of own) {
      const field = dependent.filledFrom?.field ?? '';
      const found = entries.map((entry) => ownValue(entryFields(entry), field) ?? '');
      if (entries.some(({ failed }) => failed?.includes(field))) {
        const fault = `cannot be filled, because the entry's field ${quote(field)} could not be computed`;
        problems.push(fieldProblem('expression-failed', dependent.name, fault));
        unfilled.push(dependent.name);
      } else values.set(dependent.name, found.length > 1 ? found.flat() : (found[0] ?? ''));
    }
  }
  return { values: Object.fromEntries(values), problems, unfilled };
}

/** Several pages may declare the field, each with its own source. It stops at the first problem, to spare ELO. */
async function findPicked(
  declarations: DialogField[],
  keys: unknown[],
  find: (source: string, key: string) => Promise<Entry | undefined>,
): Promise<Entry[] | Finding> {
  const [tooMany, ...others] = declarations.map((field) => checkCount(field, keys));
  if (tooMany && others.every(Boolean)) return tooMany;
  const entries: Entry[] = [];
  for (const key of keys) {
    let entry: Entry | undefined;
    for (const { entrySource = '' } of declarations) entry ??= await find(entrySource, toText(key).trim());
    if (!entry) {
      const fault = `holds ${quote(key)}, which is not an entry that you may choose`;
      return fieldProblem('entry-not-found', declarations[0]?.name ?? '', fault);
    }
    entries.push(entry);
  }
  return entries;
}

/** A browser sends what it showed, which is no cause for a warning. */
function overruled(dependents: DialogField[], { fields }: Submission, values: Fields): Finding[] {
  const spell = (value: unknown): string[] => itemsOf(value).map(toText);
  return dependents.flatMap(({ name, filledFrom }) => {
    const sent = ownValue(fields, name);
    if (isBlank(sent) || isDeepStrictEqual(spell(sent), spell(ownValue(values, name)))) return [];
    const fault = `was ignored, because its value comes from the entry in ${quote(filledFrom?.parent)}`;
    return fieldProblem('reserved-field', name, fault);
  });
}
