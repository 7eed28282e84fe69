// Tells which of an object's workflows were there before the submission's first attempt.
import type { StartedWorkflow } from '../../adapters/elo';
import { sha256Of } from '../../contract/identity';
import type { StepInputs } from '../../contract/plan';
import { type StepContext, targetOf } from './step-context';

export interface EarlierWorkflows {
  ids: number[];
  /** Those of which it cannot be told. */
  unclear: number[];
  /** A start may have been sent without a record of it, as by a worker of 0.1.0. */
  hasUnrecordedStart: boolean;
}

/** How far ELO's clock may be behind a worker's. */
const CLOCK_SKEW_MS = 5 * 60_000;

/** The first call decides. `present` has the account's workflows of the template. */
export async function earlierWorkflows(
  step: StepContext,
  { template, name, templateId }: StepInputs['startEloWorkflow'] & { templateId: number },
  present: StartedWorkflow[],
): Promise<EarlierWorkflows> {
  const {
    store: { receipts },
    scope,
  } = step;
  const { guid } = targetOf(step);
  const receipt = `${scope.key}/workflows-of/${templateId}`;
  const receiptOf010 = `${scope.key}/workflows-before/${sha256Of(JSON.stringify([template, name]))}`;
  const known = await receipts.read<EarlierWorkflows>(guid, receipt);
  if (known) return known;

  const listedAt = await receipts.keptAt(guid, receiptOf010);
  if (listedAt === undefined) {
    const ids = present.map(({ id }) => id);
    const kept = await receipts.keep(guid, receipt, { ids, unclear: [], hasUnrecordedStart: false }, scope.history);
    // For a worker of 0.1.0 that takes the next attempt.
    await receipts.keep(guid, receiptOf010, kept.ids);
    return kept;
  }

  // 0.1.0 listed only the workflows of the same name. One with another name is older, or is ours and has renamed itself.
  const ids = (await receipts.read<number[]>(guid, receiptOf010)) ?? [];
  const unclear: number[] = [];
  for (const workflow of present) {
    if (workflow.name === name || ids.includes(workflow.id)) continue;
    const age = Math.floor(listedAt / 1000) * 1000 - workflow.startedAt;
    if (age > CLOCK_SKEW_MS) ids.push(workflow.id);
    else if (!(age <= 0)) unclear.push(workflow.id);
  }
  return receipts.keep(guid, receipt, { ids, unclear, hasUnrecordedStart: true }, scope.history);
}
