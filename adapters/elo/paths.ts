import type { Ix } from './connection';
import { required } from './errors';
import { findSord, parentsOf, ROOT_ID, type Sord } from './sords';

export function formatPath(segments: readonly string[]): string {
  return `¶${segments.join('¶')}`;
}

/** Creates what is missing and returns the last folder's id. ELO serialises this call, so it is idempotent. */
export async function ensurePath(ix: Ix, segments: readonly string[]): Promise<number> {
  if (segments.length === 0) return ROOT_ID;
  // Only names are sent, with an empty selector: with all members, some servers pick a mask that they then refuse.
  const parameters = { parentId: String(ROOT_ID), sords: segments.map((name) => ({ name })), sordZ: { bset: '0' } };
  return Number(required((await ix.call<number[]>('checkinSordPath', parameters))?.at(-1), 'checkinSordPath'));
}

/** The hit is compared again, since ELO may read `*` or `%` in a name as a wildcard. */
export async function findByPath(ix: Ix, segments: readonly string[]): Promise<Sord | undefined> {
  const sord = await findSord(ix, `ARCPATH:${formatPath(segments)}`);
  if (!sord || !segments.some((name) => /[*%?]/.test(name))) return sord;
  return formatPath([...parentsOf(sord), sord.name]).toLowerCase() === formatPath(segments).toLowerCase()
    ? sord
    : undefined;
}

/** Compares ids rather than names: names are not unique, and their case cannot be relied on. */
export async function liesWithin(ix: Ix, sord: Sord, segments: readonly string[]): Promise<boolean> {
  if (segments.length === 0) return true;
  const folder = await findByPath(ix, segments);
  return (sord.refPaths?.[0]?.path ?? []).some((parent) => Number(parent.id) === folder?.id);
}
