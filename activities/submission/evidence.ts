import { activityInfo } from '@temporalio/activity';
import { attributeField } from '../../contract/fields';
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
  const { history, origin, wasBlocked } = step.scope;
  const baseline = await readBaseline(step, acceptance);
  const run = activityInfo().workflowExecution;
  const isLaterRun =
    baseline?.runId !== undefined && run?.workflowId === history.workflowId && run.runId !== baseline.runId;
  return {
    writer: writerOf(step, acceptance),
    lastWrites: await step.store.lastWrites.read(guid, fields),
    baseline: wasBlocked || isLaterRun || baseline?.isRepeat ? baseline : undefined,
    origin: origin && {
      computed: origin.computed,
      buildsOn: Object.keys(origin.values)
        .map(attributeField)
        .filter((field) => origin.computed.includes(field) && !origin.unaffected?.includes(field)),
    },
  };
}
