import { attributesOf, hasAttributes, readMask, requireGeneration1, writeAttributes } from '../../adapters/elo';
import { attributeField } from '../../contract/fields';
import type { StepInputs, StepResult } from '../../contract/plan';
import { attributeValues } from './attribute-values';
import { requireUnchangedOrigin } from './origin';
import { overwrite } from './overwrite';
import type { StepContext } from './step-context';

/** After `createFolder`, which has stored the values, this only reports on them, unless the form has been corrected since. */
export function setAttributes(step: StepContext, input: StepInputs['setAttributes']): Promise<StepResult> {
  const { ix, scope } = step;
  const drafts = input.attributes.filter(({ key }) => !scope.written?.includes(key));
  const overwriting = { step: 'setAttributes', input, lease: 'attributes', locks: true } as const;

  return overwrite(step, overwriting, async (sord, selectFrom) => {
    const mask = requireGeneration1(await readMask(ix, sord.mask));
    await requireUnchangedOrigin(step, sord.guid, attributesOf(sord, mask));
    const mapped = await attributeValues(step, drafts, sord, mask);
    const { allowed, unwritten, warnings } = await selectFrom(mapped.values);
    // The report lists keys as the form spells them, which may differ from the mask in letter case.
    const superseded = drafts.filter(({ key }) =>
      unwritten.some((label) => attributeField(label) === attributeField(key)),
    );
    return {
      result: {
        warnings: [...input.ignored, ...mapped.warnings, ...warnings],
        unwritten: [...mapped.warnings.flatMap(({ subject }) => subject ?? []), ...superseded.map(({ key }) => key)],
      },
      values: allowed,
      write: hasAttributes(sord, mask, allowed) ? undefined : () => writeAttributes(ix, sord, mask, allowed),
    };
  });
}
