import { newGuid } from '../../archive/values';
import { invalid, notFound } from '../../errors';
import { SORD } from '../constants';
import type { IxNode, Search } from '../nodes';
import { int, type Method, maybe, method, required, selector, text } from '../params';
import { findInfo, findSords } from '../search/find-sords';
import type { MethodContext } from '../state';
import { sordView } from '../views/sord';

const DEFAULT_TOTAL = 10_000;
const MAX_PAGE = 1000;

export const searchMethods: Record<string, Method> = {
  findFirstSords: method({ findInfo: maybe(findInfo), max: int, sordZ: selector }, (context, params) => {
    const members = required(params.sordZ, 'sordZ');
    const info = required(params.findInfo, 'findInfo');
    const total = Math.max(info.findOptions?.totalCount ?? 0, 0) || DEFAULT_TOTAL;
    const found = findSords(context, info, total + 1);
    const hits = found.slice(0, total);
    const summary = {
      breakTotalCount: found.length > total,
      breakTimeout: false,
      count: info.findOptions?.evalCount ? hits.length : 0,
    };
    const view = (ids: number[], sordZ: bigint): object => ({ ...summary, ...rows(context, ids, sordZ) });
    return openSearch(context.node, 'sords', hits, view).page(0, params.max, members);
  }),

  findNextSords: method({ searchId: text, idx: int, max: int, sordZ: selector }, ({ node }, params) =>
    resumeSearch(node, 'sords', params.searchId).page(params.idx, params.max, required(params.sordZ, 'sordZ')),
  ),

  findClose: method({ searchId: text }, ({ node }, { searchId }) => void node.searches.take(searchId)),
};

function rows(context: MethodContext, ids: number[], members: bigint): object {
  const sords = ids.flatMap((id) => context.archive.sords.get(id) ?? []);
  if (members === 0n || members === SORD.mbId) return { ids: sords.map(({ id }) => String(id)) };
  if (members === SORD.mbGuid) return { ids: sords.map(({ guid }) => guid) };
  return { ids: [], sords: sords.map((sord) => sordView(context, sord, members)) };
}

/** Opens a search over fixed hits. `view` turns the ids of one page into members of the FindResult. */
export function openSearch(
  node: IxNode,
  of: Search['of'],
  hits: number[],
  view: (ids: number[], selector: bigint) => object,
): Search {
  const searchId = newGuid();
  const page: Search['page'] = (start, max, selector) => {
    if (start < 0 || max < 0) throw invalid('The start and size of a page must not be negative.');
    const end = start + Math.min(max, MAX_PAGE);
    node.searches.set(searchId, { of, page });
    return { searchId, moreResults: end < hits.length, ...view(hits.slice(start, end), selector) };
  };
  return { of, page };
}

export function resumeSearch(node: IxNode, of: Search['of'], searchId: string): Search {
  const search = node.searches.get(searchId);
  if (search?.of !== of) throw notFound(`The search "${searchId}"`);
  return search;
}
