import { hasAttributes, readMask, readSord, requireGeneration1, writeAttributes } from '../../adapters/elo';
import type { StepInputs, StepResult } from '../../contract/plan';
import { mapAttributesToMask } from '../../planning';
import { permanentFailure } from '../attempt';
import { type StepContext, targetOf } from './step-context';
import { writeOnce } from './write-once';

/** The values are mapped to the mask that the folder has now, which need not be the one that `validate` saw. */
export function setAttributes(
  step: StepContext,
  { attributes, ignored }: StepInputs['setAttributes'],
): Promise<StepResult> {
  const { ix, scope } = step;
  const wanted = attributes.filter(({ key }) => !scope.written?.includes(key));

  return writeOnce<StepResult>(step, 'attributes', async () => {
    const sord = await readSord(ix, targetOf(step).id);
    const mask = requireGeneration1(await readMask(ix, sord.mask));
    const mapped = mapAttributesToMask(wanted, mask, step.config().application.timeZone);
    const [problem] = mapped.problems;
    if (problem) throw permanentFailure(problem.code, problem.message);

    const result = {
      warnings: [...ignored, ...mapped.warnings],
      unwritten: mapped.warnings.flatMap(({ subject }) => subject ?? []),
    };
    if (hasAttributes(sord, mask, mapped.attributes)) return { done: result };
    return { write: () => writeAttributes(ix, sord, mask, mapped.attributes).then(() => result) };
  });
}
