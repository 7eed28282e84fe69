import { activityInfo } from '@temporalio/activity';
import { attributeField } from '../../contract/fields';
import type { OriginUse } from '../../contract/plan';
import { type Acceptance, writerOf } from './acceptance';
import { readBaseline } from './baseline';
import type { Evidence } from './precedence';
import type { StepContext } from './step-context';

/** Reads from the store what `precedence.ts` needs to decide on these fields. */
export async function gatherEvidence(
  step: StepContext,
  acceptance: Acceptance,
  guid: string,
  fields: string[],
): Promise<Evidence> {
  const { history, origin, wasBlocked, corrected } = step.scope;
  const baseline = await readBaseline(step, acceptance);
  const run = activityInfo().workflowExecution;
  const isLaterRun =
    baseline?.runId !== undefined && run?.workflowId === history.workflowId && run.runId !== baseline.runId;
  return {
    writer: writerOf(step, acceptance),
    lastWrites: await step.store.lastWrites.read(guid, fields),
    baseline: wasBlocked || isLaterRun || baseline?.isRepeat ? baseline : undefined,
    origin: origin && originEvidence(origin, Boolean(corrected?.length)),
  };
}

function originEvidence(
  { values, computed, unaffected, isFresh }: OriginUse,
  isCorrected: boolean,
): Evidence['origin'] {
  const buildsOn = Object.keys(values)
    .map(attributeField)
    .filter((field) => computed.includes(field) && !unaffected?.includes(field));
  // A correction computes from the values that the submission first wrote with, so it is no newer than a later
  // submission. Only a counter may be written out of turn, since `requireUnchangedOrigin` has checked its old value.
  return { computed: isCorrected && !isFresh ? buildsOn : computed, buildsOn };
}
