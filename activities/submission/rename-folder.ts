import { updateSord } from '../../adapters/elo';
import { NAME_FIELD } from '../../contract/fields';
import type { StepInputs, StepResult } from '../../contract/plan';
import { digestOf } from './baseline';
import { overwrite } from './overwrite';
import { referenceTo, type StepContext } from './step-context';

export function renameFolder(step: StepContext, input: StepInputs['renameFolder']): Promise<StepResult> {
  return overwrite(step, { step: 'renameFolder', input, lease: 'rename' }, async (sord, selectFrom) => {
    const { allowed, warnings } = await selectFrom([
      { field: NAME_FIELD, label: 'name', digest: digestOf(input.name) },
    ]);
    const renamed = { ...sord, name: allowed.length > 0 ? input.name : sord.name };
    return {
      result: { sord: referenceTo(renamed), warnings },
      values: allowed,
      write: renamed.name === sord.name ? undefined : () => updateSord(step.ix, renamed, 'name'),
    };
  });
}
