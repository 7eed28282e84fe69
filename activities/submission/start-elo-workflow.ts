import {
  EloError,
  findOwnWorkflows,
  NOT_FOUND,
  readAccount,
  requireWorkflowTemplate,
  type Sord,
  startWorkflow,
} from '../../adapters/elo';
import type { StepInputs, StepResult } from '../../contract/plan';
import { requireAcceptance } from './acceptance';
import { addToFolder, readFolder } from './add-to-folder';
import { readBaseline } from './baseline';
import { type EarlierWorkflows, earlierWorkflows } from './earlier-workflows';
import { type StepContext, targetOf } from './step-context';
import { currentStart, startedReceiptOf } from './workflow-starts';
import { isRefusal } from './write-intents';

/**
 * Nothing identifies a workflow: it may rename itself, and a second update of a folder starts another just like the
 * first. So one counts as this submission's only if it has the template, the account has started it, it did not exist
 * at the first attempt, and no other submission has claimed it.
 */
export async function startEloWorkflow(
  step: StepContext,
  workflow: StepInputs['startEloWorkflow'],
): Promise<StepResult> {
  const { ix, scope } = step;
  const { receipts } = step.store;
  const { guid } = targetOf(step);
  const startedReceipt = startedReceiptOf(scope.key);

  async function claim(flowId: number): Promise<boolean> {
    const isOurs = (await receipts.keep(guid, `workflow/${flowId}`, scope.key)) === scope.key;
    if (isOurs) await receipts.keep(guid, startedReceipt, flowId);
    return isOurs;
  }

  /** Why finding no workflow does not prove that an earlier start has failed. */
  async function doubt({ unclear }: EarlierWorkflows): Promise<string | undefined> {
    for (const flowId of unclear) {
      if ((await receipts.read(guid, `workflow/${flowId}`)) === undefined)
        return `the workflow ${flowId} may be that one or an older one`;
    }
    const { seesAllWorkflows } = await readAccount(ix);
    if (seesAllWorkflows) return undefined;
    return seesAllWorkflows === undefined
      ? `it does not tell whether the account "${ix.account}" may see all workflows`
      : `the account "${ix.account}" may not see it without the right "workflow controller"`;
  }

  async function start(folder: Sord, templateId: number, earlier: EarlierWorkflows): Promise<void> {
    const attempt = await currentStart(step, earlier.hasUnrecordedStart);
    const cause = attempt.mayBeDone && (await doubt(earlier));
    if (cause) await attempt.askOperator(`ELO may have started the workflow "${workflow.name}" already, but ${cause}.`);
    await attempt.announce();
    try {
      if (await claim(await startWorkflow(ix, folder.id, { ...workflow, template: String(templateId) }))) return;
      // Another submission, whose start got no reply, has claimed this workflow. The next attempt starts one in its place.
      throw new EloError(
        'unavailable',
        'elo-workflow-taken',
        'Another submission took over the workflow just started.',
      );
    } catch (error) {
      if (isRefusal(error)) await attempt.withdraw();
      throw error;
    }
  }

  await addToFolder(step, 'workflow', async () => {
    if ((await receipts.read(guid, startedReceipt)) !== undefined) return undefined;
    const baseline = await readBaseline(step, await requireAcceptance(step));
    const folder = await readFolder(step);
    const templateId = await requireWorkflowTemplate(ix, workflow.template, NOT_FOUND);
    const present = await findOwnWorkflows(ix, folder.id, templateId);
    // A submission that has been filed before may have started one of them then.
    const earlier = baseline?.isRepeat
      ? { ids: [], unclear: [], hasUnrecordedStart: true }
      : await earlierWorkflows(step, { ...workflow, templateId }, present);
    const excluded: number[] = [...earlier.ids, ...earlier.unclear];
    for (const { id } of present) if (!excluded.includes(id) && (await claim(id))) return undefined;
    return { folder, write: () => start(folder, templateId, earlier) };
  });
  return {};
}
