import { attributeField } from '../../contract/fields';
import type { OriginUse, Plan, WriteStep } from '../../contract/plan';
import { originDependenciesOf } from '../../planning';
import type { Form } from '../../planning/form';
import type { Acceptance, Target } from './acceptance';
import { type Digests, digestOf } from './baseline';

/**
 * The first of these that a plan has binds it to its `ORIGIN_` values. The last three often find nothing to do, and then
 * the submission may still be planned again, so they count only if no other step follows.
 */
const COMMIT_STEPS: WriteStep[] = [
  'deleteSord',
  'setAttributes',
  'writeMapFields',
  'uploadAttachment',
  'startEloWorkflow',
  'setMask',
  'renameFolder',
  'moveFolder',
];

/** Nothing for a form that reads no `ORIGIN_` values. `first` is absent in the first plan. */
export function originUseOf(
  form: Form,
  { origin }: Target,
  tasks: Plan['tasks'],
  isFresh: boolean,
  first: Acceptance | undefined,
): OriginUse | undefined {
  const { readsAny, reads, computed } = originDependenciesOf(form);
  if (!readsAny) return undefined;
  const values = Object.fromEntries(Object.entries(origin.attributes).filter(([key]) => reads(key)));
  const results = computedDigests(tasks, computed);
  const unaffected = Object.keys(values)
    .filter((key) => digestOf(values[key]) !== digestOf(first?.target?.origin.attributes[key] ?? []))
    .map(attributeField)
    .filter((field) => field in results && results[field] === first?.computed?.[field]);
  return { values, computed, unaffected, isFresh, commitStep: COMMIT_STEPS.find((step) => tasks[step]?.length) };
}

export function computedDigests(tasks: Plan['tasks'], computed: string[]): Digests {
  const drafts = tasks.setAttributes?.flatMap(({ input }) => input.attributes) ?? [];
  const digests = drafts.map(({ key, values }) => [attributeField(key), digestOf(values)] as const);
  return Object.fromEntries(digests.filter(([field]) => computed.includes(field)));
}
