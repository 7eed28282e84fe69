import { extname } from 'node:path';
import { IxError, invalid, notFound, SandboxError } from '../errors';
import type { CheckedObject } from '../seed/objects';
import { aclFrom } from './access';
import type { Archive } from './archive';
import { seededAspectValue } from './aspect-values';
import { checkStoredValue } from './line-values';
import { FILE_NAME_KEY, lineNamed } from './lines';
import type { AspectRow, Locks, MapItem, Mask, Sord, Version } from './records';
import { DOCUMENT_TYPE, kindOf, ROOT_ID } from './records';
import { checkMaskFits, checkSord, checkValueCount, mergeIntoMap, newVersion, withVersion } from './rules';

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
  const owner = userNamed(archive, object.owner ?? archive.accounts.users[0]?.name ?? '');
  const folderAt = (names: string[]): number =>
    names.reduce((parentId, name) => {
      const found = archive.tree.childrenNamed(parentId, name).find((sord) => kindOf(sord) === 'folder');
      const { id } = found ?? archive.save(checkSord(archive, { ...archive.blankSord(parentId, owner), name }));
      if (!found) implied.add(id);
      return id;
    }, ROOT_ID);
  const names = object.path.split('¶').slice(1);
  const name = names.pop() ?? '';
  const parentId = folderAt(names);
  const made = object.file
    ? undefined
    : archive.tree.childrenNamed(parentId, name).find(({ id }) => implied.delete(id));
  const base = { ...(made ?? archive.blankSord(parentId, owner)), name, owner };
  const sord = archive.save(applySeedObject(archive, base, object));
  const references = new Set(object.references.map((path) => folderAt(path.split('¶').slice(1))));
  references.delete(parentId);
  if (references.size > 0) archive.save({ ...sord, references: [...references] });
  for (const [domain, entries] of object.maps) {
    const map = { ...archive.map(domain, String(sord.id)), objId: sord.id };
    archive.saveMap(mergeIntoMap(archive, map, entries.map(mapItem)));
  }
  return sord.id;
}

function applySeedObject(archive: Archive, base: Sord, object: CheckedObject): Sord {
  const { file, attachment } = object;
  const mask = object.mask ? archive.masks.get(object.mask) : archive.masks.defaultFor(file ? 'document' : 'folder');
  const access = object.access.length > 0 ? object.access : mask.objectAccess;
  const sord = checkSord(archive, {
    ...base,
    type: file ? DOCUMENT_TYPE : base.type,
    desc: object.desc,
    maskId: mask.id,
    attributes: attributesOf(archive, mask, object),
    aspects: aspectsOf(archive, mask, object),
    acl: access.length > 0 ? aclFrom(archive.accounts, access) : base.acl,
    locks: locksOf(archive, object),
    deleted: object.deleted || archive.sords.get(base.parentId)?.deleted === true,
    notes: object.notes,
    attachments: attachment ? [storeFile(archive, mask, attachment)] : [],
  });
  checkMaskFits(archive, sord);
  return file ? withVersion(sord, storeFile(archive, mask, file)) : sord;
}

function attributesOf(archive: Archive, mask: Mask, { attributes, file }: CheckedObject): Sord['attributes'] {
  const fileName: Sord['attributes'] = file && mask.generation === 1 ? [[FILE_NAME_KEY, [file.name]]] : [];
  const pairs = [...fileName, ...attributes].map(([key, data]): [string, string[]] => {
    const line = lineNamed(mask, key);
    if (!line) throw invalid(`The mask "${mask.name}" has no field ${key}.`);
    const values = data
      .filter((value) => value !== '')
      .map((value) => (line.type === 'relation' && archive.tree.atPath(value)?.guid) || value)
      .map((value) => checkStoredValue(line, value, archive.limits.lnData));
    checkValueCount(mask, line, values);
    return [line.slot, values];
  });
  return [...new Map(pairs)].filter(([, values]) => values.length > 0);
}

function aspectsOf(archive: Archive, mask: Mask, { aspects }: CheckedObject): Sord['aspects'] {
  return aspects.flatMap(([name, rows]): Sord['aspects'] => {
    const association = archive.masks.associationsOf(mask).find((entry) => entry.name === name);
    if (!association) throw invalid(`The mask "${mask.name}" has no association ${name}.`);
    if (rows.length > 1 && !association.cardinality.endsWith('_MANY')) throw invalid(`${name} takes only one row.`);
    const readCell = ([key, value]: [string, string]): AspectRow => {
      const line = association.aspect.lines.find((candidate) => candidate.key === key);
      if (!line) throw invalid(`The association ${name} has no line ${key}.`);
      return value === '' ? [] : [[key, seededAspectValue(archive, line, value)]];
    };
    return rows.length > 0 ? [[name, rows.map((row) => row.flatMap(readCell))]] : [];
  });
}

function locksOf(archive: Archive, { lockedBy, lock }: CheckedObject): Locks {
  const holder = lockedBy && userNamed(archive, lockedBy);
  return lock === 'both' ? { sord: holder, document: holder } : { [lock]: holder };
}

function storeFile(archive: Archive, mask: Mask, { name, text }: { name: string; text: string }): Version {
  const { encryptionSet, pathId } = mask;
  const described = { ext: extname(name).slice(1), contentType: '', version: '1', comment: '', encryptionSet, pathId };
  return newVersion(archive, archive.files.write(Buffer.from(text)), described);
}

function mapItem([key, value]: [string, string | { blob: string }]): MapItem {
  if (typeof value === 'string') return { key, value };
  const base64 = Buffer.from(value.blob).toString('base64');
  return { key, value: '', blob: { contentType: 'text/plain; charset=UTF-8', base64 } };
}

function userNamed({ accounts }: Archive, name: string): string {
  const user = accounts.user(name);
  if (!user) throw notFound(`The user "${name}"`);
  return user.name;
}
