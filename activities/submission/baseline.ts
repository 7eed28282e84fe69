import { activityInfo } from '@temporalio/activity';
import { attributesOf, findSord, type Ix, readMask, respell, type Sord } from '../../adapters/elo';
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
  /** It was worked out afterwards, and has the values that the submission itself wrote under 0.1.0. */
  isInferred?: boolean;
}

export const BASELINE_RECEIPT = 'baseline';

export function digestOf(value: unknown): string {
  return sha256Of(JSON.stringify([value].flat().filter((item) => item !== ''))).slice(0, 32);
}

export const EMPTY: string = digestOf([]);
/** In place of the digest of a line that the account may not read. It says nothing about the value. */
export const UNREADABLE = 'unreadable';

export async function digestsOf(ix: Ix, sord: Sord): Promise<Digests> {
  const mask = await readMask(ix, sord.mask);
  const attributes = attributesOf(sord, mask);
  const hidden = mask.lines.filter(({ key, isUnreadable }) => isUnreadable && attributes[key]?.length === 0);
  return {
    ...attributeDigests(attributes),
    ...Object.fromEntries(hidden.map(({ key }) => [attributeField(key), UNREADABLE])),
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

export function keepInferredBaseline(step: StepContext, digests: Digests, readAt: number): Promise<void> {
  return keep(step, { digests, readAt, runId: activityInfo().workflowExecution?.runId, isInferred: true });
}

/** For a submission that finds its own work in ELO. It changes nothing if the submission has a baseline. */
export function markAsRepeat(step: StepContext): Promise<void> {
  return keep(step, { digests: {}, readAt: 0, isRepeat: true });
}

export async function readBaseline(step: StepContext, acceptance?: Acceptance): Promise<Baseline | undefined> {
  const baseline = await step.store.receipts.read<Baseline>(step.scope.key, BASELINE_RECEIPT);
  if (baseline || !acceptance?.target) return baseline;
  const { sord, origin } = acceptance.target;
  // 0.1.0 kept no baseline, but its ORIGIN_ values are one.
  const attributes = await respellOrigin(step.ix, sord.guid, origin.attributes);
  const digests = { ...attributeDigests(attributes), [NAME_FIELD]: digestOf(origin.name) };
  return { digests, readAt: Date.parse(acceptance.submittedAt) };
}

/** 0.1.0 stored `ORIGIN_` values as ELO had spelt them. This gives them as they are read today. */
export async function respellOrigin(
  ix: Ix,
  guid: string,
  attributes: Record<string, string[]>,
): Promise<Record<string, string[]>> {
  const sord = await findSord(ix, guid);
  return sord ? respell(attributes, sord, await readMask(ix, sord.mask)) : attributes;
}

async function keep({ store, scope }: StepContext, baseline: Baseline): Promise<void> {
  await store.receipts.keep(scope.key, BASELINE_RECEIPT, baseline, scope.history, { isUnsynced: true });
}

export function attributeDigests(attributes: Record<string, string[]>): Digests {
  return Object.fromEntries(Object.entries(attributes).map(([key, values]) => [attributeField(key), digestOf(values)]));
}
