import { changeMask, droppedByMaskChange, readMask, requireGeneration1 } from '../../adapters/elo';
import { attributeField, MASK_FIELD } from '../../contract/fields';
import type { StepInputs, StepResult } from '../../contract/plan';
import { digestOf, EMPTY } from './baseline';
import { overwrite, receiptNameOf } from './overwrite';
import { type StepContext, targetOf } from './step-context';

export function setMask(step: StepContext, input: StepInputs['setMask']): Promise<StepResult> {
  const { ix, store, scope } = step;
  const { maskId } = input;
  const overwriting = { step: 'setMask', input, lease: 'mask', locks: true } as const;
  if (scope.createdWithMask === maskId) {
    // The receipt is for a Reset, which finds the folder instead of creating it.
    return store.receipts.keep(targetOf(step).guid, receiptNameOf(step, overwriting), {}, scope.history, {
      isUnsynced: true,
    });
  }

  return overwrite(step, overwriting, async (sord, selectFrom) => {
    const mask = { field: MASK_FIELD, label: 'mask', digest: digestOf(maskId) };
    if (Number(sord.mask) === maskId) return { result: {}, values: (await selectFrom([mask])).allowed };
    const [from, to] = await Promise.all([readMask(ix, sord.mask), readMask(ix, maskId)]);
    const dropped = droppedByMaskChange(sord, requireGeneration1(from), to);
    const emptied = Object.keys(dropped).map((key) => ({ field: attributeField(key), label: key, digest: EMPTY }));
    const { unwritten: standing } = await selectFrom(emptied);
    const { allowed, warnings } = await selectFrom([mask]);
    if (allowed.length > 0 && standing.length > 0) {
      const message = `This submission did not set the mask "${to.name}", because that would erase ${standing.join(', ')}, which someone has set since.`;
      warnings.push({ code: 'superseded', message, subject: 'mask' });
    }
    if (allowed.length === 0 || warnings.length > 0)
      return { result: { warnings, unwritten: warnings.length > 0 ? [to.name] : [] }, values: [] };
    return {
      result: { dropped },
      values: allowed,
      cleared: emptied.map(({ field }) => field),
      write: () => changeMask(ix, sord, from, to),
    };
  });
}
