import { type CatalogEntry, requireEntry } from '../../archive/catalog';
import { newGuid, type Workflow } from '../../archive/records';
import { checkLength, formatDate } from '../../archive/values';
import { selects, WORKFLOW, WORKFLOW_LEAN, WORKFLOW_TYPE } from '../constants';
import { resolveLiveSord, resolveSord } from '../ids';
import { int, type Method, method, required, selector, struct, text } from '../params';
import type { MethodContext } from '../state';
import { wildcard } from '../wildcards';
import { openSearch, resumeSearch } from './search';

const findInfo = struct({ objId: text, type: selector, templateId: text, name: text });

export const workflowMethods: Record<string, Method> = {
  startWorkFlow: method({ templFlowId: text, flowName: text, objId: text }, (context, params) => {
    const { archive, user } = context;
    const template = templateOf(context, params.templFlowId);
    const objId = resolveLiveSord(context, required(params.objId, 'objId')).id;
    const name = required(params.flowName, 'flowName');
    checkLength('The workflow name', name, archive.limits.lnWorkflowName);
    const id = archive.nextId('workflow');
    const started = { id, guid: newGuid(), objId, name, owner: user.name, startedAt: Date.now() };
    archive.workflows.put(id, { ...started, templateId: template.id, template: template.name });
    return id;
  }),

  findFirstWorkflows: method({ findInfo, max: int, wfDiagramZ: selector }, (context, params) => {
    const { archive, ix } = context;
    const members = required(params.wfDiagramZ, 'wfDiagramZ');
    const { objId, type = WORKFLOW_TYPE.ACTIVE, templateId, name } = required(params.findInfo, 'findInfo');
    const hasName = wildcard(name || '*');
    const search = <T extends CatalogEntry>(all: T[], view: (item: T) => object): object => {
      const hits = all.filter((item) => hasName(item.name));
      const page = (indexes: number[]): object => ({ workflows: indexes.flatMap((i) => hits[i] ?? []).map(view) });
      return openSearch(ix, 'workflows', [...hits.keys()], page).page(0, params.max, members);
    };
    if (type === WORKFLOW_TYPE.TEMPLATE) {
      return search(archive.catalog.templates, (template) => ({ ...template, type: { bset: String(type) } }));
    }
    const wanted = templateId === '' ? undefined : templateOf(context, templateId).id;
    const flows = objId === '' ? [...archive.workflows.values()] : archive.workflowsOf(resolveSord(context, objId));
    return search(
      flows.filter((flow) => typeOf(flow) === type && (wanted ?? flow.templateId) === flow.templateId),
      (flow) => workflowView(context, flow, members),
    );
  }),

  findNextWorkflows: method({ searchId: text, index: int, maxResults: int }, ({ ix }, params) =>
    resumeSearch(ix, 'workflows', params.searchId).page(params.index, params.maxResults, 0n),
  ),
};

const templateOf = ({ archive }: MethodContext, reference: string): CatalogEntry =>
  requireEntry(archive.catalog.templates, reference, 'The workflow template');

const typeOf = ({ finishedAt }: Workflow): bigint => (finishedAt ? WORKFLOW_TYPE.FINISHED : WORKFLOW_TYPE.ACTIVE);

function workflowView({ archive }: MethodContext, flow: Workflow, members: bigint): object {
  return {
    id: flow.id,
    name: flow.name,
    templateId: selects(members, WORKFLOW.mbTemplateId) ? flow.templateId : 0,
    ...(selects(members, WORKFLOW.mbObjId) && { objId: String(flow.objId) }),
    ...(selects(members, WORKFLOW_LEAN) && {
      guid: flow.guid,
      type: { bset: String(typeOf(flow)) },
      templateName: flow.template,
      objName: archive.sords.get(flow.objId)?.name,
      ownerId: archive.catalog.userId(flow.owner),
      ownerName: flow.owner,
      startDateIso: formatDate(flow.startedAt),
      completionDateIso: flow.finishedAt ? formatDate(flow.finishedAt) : '',
    }),
  };
}
