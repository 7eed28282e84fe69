import { answersTo, checkRight } from '../../archive/access';
import { type CatalogEntry, requireEntry } from '../../archive/catalog';
import type { Workflow } from '../../archive/records';
import { checkLength, formatDate, isGuid, newGuid } from '../../archive/values';
import { IxError, notFound } from '../../errors';
import type { CheckedWorkflow } from '../../seed';
import { selects, WORKFLOW, WORKFLOW_LEAN, WORKFLOW_TYPE } from '../constants';
import { resolveLiveSord, resolveSord } from '../ids';
import { checkLock } from '../locks';
import { bool, int, type Method, method, required, selector, struct, text } from '../params';
import type { MethodContext } from '../state';
import { wildcard } from '../wildcards';
import { openSearch, resumeSearch } from './search';

/** With more workflows than this, a search over all of them runs the server out of memory. */
const MAX_UNFILTERED = 1000;

const findInfo = struct({ objId: text, type: selector, templateId: text, name: text, inclHidden: bool });

export const workflowMethods: Record<string, Method> = {
  startWorkFlow: method({ templFlowId: text, flowName: text, objId: text }, (context, params) => {
    const { archive, ix, user } = context;
    checkRight(user, 'startWorkflow');
    const template = templateOf(context, params.templFlowId);
    const sord = resolveLiveSord(context, required(params.objId, 'objId'));
    if (ix.oddities.lockBlocksWorkflows) checkLock(user, sord, ['sord']);
    checkLength('The workflow name', required(params.flowName, 'flowName'), archive.limits.lnWorkflowName);
    const id = archive.nextId('workflow');
    archive.workflows.put(id, {
      id,
      guid: newGuid(),
      objId: sord.id,
      name: template.renameTo ?? params.flowName,
      templateId: template.id,
      template: template.name,
      owner: user.name,
      startedAt: Date.now(),
      finishedAt: template.finishesAtOnce ? Date.now() : undefined,
    });
    return id;
  }),

  terminateWorkFlow: method({ flowId: text, unlockZ: selector }, ({ archive, user }, { flowId }) => {
    const flow = archive.workflows.get(Number(required(flowId, 'flowId')));
    if (!flow || flow.finishedAt) throw notFound(`The active workflow "${flowId}"`);
    if (flow.owner !== user.name) checkRight(user, 'workflowController');
    archive.workflows.put(flow.id, { ...flow, finishedAt: Date.now() });
    return flow.id;
  }),

  findFirstWorkflows: method({ findInfo, max: int, wfDiagramZ: selector }, (context, params) => {
    const { archive, node } = context;
    const members = required(params.wfDiagramZ, 'wfDiagramZ');
    const { objId, type = WORKFLOW_TYPE.ACTIVE, templateId, name, inclHidden } = required(params.findInfo, 'findInfo');
    const hasName = wildcard(name || '*');
    const search = <T extends CatalogEntry>(all: T[], view: (item: T) => object): object => {
      const hits = all.filter((item) => hasName(item.name));
      const page = (indexes: number[]): object => ({ workflows: indexes.flatMap((i) => hits[i] ?? []).map(view) });
      return openSearch(node, 'workflows', [...hits.keys()], page).page(0, params.max, members);
    };
    if (type === WORKFLOW_TYPE.TEMPLATE) {
      const view = ({ id, guid, name }: CatalogEntry): object => ({ id, guid, name, type: { bset: String(type) } });
      return search([...archive.templates.values()], view);
    }
    // Only startWorkFlow is documented to take a template's GUID.
    if (isGuid(templateId)) throw notFound(`The workflow template "${templateId}"`);
    if (objId === '' && archive.workflows.size > MAX_UNFILTERED) {
      throw new IxError(undefined, 'java.lang.OutOfMemoryError: Java heap space');
    }
    const wanted = templateId === '' ? undefined : templateOf(context, templateId).id;
    const flows = objId === '' ? [...archive.workflows.values()] : archive.workflowsOf(resolveSord(context, objId));
    return search(
      flows.filter(
        (flow) =>
          typeOf(flow) === type &&
          (wanted ?? flow.templateId) === flow.templateId &&
          isVisible(context, flow, inclHidden),
      ),
      (flow) => workflowView(context, flow, members),
    );
  }),

  findNextWorkflows: method({ searchId: text, index: int, maxResults: int }, ({ node }, params) =>
    resumeSearch(node, 'workflows', params.searchId).page(params.index, params.maxResults, 0n),
  ),
};

const templateOf = ({ archive }: MethodContext, reference: string): CatalogEntry & CheckedWorkflow =>
  requireEntry([...archive.templates.values()], reference, 'The workflow template');

/** Without the controller's right, a user sees only the workflows that they take part in. */
function isVisible({ archive, ix, user }: MethodContext, flow: Workflow, inclHidden: boolean): boolean {
  const { hidden = false, participants = [] } = archive.templates.get(flow.templateId) ?? {};
  if (hidden && !inclHidden) return false;
  if (user.rights.workflowController || participants.some((name) => answersTo(user, name))) return true;
  return ix.oddities.starterSeesWorkflow && flow.owner === user.name;
}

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
      ownerId: archive.accounts.userId(flow.owner),
      ownerName: flow.owner,
      startDateIso: formatDate(flow.startedAt),
      completionDateIso: flow.finishedAt ? formatDate(flow.finishedAt) : '',
    }),
  };
}
