import { z } from 'zod';
import { hasRight } from '../../archive/access';
import { CHAOSABLAGE_ID, kindOf, newGuid, ROOT_ID, type Sord } from '../../archive/records';
import { valuesOf } from '../../archive/rules';
import { formatDate } from '../../archive/values';
import { CODES, IxError, invalid, notFound } from '../../errors';
import { SORD } from '../constants';
import { resolveSord } from '../ids';
import { bool, int, list, type Method, maybe, method, required, selector, struct, text } from '../params';
import type { Ix, MethodContext, Search } from '../state';
import { sordView } from '../views';
import { hasWildcard, wildcard } from '../wildcards';

const DEFAULT_TOTAL = 10_000;
const MAX_PAGE = 1000;
const UNSUPPORTED = ['findByESearch', 'findByFulltext', 'findDirect', 'findByAcl', 'findByNotes', 'findByVersion'];

const findInfo = z.looseObject({
  findChildren: struct({ parentId: text, endLevel: int, mainParent: bool }),
  findByIndex: struct({
    name: text,
    exactName: bool,
    desc: text,
    maskId: text,
    maskIds: list(text),
    ownerId: text,
    iDateIso: text,
    xDateIso: text,
    objKeys: list(z.object({ name: text, data: list(text) })),
  }),
  findByType: struct({ typeDocuments: bool, typeStructures: bool, typeIDs: list(int) }),
  findOptions: struct({ inclDeleted: bool, onlyDeleted: bool, evalCount: bool, totalCount: int, objIds: list(text) }),
});

type FindInfo = z.output<typeof findInfo>;
type Predicate = (sord: Sord) => boolean;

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
    return openSearch(context.ix, 'sords', hits, view).page(0, params.max, members);
  }),

  findNextSords: method({ searchId: text, idx: int, max: int, sordZ: selector }, ({ ix }, params) =>
    resumeSearch(ix, 'sords', params.searchId).page(params.idx, params.max, required(params.sordZ, 'sordZ')),
  ),

  findClose: method({ searchId: text }, ({ ix }, { searchId }) => void ix.searches.take(searchId)),
};

function rows(context: MethodContext, ids: number[], members: bigint): object {
  const sords = ids.flatMap((id) => context.archive.sords.get(id) ?? []);
  if (members === 0n || members === SORD.mbId) return { ids: sords.map(({ id }) => String(id)) };
  if (members === SORD.mbGuid) return { ids: sords.map(({ guid }) => guid) };
  return { ids: [], sords: sords.map((sord) => sordView(context, sord, members)) };
}

/** Opens a search over fixed hits. `view` turns the ids of one page into members of the FindResult. */
export function openSearch(
  ix: Ix,
  of: Search['of'],
  hits: number[],
  view: (ids: number[], selector: bigint) => object,
): Search {
  const searchId = newGuid();
  const page: Search['page'] = (start, max, selector) => {
    if (start < 0 || max < 0) throw invalid('The start and size of a page must not be negative.');
    const end = start + Math.min(max, MAX_PAGE);
    ix.searches.set(searchId, { of, page });
    return { searchId, moreResults: end < hits.length, ...view(hits.slice(start, end), selector) };
  };
  return { of, page };
}

export function resumeSearch(ix: Ix, of: Search['of'], searchId: string): Search {
  const search = ix.searches.get(searchId);
  if (search?.of !== of) throw notFound(`The search "${searchId}"`);
  return search;
}

/** The ids of the first `limit` objects that meet all criteria. */
function findSords(context: MethodContext, info: FindInfo, limit: number): number[] {
  const unsupported = UNSUPPORTED.find((name) => info[name]);
  if (unsupported) throw new IxError(CODES.UNSUPPORTED_FUNCTION, `The sandbox does not support ${unsupported}.`);
  if (!info.findChildren && !info.findByIndex && !info.findByType && !info.findOptions?.objIds.length) {
    throw invalid('findInfo has no criterion.');
  }
  const filters = [...optionFilters(context, info), ...typeFilters(info), ...indexFilters(context, info)];
  const hits: number[] = [];
  for (const sord of candidates(context, info)) {
    if (filters.every((matches) => matches(sord)) && hits.push(sord.id) >= limit) break;
  }
  return hits;
}

function candidates(context: MethodContext, { findChildren, findByIndex }: FindInfo): Iterable<Sord> {
  const { archive } = context;
  if (!findChildren) return archive.sords.values();
  const { parentId, endLevel, mainParent } = findChildren;
  const levels = endLevel < 0 ? Infinity : Math.max(endLevel, 1);
  const name = levels === 1 && findByIndex?.exactName && !hasWildcard(findByIndex.name) ? findByIndex.name : '';
  const found = new Set<Sord>();
  let parents = [parentId === '0' ? CHAOSABLAGE_ID : resolveSord(context, required(parentId, 'parentId')).id];
  for (let level = 0; level < levels && parents.length > 0; level++) {
    const next: number[] = [];
    for (const id of parents) {
      for (const child of name ? archive.childrenNamed(id, name) : archive.children(id)) {
        if (found.has(child) || (mainParent && child.parentId !== id)) continue;
        found.add(child);
        next.push(child.id);
      }
    }
    parents = next;
  }
  return found;
}

function optionFilters({ user }: MethodContext, { findOptions: options }: FindInfo): Predicate[] {
  const filters: Predicate[] = [(sord) => sord.id !== ROOT_ID && hasRight(user, 'read', sord)];
  if (options?.onlyDeleted) filters.push((sord) => sord.deleted);
  else if (!options?.inclDeleted) filters.push((sord) => !sord.deleted);
  const ids = new Set(options?.objIds.map((id) => id.toUpperCase()));
  if (ids.size > 0) filters.push((sord) => ids.has(String(sord.id)) || ids.has(sord.guid));
  return filters;
}

function typeFilters({ findByType: by }: FindInfo): Predicate[] {
  if (!by || (!by.typeDocuments && !by.typeStructures && by.typeIDs.length === 0)) return [];
  return [
    (sord) => by.typeIDs.includes(sord.type) || (kindOf(sord) === 'folder' ? by.typeStructures : by.typeDocuments),
  ];
}

function indexFilters({ archive }: MethodContext, { findByIndex: by }: FindInfo): Predicate[] {
  if (!by) return [];
  const { catalog } = archive;
  const filters: Predicate[] = [];
  const maskIds = [by.maskId, ...by.maskIds].filter(Boolean).map((mask) => catalog.mask(mask).id);
  if (maskIds.length > 0) filters.push((sord) => maskIds.includes(sord.maskId));
  for (const matches of by.exactName && by.name ? [wildcard(by.name)] : words(by.name)) {
    filters.push((sord) => matches(sord.name));
  }
  for (const matches of words(by.desc)) filters.push((sord) => matches(sord.desc));
  if (by.ownerId) filters.push((sord) => [sord.owner, String(catalog.userId(sord.owner))].includes(by.ownerId));
  if (by.iDateIso) filters.push((sord) => inRange(formatDate(sord.filedAt), by.iDateIso));
  if (by.xDateIso) filters.push((sord) => inRange(sord.documentDate, by.xDateIso));
  for (const { name, data } of by.objKeys) {
    const patterns = data.filter(Boolean).map(wildcard);
    const isWanted = (value: string): boolean => patterns.some((matches) => matches(value));
    if (patterns.length > 0) filters.push((sord) => valuesOf(sord, name).some(isWanted));
  }
  return filters;
}

const words = (terms: string): ((text: string) => boolean)[] =>
  terms
    .split(' ')
    .filter(Boolean)
    .map((word) => wildcard(`*${word}*`));

/** `range` is a date prefix such as 202603, or two prefixes joined by "...". */
function inRange(date: string, range: string): boolean {
  const [from = '', to = from] = range.split('...');
  return date !== '' && date >= from && date.slice(0, to.length) <= to;
}
