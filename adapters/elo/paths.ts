import type { Ix } from './connection';
import { ACCESS_DENIED, EloError, required } from './errors';
import { findSord, HIDDEN_NAME, mayBePath, parentsOf, ROOT_ID, type Sord } from './sords';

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
  if (folder) return liesBelow(sord, folder);
  const names = parentsOf(sord).slice(0, segments.length);
  if (!names.includes(HIDDEN_NAME) || !mayBePath(names, segments)) return false;
  const message =
    `Whether "${sord.name}" (id ${sord.id}) lies in ${formatPath(segments)} cannot be told, because the account ` +
    `"${ix.account}" may not read every folder of ${formatPath(names)}. Let it read them.`;
  throw new EloError('permanent', ACCESS_DENIED, message);
}

/** By ids, because a path may lead into the folder through a reference, or past a folder whose name ELO hides. */
export function requireOutside(folder: Sord, newParent: Sord): void {
  if (Number(newParent.id) !== Number(folder.id) && !liesBelow(newParent, folder)) return;
  const message = `The folder "${folder.name}" (id ${folder.id}) cannot be put into "${newParent.name}" (id ${newParent.id}), which lies inside it.`;
  throw new EloError('permanent', 'path-inside-folder', message);
}

function liesBelow(sord: Sord, folder: Sord): boolean {
  return (sord.refPaths?.[0]?.path ?? []).some((parent) => Number(parent.id) === Number(folder.id));
}
