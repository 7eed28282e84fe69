import {
  attributesOf,
  changeMask,
  type Mask,
  type MaskChange,
  planMaskChange,
  readMask,
  requireMaskChange,
  type Sord,
} from '../../adapters/elo';
import { attributeField, MASK_FIELD } from '../../contract/fields';
import type { StepInputs, StepResult } from '../../contract/plan';
import { summarise } from '../../planning/findings';
import { attributeDigests, digestOf, EMPTY } from './baseline';
import { formatOptionsFor } from './format-options';
import { type Conversion, keepConversions } from './origin';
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
    requireMaskChange(from, to);
    const change = await planMaskChange(ix, sord, from, to, formatOptionsFor(ix, step.config().application.timeZone));
    const conversions = conversionsOf(sord, from, to, change);
    const losses = Object.keys(change.dropped).map((label) => {
      const field = attributeField(label);
      return { field, label, digest: conversions.find((conversion) => conversion.field === field)?.digest ?? EMPTY };
    });
    const { unwritten: standing } = await selectFrom(losses);
    const { allowed, warnings } = await selectFrom([mask]);
    if (allowed.length > 0 && standing.length > 0) {
      const message = `This submission did not set the mask "${to.name}", because that would erase ${standing.join(', ')}, which someone has set since.`;
      warnings.push({ code: 'superseded', message, subject: 'mask' });
    }
    if (allowed.length === 0 || warnings.length > 0)
      return { result: { warnings, unwritten: warnings.length > 0 ? [to.name] : [] }, values: [] };
    return {
      result: { dropped: change.dropped, ...(change.warnings.length > 0 && { warnings: summarise(change.warnings) }) },
      values: allowed,
      sideEffects: conversions,
      async write() {
        await keepConversions(step, conversions);
        await changeMask(ix, sord, to, change);
      },
    };
  });
}

/** The attributes that read differently afterwards: they are dropped, converted or get a default. */
function conversionsOf(sord: Sord, from: Mask, to: Mask, change: MaskChange): Conversion[] {
  const before = attributeDigests(attributesOf(sord, from));
  const after = attributeDigests(attributesOf(change, to));
  return Object.keys({ ...before, ...after })
    .map((field) => ({ field, before: before[field] ?? EMPTY, digest: after[field] ?? EMPTY }))
    .filter(({ before, digest }) => before !== digest);
}
