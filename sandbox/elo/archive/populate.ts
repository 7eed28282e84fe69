import { extname } from 'node:path';
import { IxError, invalid, notFound, SandboxError } from '../errors';
import type { CheckedObject } from '../seed';
import { accessBits, EVERYONE } from './access';
import type { Archive } from './archive';
import { FILE_NAME_KEY, type User } from './catalog';
import { type AclItem, DOCUMENT_TYPE, kindOf, type Line, type MapItem, ROOT_ID, type Sord } from './records';
import { checkAttributes, checkSord, lineNamed, mergeIntoMap, withVersion } from './rules';

const USER_ACL_TYPE = 1;

/** Files objects in the seed's format and returns their ids. */
export function addObjects(archive: Archive, objects: CheckedObject[]): number[] {
  // These folders were created as missing parents. A later entry with the same path fills them in.
  const implied = new Set<number>();
  return objects.map((object) => {
    try {
      return addObject(archive, object, implied);
    } catch (error) {
      if (!(error instanceof IxError)) throw error;
      throw new SandboxError(`Cannot create ${object.path}: ${error.message}`, { cause: error });
    }
  });
}

function addObject(archive: Archive, object: CheckedObject, implied: Set<number>): number {
  const owner = userNamed(archive, object.owner ?? archive.catalog.users[0]?.name ?? '').name;
  const names = object.path.split('¶').slice(1);
  const name = names.pop() ?? '';
  let parentId = ROOT_ID;
  for (const parentName of names) {
    const found = archive.childrenNamed(parentId, parentName).find((sord) => kindOf(sord) === 'folder');
    parentId = (found ?? archive.save(checkSord(archive, { ...archive.blankSord(parentId, owner), name: parentName })))
      .id;
    if (!found) implied.add(parentId);
  }
  const made = object.file ? undefined : archive.childrenNamed(parentId, name).find(({ id }) => implied.delete(id));
  const sord = archive.save(
    applySeedObject(archive, { ...(made ?? archive.blankSord(parentId, owner)), name, owner }, object),
  );
  for (const [domain, entries] of object.maps) {
    const map = { ...archive.map(domain, String(sord.id)), objId: sord.id };
    archive.saveMap(mergeIntoMap(archive, map, [...entries].map(mapItem)));
  }
  return sord.id;
}

function applySeedObject(archive: Archive, base: Sord, object: CheckedObject): Sord {
  const { catalog } = archive;
  const { file } = object;
  const mask = object.mask ? catalog.mask(object.mask) : catalog.defaultMask(file ? 'document' : 'folder');
  const values = [...object.attributes];
  if (file && mask.generation === 1) values.unshift([FILE_NAME_KEY, [file.name]]);
  const lines = values.map(([key, data]): [Line, string[]] => {
    const line = lineNamed(mask, key);
    if (!line) throw invalid(`The mask "${mask.name}" has no field ${key}.`);
    return [line, data];
  });
  const sord = checkSord(archive, {
    ...base,
    type: file ? DOCUMENT_TYPE : base.type,
    desc: object.desc,
    maskId: mask.id,
    attributes: checkAttributes(archive, lines),
    acl: object.access.size > 0 ? [...object.access].map((entry) => aclItem(archive, entry)) : base.acl,
    lockedBy: object.lockedBy && userNamed(archive, object.lockedBy).name,
    deleted: object.deleted || archive.sords.get(base.parentId)?.deleted === true,
  });
  if (!file) return sord;
  const described = { ext: extname(file.name).slice(1), contentType: '', version: '1', comment: '' };
  return withVersion(archive, sord, archive.files.write(Buffer.from(file.text)), described);
}

function mapItem([key, value]: [string, string | { blob: string }]): MapItem {
  if (typeof value === 'string') return { key, value };
  const base64 = Buffer.from(value.blob).toString('base64');
  return { key, value: '', blob: { contentType: 'text/plain; charset=UTF-8', base64 } };
}

function aclItem(archive: Archive, [who, letters]: [string, string]): AclItem {
  if (who === EVERYONE.name) return { ...EVERYONE, access: accessBits(letters) };
  const { id, name } = userNamed(archive, who);
  return { id, name, type: USER_ACL_TYPE, access: accessBits(letters) };
}

function userNamed({ catalog }: Archive, name: string): User {
  const user = catalog.user(name);
  if (!user) throw notFound(`The user "${name}"`);
  return user;
}
