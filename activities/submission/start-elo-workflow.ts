import { EloError, findWorkflows, type Sord, startWorkflow } from '../../adapters/elo';
import { sha256Of } from '../../contract/identity';
import type { StepInputs, StepResult } from '../../contract/plan';
import { requireAcceptance } from './acceptance';
import { addToFolder, readFolder } from './add-to-folder';
import { readBaseline } from './baseline';
import { type StepContext, targetOf } from './step-context';

/**
 * Template and name do not identify a workflow: a second update of a folder starts another just like the first. So a
 * workflow counts as this submission's only if it did not exist at the first attempt and no other has claimed it.
 */
export async function startEloWorkflow(
  step: StepContext,
  workflow: StepInputs['startEloWorkflow'],
): Promise<StepResult> {
  const { ix, scope } = step;
  const { receipts } = step.store;
  const { guid } = targetOf(step);
  const startedReceipt = `${scope.key}/workflow`;
  const earlierReceipt = `${scope.key}/workflows-before/${sha256Of(JSON.stringify([workflow.template, workflow.name]))}`;

  async function claim(flowId: number): Promise<boolean> {
    const isOurs = (await receipts.keep(guid, `workflow/${flowId}`, scope.key)) === scope.key;
    if (isOurs) await receipts.keep(guid, startedReceipt, flowId);
    return isOurs;
  }

  async function start(folder: Sord): Promise<void> {
    if (await claim(await startWorkflow(ix, folder.id, workflow))) return;
    // Another submission, whose start got no reply, has claimed this workflow. The next attempt starts one in its place.
    throw new EloError('unavailable', 'elo-workflow-taken', 'Another submission took over the workflow just started.');
  }

  await addToFolder(step, 'workflow', async () => {
    if ((await receipts.read(guid, startedReceipt)) !== undefined) return undefined;
    const baseline = await readBaseline(step, await requireAcceptance(step));
    const folder = await readFolder(step);
    const present = await findWorkflows(ix, folder.id, workflow);
    // A submission that has been filed before may have started one of them then.
    const earlier = baseline?.isRepeat ? [] : await receipts.keep(guid, earlierReceipt, present);
    for (const flowId of present) if (!earlier.includes(flowId) && (await claim(flowId))) return undefined;
    return { folder, write: start };
  });
  return {};
}
