import { extensions, lookup } from 'mime-types';
import type { DraftFile } from '../contract/plan';

/** The usual aliases that neither mime-db nor the rules below know, with an extension of their type. */
const ALIASES = new Map(
  Object.entries({
    'application/acrobat': 'pdf',
    'application/excel': 'xls',
    'application/msexcel': 'xls',
    'application/mspowerpoint': 'ppt',
    'application/powerpoint': 'ppt',
    'application/vnd.ms-word': 'doc',
    'audio/mpeg3': 'mp3',
    'audio/vnd.wave': 'wav',
    'image/heif': 'heic',
    'image/pjpeg': 'jpg',
    'text/comma-separated-values': 'csv',
    'text/directory': 'vcf',
    'text/markdown': 'md',
    'text/vcard': 'vcf',
  }),
);

/** `accepted` is an entry of `acceptedFileTypes`. The file is judged by its extension. */
export function isOfType({ fileName, extension, contentType }: DraftFile, accepted: string): boolean {
  if (accepted.startsWith('.')) return fileName.toLowerCase().endsWith(accepted);
  const type = accepted.replace(/\s*;.*/s, '');
  if (type === '*/*' || type === contentType) return true;
  // An extension can have several types, of which `contentType` is only the preferred one.
  const hasExtension = (name: string): boolean => extensions[name]?.includes(extension.toLowerCase()) === true;
  if (type.endsWith('/*')) {
    const isInFamily = (name: string): boolean => name.startsWith(type.slice(0, -1));
    return isInFamily(contentType) || Object.keys(extensions).some((name) => isInFamily(name) && hasExtension(name));
  }
  return hasExtension(type) || (lookup(extension) !== false && usualName(type) === usualName(contentType));
}

/** The name that mime-db prefers among a type's aliases. */
function usualName(type: string): string {
  const bare = type.replace('/x-', '/');
  const known = ALIASES.get(bare) ?? extensions[type]?.[0] ?? extensions[bare]?.[0];
  // Types that nobody has registered are mostly named after their extension, as image/jpg and text/json are.
  return lookup(known ?? /\/([a-z\d]+)$/.exec(bare)?.[1] ?? '') || type;
}
