// The calls that only `pilcrow probe` makes. Filing needs none of them.
import type { Ix } from './connection';
import { NO_LOCK } from './constants';
import { required, unlessMissing } from './errors';
import { type FindResult, PAGE_SIZE, pagesOf } from './search';
import type { Sord } from './sords';

const ACTIVE = { bset: '0' };
const FILE_NAME_LINE = 51;

/** Replaces some parameters of some methods, so that the adapter's own functions can run on a small scale. */
export function withParameters(ix: Ix, byMethod: Record<string, object>): Ix {
  return { ...ix, call: (method, parameters, file) => ix.call(method, { ...parameters, ...byMethod[method] }, file) };
}

export function fileNameOf({ objKeys }: Sord): string | undefined {
  return objKeys?.find(({ id }) => Number(id) === FILE_NAME_LINE)?.data?.[0];
}

/** `document` must have been read just before, since its URL expires. */
export function downloadDocument(ix: Ix, document: Sord): Promise<Buffer> {
  const { docVersion } = document as { docVersion?: { url?: string; contentType?: string } };
  return ix.download(required(docVersion?.url || undefined, 'checkoutSord'), docVersion?.contentType);
}

/** The ids of an object's running workflows, of any template, as far as the account may see them. */
export async function findActiveWorkflows(ix: Ix, sordId: number): Promise<number[]> {
  type Page = FindResult<{ id: number }>;
  const findInfo = { objId: String(sordId), type: ACTIVE, inclHidden: true };
  const parameters = { findInfo, max: PAGE_SIZE, wfDiagramZ: (await ix.constants()).leanWorkflow };
  const first = unlessMissing(ix.call<Page>('findFirstWorkflows', parameters)).then((page) => page ?? {});
  const ids: number[] = [];
  for await (const page of pagesOf(ix, first, (searchId, index) =>
    ix.call<Page>('findNextWorkflows', { searchId, index, maxResults: PAGE_SIZE }),
  )) {
    ids.push(...(page.workflows ?? []).map(({ id }) => Number(id)));
  }
  return ids;
}

export async function terminateWorkflow(ix: Ix, flowId: number): Promise<void> {
  await ix.call('terminateWorkFlow', { flowId: String(flowId), unlockZ: NO_LOCK });
}
