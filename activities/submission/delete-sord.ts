import * as elo from '../../adapters/elo';
import { DELETED_FIELD } from '../../contract/fields';
import type { StepInputs, StepResult } from '../../contract/plan';
import { digestOf } from './baseline';
import { overwrite } from './overwrite';
import type { StepContext } from './step-context';

/** Logical, so an administrator can restore the object. One that is deleted already counts as done. */
export function deleteSord(step: StepContext, input: StepInputs['deleteSord']): Promise<StepResult> {
  return overwrite(step, { step: 'deleteSord', input, lease: 'delete' }, async (sord) => ({
    result: {},
    values: [{ field: DELETED_FIELD, label: 'deleted', digest: digestOf(true) }],
    write: sord.deleted ? undefined : () => elo.deleteSord(step.ix, sord.id),
  }));
}
