import { extension, lookup } from 'mime-types';
import { invalid } from '../errors';
import type { Archive } from './archive';
import type { Line, MapItem, Mask, Sord, SordMap, StoredFile, Version } from './records';
import { DEFAULT_PATH_ID, DOCUMENT_TYPE, kindOf } from './records';
import { checkLength } from './values';

// The rules that every object must meet, whether it comes from the seed or over HTTP.

export function checkSord(archive: Archive, sord: Sord): Sord {
  const { limits } = archive;
  if (sord.name.trim() === '') throw invalid('An object needs a name.');
  if (sord.name.includes('¶')) throw invalid(`The name "${sord.name}" contains the path separator ¶.`);
  checkLength('The name', sord.name, limits.lnName);
  checkLength('The extra text', sord.desc, limits.lnDesc);
  if (kindOf(sord) === 'folder') checkMaskFits(archive, sord);
  return sord;
}

/** ELO tests this for a document only when it gets its second version. */
export function checkMaskFits({ masks }: Archive, sord: Sord): void {
  const { name, kinds } = masks.of(sord);
  if (!kinds.includes(kindOf(sord))) throw invalid(`The mask "${name}" cannot be used for a ${kindOf(sord)}.`);
}

export function checkValueCount(mask: Mask, line: Line, values: string[]): void {
  if (mask.table && !line.valueArray && values.length > 1) throw invalid(`The field ${line.key} takes only one value.`);
}

/** Sent keys replace those of the same name, in any letter case; others stay. */
export function mergeIntoMap({ limits }: Archive, map: SordMap, items: MapItem[]): SordMap {
  const merged = new Map(map.items.map((item) => [item.key.toLowerCase(), item]));
  for (const item of items) {
    if (item.key === '') throw invalid('A map entry needs a key.');
    checkLength('A map key', item.key, limits.lnKey);
    checkLength(`The map value ${item.key}`, item.value, limits.lnValue);
    const size = Buffer.byteLength(item.blob?.base64 ?? '', 'base64');
    if (size > limits.lnBlob) throw invalid(`The blob ${item.key} has ${size} bytes; the limit is ${limits.lnBlob}.`);
    merged.set(item.key.toLowerCase(), item);
  }
  return { ...map, items: [...merged.values()] };
}

type FileDescription = Pick<Version, 'ext' | 'contentType' | 'version' | 'comment' | 'encryptionSet' | 'pathId'>;

const TYPES_BY_CONTENT = new Map([
  ['image/jpeg', 260],
  ['image/png', 273],
]);

/** The extension wins over the content type. */
export function newVersion(archive: Archive, file: StoredFile, described: FileDescription): Version {
  if (/[./\\]/.test(described.ext)) throw invalid(`"${described.ext}" is not a file extension without a dot.`);
  const ext = described.ext || extension(described.contentType.replace('image/jpg', 'image/jpeg')) || '';
  const contentType = lookup(ext) || described.contentType || 'application/octet-stream';
  const id = archive.nextId('version');
  const { version, comment, encryptionSet, pathId = 0 } = described;
  const storage = { ...(encryptionSet && { encryptionSet }), ...(pathId > DEFAULT_PATH_ID && { pathId }) };
  return { ...file, id, ext, contentType, version, comment, createdAt: Date.now(), ...storage };
}

/** The first version refines the plain document type. */
export function withVersion(sord: Sord, version: Version): Sord {
  const type = sord.type === DOCUMENT_TYPE ? (TYPES_BY_CONTENT.get(version.contentType) ?? DOCUMENT_TYPE) : sord.type;
  return { ...sord, type, versions: [...sord.versions, version] };
}
