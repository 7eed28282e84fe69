import { extension, lookup } from 'mime-types';
import { invalid } from '../errors';
import type { Archive } from './archive';
import { linesOf } from './catalog';
import type { Line, MapItem, Mask, Sord, SordMap, StoredFile, Version } from './records';
import { DOCUMENT_TYPE, kindOf, sameText } from './records';
import { checkLength, checkValue } from './values';

// The rules that every object must meet, whether it comes from the seed or over HTTP.

export function checkSord({ limits, catalog }: Archive, sord: Sord): Sord {
  if (sord.name.trim() === '') throw invalid('An object needs a name.');
  if (sord.name.includes('¶')) throw invalid(`The name "${sord.name}" contains the path separator ¶.`);
  checkLength('The name', sord.name, limits.lnName);
  checkLength('The extra text', sord.desc, limits.lnDesc);
  const mask = catalog.maskOf(sord);
  if (!mask.kinds.includes(kindOf(sord)))
    throw invalid(`The mask "${mask.name}" cannot be used for a ${kindOf(sord)}.`);
  return sord;
}

export function checkAttributes({ limits }: Archive, values: [Line, string[]][]): Sord['attributes'] {
  const attributes = new Map<string, string[]>();
  for (const [line, data] of values) {
    const filled = data.filter((value) => value !== '');
    for (const value of filled) {
      checkLength(`The value of field ${line.key}`, value, Math.min(limits.lnData, line.max || Infinity));
      checkValue(line, value);
    }
    attributes.set(line.key, filled);
  }
  return [...attributes].filter(([, data]) => data.length > 0);
}

export const lineNamed = (mask: Mask, key: string): Line | undefined =>
  linesOf(mask).find((line) => sameText(line.key, key));

export const valuesOf = (sord: Sord, key: string): string[] =>
  sord.attributes.find(([name]) => sameText(name, key))?.[1] ?? [];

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

type FileDescription = Pick<Version, 'ext' | 'contentType' | 'version' | 'comment'>;

const TYPES_BY_CONTENT = new Map([
  ['image/jpeg', 260],
  ['image/png', 273],
]);

/** Adds a version. The extension wins over the content type, and refines the plain document type. */
export function withVersion(archive: Archive, sord: Sord, file: StoredFile, described: FileDescription): Sord {
  if (/[./\\]/.test(described.ext)) throw invalid(`"${described.ext}" is not a file extension without a dot.`);
  const ext = described.ext || extension(described.contentType.replace('image/jpg', 'image/jpeg')) || '';
  const contentType = lookup(ext) || described.contentType || 'application/octet-stream';
  const id = archive.nextId('version');
  const { version, comment } = described;
  return {
    ...sord,
    type: sord.type === DOCUMENT_TYPE ? (TYPES_BY_CONTENT.get(contentType) ?? DOCUMENT_TYPE) : sord.type,
    versions: [...sord.versions, { ...file, id, ext, contentType, version, comment, createdAt: Date.now() }],
  };
}
