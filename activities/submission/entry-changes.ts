// A plan may rest on its object's entry: on who may see it, and on fields that the form reads as `ORIGIN_` values.
import { findSord, type Sord } from '../../adapters/elo';
import { entryValues, fieldNameOf, isEntryKey, mapFieldsAmong } from '../../planning/entry-origin';
import { type Acceptance, requireAcceptance } from './acceptance';
import { entriesOf, sourceAccessFor } from './source-access';
import type { StepContext } from './step-context';

/** What differs from the plan in the entry as ELO has it now, in words for a message. */
export async function changesToEntry(step: StepContext, { submittedAt }: Acceptance, sord: Sord): Promise<string[]> {
  const use = step.scope.origin?.entry;
  if (!use) return [];
  const { entries, isVisible } = await entriesOf(sourceAccessFor(step, submittedAt), use.sources, sord, use.viewer);
  if (use.viewer && !isVisible) return ['Who may see the object'];
  const { values, failed } = entryValues(plannedNames(step), entries);
  return [...failed, ...differing(step, values)];
}

/** The map fields that the form has read and that someone else has changed. A submission writes its own maps later. */
export async function changedMapFields(step: StepContext, guid: string): Promise<string[]> {
  const sources = step.scope.origin?.entry?.sources ?? [];
  const rules = sources.flatMap((id) => step.config().sources.get(id) ?? []);
  const names = mapFieldsAmong(plannedNames(step), rules);
  const sord = names.length > 0 && (await findSord(step.ix, guid));
  if (!sord) return [];
  const { submittedAt } = await requireAcceptance(step);
  const { entries } = await entriesOf(sourceAccessFor(step, submittedAt), sources, sord);
  // The submission's own change of mask may have taken the object out of a source.
  return entries.length > 0 ? differing(step, entryValues(names, entries).values) : [];
}

function plannedNames({ scope }: StepContext): string[] {
  return Object.keys(scope.origin?.values ?? {})
    .filter(isEntryKey)
    .map(fieldNameOf);
}

function differing({ scope }: StepContext, values: Record<string, string[]>): string[] {
  return Object.keys(values)
    .filter((key) => values[key]?.[0] !== scope.origin?.values[key]?.[0])
    .map(fieldNameOf);
}
