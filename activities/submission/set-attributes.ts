import { hasAttributes, readMask, readSord, requireGeneration1, writeAttributes } from '../../adapters/elo';
import type { StepInputs, StepResult } from '../../contract/plan';
import { fitAttributes } from '../../planning';
import { permanentFailure } from '../attempt';
import { type Step, targetOf } from './step';
import { writeOnce } from './write-once';

/** The values are fitted to the mask that the folder has now, which need not be the one that `validate` saw. */
export function setAttributes(step: Step, { attributes, ignored }: StepInputs['setAttributes']): Promise<StepResult> {
  const { ix, scope } = step;
  const wanted = attributes.filter(({ key }) => !scope.written?.includes(key));

  return writeOnce<StepResult>(step, 'attributes', async () => {
    const sord = await readSord(ix, targetOf(step).id);
    const mask = requireGeneration1(await readMask(ix, sord.mask));
    const fitted = fitAttributes(wanted, mask, step.config().application.timeZone);
    const [problem] = fitted.problems;
    if (problem) throw permanentFailure(problem.code, problem.message);

    const result = {
      warnings: [...ignored, ...fitted.warnings],
      unwritten: fitted.warnings.flatMap(({ subject }) => subject ?? []),
    };
    if (hasAttributes(sord, mask, fitted.attributes)) return { done: result };
    return { write: () => writeAttributes(ix, sord, mask, fitted.attributes).then(() => result) };
  });
}
