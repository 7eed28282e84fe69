import { checkPermission } from '../archive/access';
import type { Archive } from '../archive/archive';
import { valuesOf } from '../archive/lines';
import { CHAOSABLAGE_ID, kindOf, ROOT_ID, type Sord } from '../archive/records';
import { isGuid, sameText } from '../archive/values';
import { invalid, notFound } from '../errors';
import { checkLock } from './locks';
import type { MethodContext } from './state';
import { wildcard } from './wildcards';

/** The object that an id parameter means, in any of its forms, if the user may read it. */
export function resolveSord({ archive, user }: MethodContext, id: string | number): Sord {
  const sord = lookUp(archive, String(id));
  if (!sord) throw notFound(`The object "${id}"`);
  checkPermission(user, 'read', sord);
  return sord;
}

export function resolveLiveSord(context: MethodContext, id: string | number): Sord {
  const sord = resolveSord(context, id);
  if (sord.deleted) throw notFound(`The object "${id}", which is deleted,`);
  return sord;
}

/** The id of a folder that is not deleted, or of the Chaosablage. */
export function resolveParent(context: MethodContext, id: string | number): number {
  if (id === '' || String(id) === String(CHAOSABLAGE_ID)) return CHAOSABLAGE_ID;
  const parent = resolveLiveSord(context, id);
  if (kindOf(parent) !== 'folder') throw invalid(`The object "${id}" is a document and cannot hold others.`);
  return parent.id;
}

/** As resolveParent, for a folder that is about to get a child. */
export function resolveTarget(context: MethodContext, id: string | number): number {
  const parentId = resolveParent(context, id);
  const parent = context.archive.sords.get(parentId);
  if (parent) checkPermission(context.user, 'list', parent);
  if (parent && context.ix.oddities.lockBlocksChildren) checkLock(context.user, parent, ['sord']);
  return parentId;
}

function lookUp(archive: Archive, id: string): Sord | undefined {
  if (/^-?\d+$/.test(id)) return archive.sords.get(Number(id));
  if (isGuid(id)) return archive.tree.withGuid(id);

  const path = /^ARCPATH(?:\[([^\]]+)\])?:(.*)$/s.exec(id);
  if (path) return followPath(archive, lookUp(archive, path[1] ?? String(ROOT_ID)), path[2] ?? '');

  const [, key, value] = /^OKEY:([^=]+)=(.*)$/s.exec(id) ?? [];
  if (key && value !== undefined) {
    const matches = wildcard(value.replaceAll('%', '*'));
    return firstLive(archive, (sord) => valuesOf(sord, key).some(matches));
  }

  const [, hash] = /^MD5:(.+)$/.exec(id) ?? [];
  if (hash) return firstLive(archive, (sord) => sord.versions.some(({ md5 }) => sameText(md5, hash)));
  throw invalid(`"${id}" is not an object id.`);
}

/** The first character of the path is its separator. */
function followPath(archive: Archive, start: Sord | undefined, path: string): Sord | undefined {
  const [separator = '¶'] = path;
  let at = start;
  for (const name of path.split(separator).filter(Boolean)) {
    at = at && archive.tree.childrenNamed(at.id, name).find(({ deleted }) => !deleted);
  }
  return at;
}

function firstLive(archive: Archive, test: (sord: Sord) => boolean): Sord | undefined {
  for (const sord of archive.sords.values()) if (!sord.deleted && test(sord)) return sord;
  return undefined;
}
