import { attributesOf, type Ix, type Mask, readMask, requireReadable, type Sord } from '../../adapters/elo';
import type { WriteIntent } from '../../adapters/store';
import { attributeField } from '../../contract/fields';
import type { OriginUse } from '../../contract/plan';
import { fieldNameOf, isEntryKey } from '../../planning/entry-origin';
import type { Form } from '../../planning/form';
import { readsOriginOf } from '../../planning/line-origin';
import { permanentFailure } from '../attempt';
import type { Acceptance } from './acceptance';
import { digestOf, readBaseline, respellOrigin } from './baseline';
import { planOutdated } from './corrections';
import { changedMapFields, changesToEntry } from './entry-changes';
import type { StepContext } from './step-context';

type Values = OriginUse['values'];

/** Holds the `ORIGIN_` values that the submission had when it first wrote. */
export const ORIGIN_RECEIPT = 'origin';
export const CONVERSIONS_RECEIPT = 'conversions';

/** What the submission's own change of mask makes of an attribute, as digests. */
export interface Conversion {
  field: string;
  before: string;
  digest: string;
}

export async function keepConversions({ store, scope }: StepContext, conversions: Conversion[]): Promise<void> {
  if (scope.origin) await store.receipts.keep(scope.key, CONVERSIONS_RECEIPT, conversions, scope.history);
}

/** A line that the account may not read looks empty, and a condition must not be decided on that. */
export function requireReadableOrigin(ix: Ix, form: Form, mask: Mask, attributes: Values): void {
  const hidden = mask.lines.filter(
    (line) => line.isUnreadable && !attributes[line.key]?.length && readsOriginOf(form, mask, line),
  );
  requireReadable(ix, mask.name, hidden, 'the form would take its ORIGIN_ value for empty');
}

export function originReceipts({ scope: { key, origin } }: StepContext): WriteIntent['receipts'] {
  return origin ? [{ scope: key, name: ORIGIN_RECEIPT, value: origin.values }] : [];
}

/** The values that the submission is bound to, because it has written or may have. */
export async function keptOrigin({ store, scope }: StepContext, acceptance: Acceptance): Promise<Values | undefined> {
  const { target, isTracked, readsOrigin } = acceptance;
  if (!target || !isTracked || !readsOrigin) return target?.origin.attributes;
  // The intents come first, because confirming one moves its values into the receipt.
  const announced = (await store.lastWrites.unresolved(target.sord.guid))
    .flatMap(({ receipts }) => receipts)
    .find((receipt) => receipt.scope === scope.key && receipt.name === ORIGIN_RECEIPT);
  return (await store.receipts.read<Values>(scope.key, ORIGIN_RECEIPT)) ?? (announced?.value as Values | undefined);
}

/** Before a write: has the submission planned again if its plan rests on values that do not count. */
export async function requireCurrentPlan(step: StepContext, acceptance: Acceptance, sord: Sord): Promise<void> {
  const planned = step.scope.origin?.values;
  if (!planned) return;
  const kept = await keptOrigin(step, acceptance);
  // After a Reset, the history may hold a plan that was replaced before anything was written.
  const counting = kept ? { ...planned, ...kept } : attributesOf(sord, await readMask(step.ix, sord.mask));
  const changed = Object.keys(planned)
    .filter((key) => (kept || !isEntryKey(key)) && digestOf(planned[key]) !== digestOf(counting[key] ?? []))
    .map(fieldNameOf);
  if (!kept) changed.push(...(await changesToEntry(step, acceptance, sord)));
  if (changed.length === 0) return;
  throw planOutdated(`${changed.join(', ')} changed in ELO since the submission was planned.`);
}

/** Before the attributes are written: blocks if someone else has changed a value that the submission is bound to. */
export async function requireUnchangedOrigin(step: StepContext, guid: string, attributes: Values): Promise<void> {
  const { ix, store, scope } = step;
  if (!scope.origin) return;
  const { values: planned, computed } = scope.origin;
  // A correction may have a counter written again, which must not undo what others have counted since.
  const isComputedAgain = scope.corrected?.some((key) => computed.includes(attributeField(key)));
  // A correction takes its keys off the list, which may leave that empty.
  const hasWritten = scope.corrected?.length ? scope.written !== undefined : Boolean(scope.written?.length);
  if (hasWritten && !isComputedAgain) return;
  // A key that the mask no longer has was dropped by the submission's own change of mask.
  const differing = Object.keys(planned).filter(
    (key) => attributes[key] && digestOf(attributes[key]) !== digestOf(planned[key]),
  );
  const lastWrites = await store.lastWrites.read(guid, differing.map(attributeField));
  const unexplained = differing.filter((key) => {
    const last = lastWrites.get(attributeField(key));
    return last?.writer.key !== scope.key || last.digest !== digestOf(attributes[key]);
  });
  const inMaps = hasWritten ? [] : await changedMapFields(step, guid);
  if (unexplained.length === 0 && inMaps.length === 0) return;

  const respelt = await respellOrigin(ix, guid, planned);
  const conversions = (await store.receipts.read<Conversion[]>(scope.key, CONVERSIONS_RECEIPT)) ?? [];
  const baseline = await readBaseline(step);
  const inferred = baseline?.isInferred ? baseline.digests : {};
  const changed = unexplained.filter((key) => {
    const own = conversions.find(
      ({ field, before }) => field === attributeField(key) && before === digestOf(planned[key]),
    );
    return ![digestOf(respelt[key]), own?.digest, inferred[attributeField(key)]].includes(digestOf(attributes[key]));
  });
  changed.push(...inMaps);
  if (changed.length === 0) return;
  // To submit it again would count a second time.
  const advice = hasWritten
    ? 'Skip the attributes, and mend the value in ELO.'
    : 'Abandon it and submit again, or skip the attributes.';
  throw permanentFailure(
    'origin-changed',
    `Someone else changed ${changed.join(', ')} after this submission had begun to write, so what it computed may be ` +
      `out of date. ${advice} Only if that change was a mistake, undo it and retry.`,
  );
}
