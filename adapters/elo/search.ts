import type { Ix } from './connection';
import type { Selector } from './constants';
import { EloError, hasCode, INVALID_PARAMETER, NOT_FOUND, required } from './errors';
import type { Sord } from './sord-shape';

export interface FindResult<T> {
  searchId?: string;
  moreResults?: boolean;
  breakTotalCount?: boolean;
  breakTimeout?: boolean;
  ids?: string[];
  sords?: T[];
  workflows?: T[];
}

/** ELO allows 1,000, but a page has to arrive within the connection's timeout. */
export const PAGE_SIZE = 250;
/** Without this, ELO stops at 10,000 hits. */
const UNLIMITED_TOTAL = 2 ** 31 - 1;

/** With this selector, hits come as GUIDs in `ids`. */
const ONLY_GUID: Selector = { bset: '2' };
/** Without this mode ELO cuts a name at its blanks, even with `exactName`. */
const ONE_TERM = 2n;

/** Walks a search to its end and always closes it. A search that ELO cut short is an error, never a shorter list. */
export async function* pagesOf<T>(
  ix: Ix,
  first: Promise<FindResult<T> | undefined>,
  next: (searchId: string, received: number) => Promise<FindResult<T> | undefined>,
): AsyncIterable<FindResult<T>> {
  let page = required(await first, 'a search');
  const { searchId } = page;
  try {
    for (let received = 0; ; ) {
      if (page.breakTotalCount || page.breakTimeout) {
        throw new EloError('unspecific', 'elo-search-cut', 'ELO ended a search before it had found everything.');
      }
      yield page;
      const count = page.sords?.length || page.workflows?.length || page.ids?.length || 0;
      if (!page.moreResults || !searchId) return;
      received += required(count || undefined, 'a search');
      page = required(await next(searchId, received).catch(searchLost), 'a search');
    }
  } finally {
    // An open search expires after five minutes, so the step neither waits for the close nor fails with it.
    if (searchId) ix.call('findClose', { searchId }).catch(() => undefined);
  }
}

/** A search lives in one Indexserver's memory, so it is gone after a restart or a change of node. A new one may succeed. */
function searchLost(error: unknown): never {
  if (!hasCode(error, NOT_FOUND, INVALID_PARAMETER)) throw error;
  throw new EloError('unspecific', 'elo-search-cut', `ELO has lost a search before its last page. ${error.message}`);
}

export async function* findSords(ix: Ix, findInfo: object, findOptions = {}): AsyncIterable<Sord[]> {
  for await (const page of search(ix, findInfo, (await ix.constants()).sord.lean, findOptions)) yield page.sords ?? [];
}

/** Hits with what the built-in fields of an entry need, such as their path and their working version. */
export async function* findEntrySords(ix: Ix, findInfo: object): AsyncIterable<Sord[]> {
  for await (const page of search(ix, findInfo, (await ix.constants()).sord.forEntry)) yield page.sords ?? [];
}

/** ELO's own name search is loose, so the hits are compared again. */
export async function findChildrenNamed(ix: Ix, parentId: number, name: string): Promise<Sord[]> {
  const findChildren = { parentId: String(parentId), endLevel: 1, mainParent: true };
  const searchMode = (await ix.constants()).selector('SEARCH_MODE', 'ONE_TERM', ONE_TERM);
  const children: Sord[] = [];
  for await (const page of findSords(ix, { findChildren, findByIndex: { name, exactName: true } }, { searchMode })) {
    children.push(...page.filter((sord) => sord.name === name));
  }
  return children;
}

export async function countDescendants(ix: Ix, id: number): Promise<number> {
  let count = 0;
  for await (const guids of descendantGuids(ix, id)) count += guids.length;
  return count;
}

/** All that has its main location below this folder. */
export function descendants(ix: Ix, id: number): AsyncIterable<Sord[]> {
  return findSords(ix, { findChildren: { parentId: String(id), endLevel: -1, mainParent: true } });
}

/** Counts what a folder lists, references included. */
export async function countChildren(ix: Ix, id: number): Promise<number> {
  const findChildren = { parentId: String(id), endLevel: 1, mainParent: false };
  let count = 0;
  for await (const page of search(ix, { findChildren }, ONLY_GUID)) count += page.ids?.length ?? 0;
  return count;
}

export async function* descendantGuids(ix: Ix, id: number, { inclDeleted = false } = {}): AsyncIterable<string[]> {
  const findChildren = { parentId: String(id), endLevel: -1, mainParent: true };
  for await (const page of search(ix, { findChildren }, ONLY_GUID, { inclDeleted })) yield page.ids ?? [];
}

function search(ix: Ix, findInfo: object, sordZ: Selector, options = {}): AsyncIterable<FindResult<Sord>> {
  const parameters = {
    findInfo: { ...findInfo, findOptions: { ...options, totalCount: UNLIMITED_TOTAL } },
    max: PAGE_SIZE,
    sordZ,
  };
  return pagesOf(ix, ix.call<FindResult<Sord>>('findFirstSords', parameters), (searchId, idx) =>
    ix.call('findNextSords', { searchId, idx, max: PAGE_SIZE, sordZ }),
  );
}
