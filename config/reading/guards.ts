// What decides who may submit a form, and on which objects. Portrait's files have these keys in and beside `onSubmit`.
import { inputsOf } from '../../planning/entry-origin';
import type { Form, OnSubmit } from '../../planning/form';
import type { ConfigProblem } from '../problems';
import type { formSchema, onSubmitSchema } from '../schema/form';
import type { Place } from '../syntax/nodes';
import type { Declarations } from './catalog';
import type { Checked } from './check';
import type { Reader, Setting } from './reader';

type Written = Checked<typeof onSubmitSchema>;

/** `onSubmit` with the guards that stand beside it. Where both places have one, both count. */
export function withGuards(form: Checked<typeof formSchema>, onSubmit: Written): Written {
  return {
    ...onSubmit,
    scope: form.scope?.value === 'STRICT' ? form.scope : onSubmit.scope,
    index: [...onSubmit.index, ...onSubmit.source, ...form.source],
    conditions: [...form.conditions, ...onSubmit.conditions],
  };
}

export function readScope(
  written: Written,
  declared: Declarations,
  reader: Reader,
): Pick<OnSubmit, 'index' | 'isStrict' | 'sourceInputs'> {
  const index = readIndex(written.index, declared, reader);
  const inputs = inputsOf(index.flatMap((id) => declared.sources.items.get(id) ?? []));
  const scope = written.scope?.value === 'STRICT' ? written.scope : undefined;
  if (scope) checkStrict(scope, written, declared, reader);
  return { index, ...(scope && { isStrict: true }), ...(inputs.size > 0 && { sourceInputs: inputs }) };
}

function readIndex(references: Setting[], { sources }: Declarations, reader: Reader): string[] {
  for (const reference of references) {
    sources.require(reference, reader);
    if (sources.isSkipped(reference)) {
      reader.warn(reference, `The source ${reference.shown} is skipped, so it is not reindexed.`);
    }
  }
  return [...new Set(references.filter((reference) => !sources.isSkipped(reference)).map(({ value }) => value))];
}

function checkStrict(scope: Setting, { mode, index }: Written, { sources }: Declarations, reader: Reader): void {
  const refuse = (reason: string): void => reader.error(scope, `scope STRICT cannot be honoured: ${reason}`);
  if (mode?.value === 'CREATE') {
    refuse('mode CREATE has no "key" to check. Remove it; a field of type Entry checks an entry that the user picks.');
  } else if (index.length === 0) {
    refuse('the form names no source. Add "index" with the source whose entries it may change.');
  } else if (index.every((reference) => sources.isSkipped(reference))) {
    refuse('its sources are skipped, so Pilcrow has no entries of them. Name a source of type elo in "index".');
  }
  for (const reference of index) {
    const [filter] = sources.items.get(reference.value)?.unappliedFilters ?? [];
    if (filter)
      refuse(`the source ${reference.shown} has the filter ${filter}, which Pilcrow does not apply. Remove that.`);
  }
}

/** Kept beside the forms, because where a form is written is no part of what it means. */
const unfenced = new WeakMap<Form, ConfigProblem>();

export function noteIfUnfenced(form: Form, id: Setting, { file, line }: Place): void {
  const { mode, within, isStrict } = form.onSubmit;
  if (mode === 'CREATE' || within?.length || isStrict) return;
  const who = form.roles.length > 0 ? 'Whoever may submit it' : 'Anyone who can submit';
  const message =
    `Form ${id.shown}: This ${mode} has no fence. ${who} can ${mode.toLowerCase()} anything that Pilcrow's ELO account ` +
    'may, just by its id. Add "within" with a folder, or "scope: STRICT" with a source in "index".';
  unfenced.set(form, { severity: 'warning', file, line, message });
}

/** For `pilcrow check`. */
export function fenceWarnings(forms: Iterable<Form>): ConfigProblem[] {
  return [...forms].flatMap((form) => unfenced.get(form) ?? []);
}
