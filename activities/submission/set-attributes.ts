import { attributesOf, hasAttributes, type Mask, readMask, writeAttributes } from '../../adapters/elo';
import type { DraftAttribute, StepInputs, StepResult } from '../../contract/plan';
import type { Finding } from '../../contract/report';
import { findTargets } from '../../planning/associations';
import { formKeysOf, NOT_IN_MASK } from '../../planning/mask';
import { droppedBy, droppedWarnings } from '../../planning/replace-rows';
import { attributeValues } from './attribute-values';
import { requireUnchangedOrigin } from './origin';
import { overwrite } from './overwrite';
import type { StepContext } from './step-context';

/** After `createFolder`, which has stored the values, this only reports on them, unless the form has been corrected since. */
export function setAttributes(step: StepContext, input: StepInputs['setAttributes']): Promise<StepResult> {
  const { ix, scope } = step;
  const isOpen = (key: string): boolean => !scope.written?.includes(key);
  const overwriting = { step: 'setAttributes', input, lease: 'attributes', locks: true } as const;

  return overwrite(step, overwriting, async (sord, selectFrom) => {
    const mask = await readMask(ix, sord.mask);
    await requireUnchangedOrigin(step, sord.guid, attributesOf(sord, mask));
    const drafts = openDrafts(input.attributes, mask, isOpen);
    const mapped = await attributeValues(step, drafts, sord, mask);
    const wanted = mapped.values.filter((value) => formKeysOf(value, drafts).some(isOpen));
    const { allowed, unwritten, warnings } = await selectFrom(wanted);
    // The report lists keys as the form spells them, which may differ from the mask's.
    const superseded = wanted
      .filter(({ label }) => unwritten.includes(label))
      .flatMap((value) => formKeysOf(value, drafts));
    const unplaced = mapped.warnings.flatMap(({ code, subject }) => (code === NOT_IN_MASK ? (subject ?? []) : []));
    const dropped = droppedBy(allowed);
    return {
      result: {
        warnings: distinct([...input.ignored, ...mapped.warnings, ...warnings, ...droppedWarnings(dropped)]),
        unwritten: [...new Set([...unplaced, ...superseded])],
        ...(Object.keys(dropped).length > 0 && { dropped }),
      },
      values: allowed,
      write: hasAttributes(sord, mask, allowed) ? undefined : () => writeAttributes(ix, sord, mask, allowed),
    };
  });
}

/** The drafts that no earlier run has written, and those that share an association with them, since they make up its rows together. */
export function openDrafts(
  drafts: DraftAttribute[],
  { associations = [] }: Mask,
  isOpen: (key: string) => boolean,
): DraftAttribute[] {
  const groupOf = (key: string): unknown => findTargets(associations, key)[0]?.association ?? key;
  const open = new Set(drafts.flatMap(({ key }) => (isOpen(key) ? [groupOf(key)] : [])));
  return drafts.filter(({ key }) => open.has(groupOf(key)));
}

/** `validate` has found most of the same warnings. */
function distinct(findings: Finding[]): Finding[] {
  return [...new Map(findings.map((finding) => [`${finding.code} ${finding.message}`, finding])).values()];
}
