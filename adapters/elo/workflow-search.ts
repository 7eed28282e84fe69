import { readAccount } from './account';
import type { Ix } from './connection';
import { type FindResult, PAGE_SIZE, pagesOf } from './search';

export interface StartedWorkflow {
  id: number;
  /** A workflow's own scripts may have changed it since the start. */
  name: string;
  /** By ELO's clock, in whole seconds. NaN if ELO does not say. */
  startedAt: number;
}

interface RawWorkflow {
  id: number;
  guid?: string;
  name?: string;
  templateId?: number;
  ownerId?: number;
  ownerName?: string;
  startDateIso?: string;
}

const ACTIVE = '0';
const FINISHED = '1';
const TEMPLATE = '2';

/**
 * The workflows of this template that the account has started on an object, as far as it may see them, by ascending
 * id. The template is compared here: ELO's own filter takes no GUID, and what it answers to one is unknown.
 */
export async function findOwnWorkflows(ix: Ix, sordId: number, templateId: number): Promise<StartedWorkflow[]> {
  const found = new Map<number, StartedWorkflow>();
  // In this order, so that a workflow which finishes between the two searches is not missed.
  for (const type of [ACTIVE, FINISHED]) {
    for (const workflow of await search(ix, type, { objId: String(sordId) })) {
      if (Number(workflow.templateId) !== templateId || !(await isOwn(ix, workflow))) continue;
      const { id, name = '', startDateIso = '' } = workflow;
      const startedAt = Date.parse(
        startDateIso.replace(/^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)\d*$/, '$1-$2-$3T$4:$5:$6Z'),
      );
      found.set(Number(id), { id: Number(id), name, startedAt });
    }
  }
  return [...found.values()].sort((a, b) => a.id - b.id);
}

/** The ids of an object's running workflows, of any template and owner, as far as the account may see them. */
export async function findActiveWorkflows(ix: Ix, sordId: number): Promise<number[]> {
  return (await search(ix, ACTIVE, { objId: String(sordId) })).map(({ id }) => Number(id));
}

export function listTemplates(ix: Ix): Promise<RawWorkflow[]> {
  return search(ix, TEMPLATE, {});
}

async function isOwn(ix: Ix, { ownerId, ownerName }: RawWorkflow): Promise<boolean> {
  return ownerName?.toLowerCase() === ix.account.toLowerCase() || Number(ownerId) === (await readAccount(ix)).id;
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
