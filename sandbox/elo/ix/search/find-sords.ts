import { z } from 'zod';
import { hasPermission } from '../../archive/access';
import { CHAOSABLAGE_ID, kindOf, ROOT_ID, type Sord } from '../../archive/records';
import { CODES, IxError, invalid } from '../../errors';
import { SEARCH_MODE } from '../constants';
import { resolveSord } from '../ids';
import { bool, int, list, maybe, required, selector, struct, text } from '../params';
import type { MethodContext } from '../state';
import { findByIndex, indexFilters, plainName } from './by-index';
import type { Matcher } from './terms';

const UNSUPPORTED = ['findByESearch', 'findByFulltext', 'findDirect', 'findByAcl', 'findByNotes', 'findByVersion'];

export const findInfo = z.looseObject({
  findChildren: struct({ parentId: text, endLevel: int, mainParent: bool }),
  findByIndex: maybe(findByIndex),
  findByType: struct({ typeDocuments: bool, typeStructures: bool, typeIDs: list(int) }),
  findOptions: struct({
    inclDeleted: bool,
    onlyDeleted: bool,
    evalCount: bool,
    totalCount: int,
    objIds: list(text),
    searchMode: selector,
  }),
});

type FindInfo = z.output<typeof findInfo>;

/** The ids of the first `limit` objects that meet all criteria. */
export function findSords(context: MethodContext, info: FindInfo, limit: number): number[] {
  const unsupported = UNSUPPORTED.find((name) => info[name]);
  if (unsupported) throw new IxError(CODES.UNSUPPORTED_FUNCTION, `The sandbox does not support ${unsupported}.`);
  if (!info.findChildren && !info.findByIndex && !info.findByType && !info.findOptions?.objIds.length) {
    throw invalid('findInfo has no criterion.');
  }
  if (info.findByIndex && context.ix.oddities.emptyIndex) return [];
  const mode = info.findOptions?.searchMode ?? SEARCH_MODE.AND;
  const byIndex = info.findByIndex ? indexFilters(context, info.findByIndex, mode) : [];
  const filters = [...optionFilters(context, info), ...typeFilters(info), ...byIndex];
  const hits: number[] = [];
  for (const sord of candidates(context, info, plainName(info.findByIndex, mode))) {
    if (filters.every((matches) => matches(sord)) && hits.push(sord.id) >= limit) break;
  }
  return hits;
}

function candidates(context: MethodContext, { findChildren }: FindInfo, knownName: string): Iterable<Sord> {
  const { archive } = context;
  if (!findChildren) return archive.sords.values();
  const { parentId, endLevel, mainParent } = findChildren;
  const levels = endLevel < 0 ? Infinity : Math.max(endLevel, 1);
  const name = levels === 1 ? knownName : '';
  const found = new Set<Sord>();
  let parents = [parentId === '0' ? CHAOSABLAGE_ID : resolveSord(context, required(parentId, 'parentId')).id];
  for (let level = 0; level < levels && parents.length > 0; level++) {
    const next: number[] = [];
    for (const id of parents) {
      for (const child of name ? archive.tree.childrenNamed(id, name) : archive.tree.children(id)) {
        if (found.has(child) || (mainParent && child.parentId !== id)) continue;
        found.add(child);
        next.push(child.id);
      }
    }
    parents = next;
  }
  return found;
}

function optionFilters({ user }: MethodContext, { findOptions: options }: FindInfo): Matcher<Sord>[] {
  const filters: Matcher<Sord>[] = [(sord) => sord.id !== ROOT_ID && hasPermission(user, 'read', sord)];
  if (options?.onlyDeleted) filters.push((sord) => sord.deleted);
  else if (!options?.inclDeleted) filters.push((sord) => !sord.deleted);
  const ids = new Set(options?.objIds.map((id) => id.toUpperCase()));
  if (ids.size > 0) filters.push((sord) => ids.has(String(sord.id)) || ids.has(sord.guid));
  return filters;
}

function typeFilters({ findByType: by }: FindInfo): Matcher<Sord>[] {
  if (!by || (!by.typeDocuments && !by.typeStructures && by.typeIDs.length === 0)) return [];
  return [
    (sord) => by.typeIDs.includes(sord.type) || (kindOf(sord) === 'folder' ? by.typeStructures : by.typeDocuments),
  ];
}
