import { ensurePath, formatPath, isRoot, moveSord, parentsOf, readSord, requireOutside } from '../../adapters/elo';
import { PLACE_FIELD } from '../../contract/fields';
import type { StepInputs, StepResult } from '../../contract/plan';
import { digestOf } from './baseline';
import { overwrite } from './overwrite';
import { referenceTo, type StepContext } from './step-context';

export function moveFolder(step: StepContext, input: StepInputs['moveFolder']): Promise<StepResult> {
  const { ix } = step;
  const { path } = input;
  return overwrite(step, { step: 'moveFolder', input, lease: 'move' }, async (sord, selectFrom) => {
    const place = { field: PLACE_FIELD, label: 'place' };
    // The new parent's id is not asked for yet, because that would create its folders even if the move is superseded.
    const seemsThere = Number(sord.parentId) !== 0 && formatPath(parentsOf(sord, path)) === formatPath(path);
    const { allowed, warnings } = await selectFrom([
      { ...place, digest: seemsThere ? digestOf(Number(sord.parentId)) : undefined },
    ]);
    if (allowed.length === 0) return { result: { sord: referenceTo(sord), warnings }, values: [] };

    const parentId = await ensurePath(ix, path);
    // ELO matches folders in any letter case, so the report takes their names from there and not from the form.
    const parent = await readSord(ix, parentId);
    requireOutside(sord, parent);
    const parents = isRoot(parent) ? [] : [...parentsOf(parent, path.slice(0, -1)), parent.name];
    return {
      result: { sord: referenceTo({ ...sord, parentId }, parents) },
      values: [{ ...place, digest: digestOf(parentId) }],
      write: Number(sord.parentId) === parentId ? undefined : () => moveSord(ix, sord.id, parentId),
    };
  });
}
