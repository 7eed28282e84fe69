import { activityInfo } from '@temporalio/activity';
import { attributesOf, type Ix, readMask, type Sord } from '../../adapters/elo';
import { attributeField, DELETED_FIELD, MASK_FIELD, NAME_FIELD, PLACE_FIELD } from '../../contract/fields';
import { sha256Of } from '../../contract/identity';
import type { Acceptance } from './acceptance';
import type { StepContext } from './step-context';

/** A hash of each field's value. A field that is absent is empty. */
export type Digests = Record<string, string>;

/** The object as the submission first saw it, from which a person's later edits can be told. */
export interface Baseline {
  guid?: string;
  digests: Digests;
  /** By the database's clock, from before ELO was asked. What Pilcrow has written since then replaces a digest. */
  readAt: number;
  /** The run that read it. Any other is the result of a retry or a Reset. */
  runId?: string;
  /** The submission has been filed before, and its receipts are gone. It may fill gaps, but overwrite nothing. */
  isRepeat?: boolean;
}

const BASELINE_RECEIPT = 'baseline';

export function digestOf(value: unknown): string {
  return sha256Of(JSON.stringify([value].flat().filter((item) => item !== ''))).slice(0, 32);
}

export const EMPTY: string = digestOf([]);

export async function digestsOf(ix: Ix, sord: Sord): Promise<Digests> {
  return {
    ...attributeDigests(attributesOf(sord, await readMask(ix, sord.mask))),
    [NAME_FIELD]: digestOf(sord.name),
    [PLACE_FIELD]: digestOf(Number(sord.parentId)),
    [MASK_FIELD]: digestOf(Number(sord.mask)),
    [DELETED_FIELD]: digestOf(Boolean(sord.deleted)),
  };
}

/** Only the first one counts. Losing it in a power cut makes the steps more careful, so it is not synced to disk. */
export async function keepBaseline(step: StepContext, sord: Sord, readAt: number): Promise<void> {
  await keep(step, {
    guid: sord.guid,
    digests: await digestsOf(step.ix, sord),
    readAt,
    runId: activityInfo().workflowExecution?.runId,
  });
}

/** For a submission that finds its own work in ELO. It changes nothing if the submission has a baseline. */
export function markAsRepeat(step: StepContext): Promise<void> {
  return keep(step, { digests: {}, readAt: 0, isRepeat: true });
}

export async function readBaseline(
  { store, scope }: StepContext,
  acceptance?: Acceptance,
): Promise<Baseline | undefined> {
  const baseline = await store.receipts.read<Baseline>(scope.key, BASELINE_RECEIPT);
  const origin = acceptance?.target?.origin;
  if (baseline || !origin) return baseline;
  // 0.1.0 kept no baseline, but its ORIGIN_ values are one.
  const digests = { ...attributeDigests(origin.attributes), [NAME_FIELD]: digestOf(origin.name) };
  return { digests, readAt: Date.parse(acceptance.submittedAt) };
}

async function keep({ store, scope }: StepContext, baseline: Baseline): Promise<void> {
  await store.receipts.keep(scope.key, BASELINE_RECEIPT, baseline, scope.history, { isUnsynced: true });
}

function attributeDigests(attributes: Record<string, string[]>): Digests {
  return Object.fromEntries(Object.entries(attributes).map(([key, values]) => [attributeField(key), digestOf(values)]));
}
