import { attributeField } from '../../contract/fields';
import type { DraftAttribute, OriginUse, Plan, WriteStep } from '../../contract/plan';
import type { User } from '../../contract/submission';
import { originDependenciesOf } from '../../planning';
import { isEntryKey } from '../../planning/entry-origin';
import type { Form } from '../../planning/form';
import { formKeysOf } from '../../planning/mask';
import type { MappedAttribute } from '../../planning/types';
import type { Acceptance, Target } from './acceptance';
import { type Digests, digestOf } from './baseline';
import type { CheckedDraft } from './check-against-elo';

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

/** Nothing for a form that neither reads `ORIGIN_` values nor is STRICT. `first` is absent in the first plan. */
export function originUseOf(
  form: Form,
  {
    target: { origin },
    checked,
    tasks,
    user,
  }: { target: Target; checked?: CheckedDraft; tasks: Plan['tasks']; user?: User },
  isFresh: boolean,
  first: Acceptance | undefined,
): OriginUse | undefined {
  const { readsAny, reads, computed: byFormKey } = originDependenciesOf(form, origin.associations);
  if (!readsAny) return undefined;
  const values = Object.fromEntries(Object.entries(origin.attributes).filter(([key]) => isEntryKey(key) || reads(key)));
  // The form may call an aspect's line by its bare key, or set it as part of a row.
  const byMaskKey = (checked?.mapped ?? [])
    .filter((attribute) =>
      sourcesOf(attribute, checked?.attributes).some((key) => byFormKey.includes(attributeField(key))),
    )
    .map(({ key }) => attributeField(key));
  const computed = [...new Set([...byFormKey, ...byMaskKey])];
  const results = computedDigests(checked, computed);
  const unaffected = Object.keys(values)
    .filter((key) => digestOf(values[key]) !== digestOf(first?.target?.origin.attributes[key] ?? []))
    .map(attributeField)
    .filter((field) => field in results && results[field] === first?.computed?.[field]);
  const commitStep = COMMIT_STEPS.find((step) => tasks[step]?.length);
  const { index: sources, isStrict } = form.onSubmit;
  const viewer = isStrict ? { role: user?.role, customFields: user?.customFields } : undefined;
  const entry = isStrict || Object.keys(values).some(isEntryKey) ? { sources, viewer } : undefined;
  return { values, computed, unaffected, isFresh, commitStep, ...(entry && { entry }) };
}

/** Of what the form has computed. Rows count without what they keep of ELO's, which is no result of the form. */
export function computedDigests(checked: CheckedDraft | undefined, computed: string[]): Digests {
  if (!checked) return {};
  const drafted = new Map(checked.attributes.map(({ key, values }) => [key, values]));
  const digests = checked.mapped.map((attribute) => {
    const isAspectLine = checked.mask.associations && !attribute.isRows;
    const values = isAspectLine
      ? attribute.values
      : sourcesOf(attribute, checked.attributes).flatMap((key) => drafted.get(key) ?? []);
    return [attributeField(attribute.key), digestOf(values)] as const;
  });
  return Object.fromEntries(digests.filter(([field]) => computed.includes(field)));
}

function sourcesOf(attribute: MappedAttribute, drafts: DraftAttribute[] = []): string[] {
  return formKeysOf(attribute, drafts).slice(attribute.isRows ? 0 : -1);
}
