import type { BuiltInFields } from '../../contract/entries';
import { formatPath } from './paths';
import { kindOf, parentsOf, type Sord } from './sord-shape';

/** What ELO knows of every object, whatever its mask, under Portrait's names. */
export function builtInFieldsOf(sord: Sord): BuiltInFields {
  const isDocument = kindOf(sord) === 'document';
  const { ext = '', size } = sord.docVersion ?? {};
  return {
    guid: sord.guid,
    path: formatPath(parentsOf(sord)),
    parentId: Number(sord.parentId),
    owner: sord.ownerName ?? '',
    desc: sord.desc ?? '',
    xDateIso: sord.XDateIso ?? '',
    iDateIso: sord.IDateIso ?? '',
    isDocument,
    fileExtension: isDocument ? ext : '',
    fileSize: isDocument ? Number(size ?? 0) : 0,
  };
}
