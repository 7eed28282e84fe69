import type { Ix } from './connection';
import { EloError, required } from './errors';
import { findOwnWorkflows, listTemplates } from './workflow-search';

export interface EloWorkflow {
  /** The template's name, id or GUID. */
  template: string;
  name: string;
}

/** Not idempotent: ELO starts another one each time. */
export async function startWorkflow(ix: Ix, sordId: number, { template, name }: EloWorkflow): Promise<number> {
  const id = await ix.call<number>('startWorkFlow', { templFlowId: template, flowName: name, objId: String(sordId) });
  return Number(required(id, 'startWorkFlow'));
}

/** The ids of the workflows of this template that the account has started on the object and may see. */
export async function findWorkflows(
  ix: Ix,
  sordId: number,
  { template }: Pick<EloWorkflow, 'template'>,
): Promise<number[]> {
  return (await findOwnWorkflows(ix, sordId, await requireWorkflowTemplate(ix, template))).map(({ id }) => id);
}

/** Resolves to the template's number. A failure has the given `code`. */
export function requireWorkflowTemplate(
  ix: Ix,
  template: string,
  code = 'workflow-template-not-found',
): Promise<number> {
  const wanted = template.toUpperCase();
  return ix.cached(`workflow template ${wanted}`, async () => {
    const templates = await listTemplates(ix);
    const match =
      templates.find(({ id, guid }) => String(id) === wanted || guid?.toUpperCase() === wanted) ??
      templates.find(({ name }) => name?.toUpperCase() === wanted);
    if (match) return Number(match.id);
    throw new EloError('permanent', code, `ELO has no workflow template "${template}".`);
  });
}
