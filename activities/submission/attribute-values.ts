import { attributesOf, type Mask, type Sord, withAttributes } from '../../adapters/elo';
import { attributeField } from '../../contract/fields';
import type { DraftAttribute } from '../../contract/plan';
import type { Finding } from '../../contract/report';
import { mapAttributesToMask } from '../../planning';
import type { MappedAttribute } from '../../planning/types';
import { permanentFailure } from '../attempt';
import { digestOf } from './baseline';
import { formatOptionsFor } from './format-options';
import type { Wanted } from './precedence';
import type { StepContext } from './step-context';

/** What the drafts would put into the object. Its mask need not be the one that `validate` saw, so they are checked again. */
export async function attributeValues(
  step: StepContext,
  drafts: DraftAttribute[],
  sord: Sord,
  mask: Mask,
): Promise<{ values: (MappedAttribute & Required<Wanted>)[]; warnings: Finding[] }> {
  const { attributes, warnings, problems } = await mapAttributesToMask(
    drafts,
    mask,
    formatOptionsFor(step.ix, step.config().application.timeZone, sord, step.scope.origin?.values),
    attributesOf(sord, mask),
  );
  const [problem] = problems;
  if (problem) throw permanentFailure(problem.code, problem.message);

  const asStored = attributesOf(withAttributes(sord, mask, attributes), mask);
  const values = attributes.map((attribute) => ({
    ...attribute,
    field: attributeField(attribute.key),
    label: attribute.key,
    digest: digestOf(asStored[attribute.key]),
  }));
  return { values, warnings };
}
