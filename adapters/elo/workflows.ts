import type { Ix } from './connection';
import { EloError, required, unlessMissing } from './errors';
import { type FindResult, PAGE_SIZE, pagesOf } from './search';

export interface EloWorkflow {
  /** The template's name, id or GUID. */
  template: string;
  name: string;
}

interface RawWorkflow {
  id: number;
  guid?: string;
  name?: string;
}

const ACTIVE = '0';
const FINISHED = '1';
const TEMPLATE = '2';

/** Not idempotent: ELO starts another one each time. */
export async function startWorkflow(ix: Ix, sordId: number, { template, name }: EloWorkflow): Promise<number> {
  const id = await ix.call<number>('startWorkFlow', { templFlowId: template, flowName: name, objId: String(sordId) });
  return Number(required(id, 'startWorkFlow'));
}

/** The ids of an object's workflows with this template and name, oldest first. */
export async function findWorkflows(ix: Ix, sordId: number, { template, name }: EloWorkflow): Promise<number[]> {
  const ids = new Set<number>();
  // In this order, so that a workflow which finishes between the two searches is not missed.
  for (const type of [ACTIVE, FINISHED]) {
    const found = await unlessMissing(search(ix, type, { objId: String(sordId), templateId: template }));
    for (const workflow of found ?? []) if (workflow.name === name) ids.add(Number(workflow.id));
  }
  return [...ids].sort((a, b) => a - b);
}

export async function requireWorkflowTemplate(ix: Ix, template: string): Promise<void> {
  const wanted = template.toUpperCase();
  const templates = await search(ix, TEMPLATE, {});
  if (templates.some(({ id, guid, name }) => [String(id), guid, name?.toUpperCase()].includes(wanted))) return;
  throw new EloError('permanent', 'workflow-template-not-found', `ELO has no workflow template "${template}".`);
}

async function search(ix: Ix, type: string, filter: object): Promise<RawWorkflow[]> {
  const findInfo = { ...filter, type: { bset: type }, inclHidden: true };
  const parameters = { findInfo, max: PAGE_SIZE, wfDiagramZ: (await ix.constants()).leanWorkflow };
  const workflows: RawWorkflow[] = [];
  const pages = pagesOf(ix, ix.call<FindResult<RawWorkflow>>('findFirstWorkflows', parameters), (searchId, index) =>
    ix.call('findNextWorkflows', { searchId, index, maxResults: PAGE_SIZE }),
  );
  for await (const page of pages) workflows.push(...(page.workflows ?? []));
  return workflows;
}
