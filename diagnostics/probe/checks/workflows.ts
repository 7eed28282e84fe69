import { findWorkflows, readAccount, requireWorkflowTemplate, startWorkflow } from '../../../adapters/elo';
import type { Check } from '../check';
import { objectToUpdate } from '../masked-object';
import { Failure, NO_REMEDY, Skip } from '../outcomes';

const NO_CONTROLLER =
  'Give the account the right "workflow controller" (FLAG2_WF_CONTROLLER). Without it, a lost reply blocks the submission.';
const CHANGED_OWNER = `${NO_REMEDY} If the template changes its workflow's owner, stop that: a lost reply would start a second one.`;

export const workflow: Check = {
  id: 'workflow',
  right: 'the right to start workflows (FLAG_STARTWF), and access to the template',
  remedy: `${NO_REMEDY} The template may need a mask or values that the probe's folder lacks: try it with --mask.`,
  async run({ ix, scratch, shared, mask, workflowTemplate: template }) {
    if (template === undefined) throw new Skip('It needs --workflow.');
    const folder = mask?.allows.folder ? await shared(objectToUpdate) : await scratch.folder('workflow');
    scratch.withWorkflow.add(Number(folder.id));
    // By its number, as a submission starts it.
    const wanted = {
      template: String(await requireWorkflowTemplate(ix, template)),
      name: `Pilcrow probe ${scratch.token}`,
    };
    const id = await startWorkflow(ix, folder.id, wanted).catch((error) => {
      const doubt = `A start got no answer, so a workflow that the account cannot see may run on the object ${folder.id}.`;
      if (error.mayHaveWritten) scratch.doubts.add(doubt);
      throw error;
    });
    scratch.unseenWorkflows.add(id);
    if (!(await findWorkflows(ix, folder.id, wanted)).includes(id)) {
      const seen = `ELO answered the start with the id ${id}, but the account finds no such workflow of its own.`;
      throw new Failure(seen, (await readAccount(ix)).seesAllWorkflows ? CHANGED_OWNER : NO_CONTROLLER);
    }
    scratch.unseenWorkflows.delete(id);
    return `The account started the workflow ${id}, and finds it by its object and template.`;
  },
};
