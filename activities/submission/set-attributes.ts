import {
  attributesOf,
  hasAttributes,
  readMask,
  requireGeneration1,
  withAttributes,
  writeAttributes,
} from '../../adapters/elo';
import { attributeField } from '../../contract/fields';
import type { StepInputs, StepResult } from '../../contract/plan';
import { mapAttributesToMask } from '../../planning';
import { permanentFailure } from '../attempt';
import { digestOf } from './baseline';
import { requireUnchangedOrigin } from './origin';
import { overwrite } from './overwrite';
import type { StepContext } from './step-context';

/** The values are mapped to the mask that the folder has now, which need not be the one that `validate` saw. */
export function setAttributes(step: StepContext, input: StepInputs['setAttributes']): Promise<StepResult> {
  const { ix, scope } = step;
  const drafts = input.attributes.filter(({ key }) => !scope.written?.includes(key));

  return overwrite(step, { step: 'setAttributes', input, lease: 'attributes' }, async (sord, selectFrom) => {
    const mask = requireGeneration1(await readMask(ix, sord.mask));
    await requireUnchangedOrigin(step, sord.guid, attributesOf(sord, mask));
    const mapped = await mapAttributesToMask(drafts, mask, step.config().application.timeZone);
    const [problem] = mapped.problems;
    if (problem) throw permanentFailure(problem.code, problem.message);

    const asStored = attributesOf(withAttributes(sord, mask, mapped.attributes), mask);
    const { allowed, unwritten, warnings } = await selectFrom(
      mapped.attributes.map((attribute) => ({
        ...attribute,
        field: attributeField(attribute.key),
        label: attribute.key,
        digest: digestOf(asStored[attribute.key]),
      })),
    );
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
