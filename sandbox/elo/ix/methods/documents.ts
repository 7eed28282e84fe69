import { readFileSync } from 'node:fs';
import { z } from 'zod';
import { checkPermission } from '../../archive/access';
import { saveWithInheritance } from '../../archive/inheritance';
import { kindOf, type Sord, type StoredFile } from '../../archive/records';
import { checkMaskFits, newVersion, withVersion } from '../../archive/rules';
import { CODES, HttpError, IxError, invalid } from '../../errors';
import { prepareCheckin } from '../checkin';
import { resolveSord } from '../ids';
import { checkLock, withoutLock } from '../locks';
import type { FileData } from '../params';
import {
  fileData,
  int,
  list,
  type Method,
  maybe,
  method,
  required,
  selector,
  sordInput,
  struct,
  text,
} from '../params';
import type { MethodContext } from '../state';
import { documentUrl, documentView } from '../views/sord';

const docVersion = z.object({
  ext: text,
  contentType: text,
  version: text,
  comment: text,
  encryptionSet: int,
  pathId: int,
  uploadResult: text,
  fileData,
});
const document = struct({ objId: text, docs: list(docVersion) });

export const documentMethods: Record<string, Method> = {
  checkinDocBegin: method({ document }, (context, params) => {
    const { objId, docs } = required(params.document, 'document');
    if (objId !== '') resolveSord(context, objId);
    const url = documentUrl(context, 'writedoc');
    return {
      objId: objId || undefined,
      docs: docs.map((doc) => ({ ...doc, uploadResult: undefined, fileData: undefined, url })),
    };
  }),

  checkinDocEnd: method({ sord: maybe(sordInput), sordZ: selector, unlockZ: selector, document }, (context, params) => {
    const { archive, user } = context;
    const { objId, docs } = required(params.document, 'document');
    const uploads = docs.map((doc) => ({ doc, file: fileOf(context, doc) }));
    const named = objId === '' ? undefined : resolveSord(context, objId);
    let sord: Sord = params.sord
      ? prepareCheckin(context, {
          ...params,
          sord: params.sord,
          sordZ: required(params.sordZ, 'sordZ'),
          withFile: true,
        })
      : withoutLock(context, required(named, 'sord'), params.unlockZ);
    if (kindOf(sord) !== 'document') throw invalid(`Object ${sord.id} is a folder and cannot have a file.`);
    if (uploads.length === 0) throw invalid('The parameter document.docs is empty.');
    if (sord.id !== -1) checkPermission(user, 'edit', sord);
    if (sord.versions.length > 0) checkMaskFits(archive, sord);
    checkLock(user, sord, ['document']);
    for (const { doc, file } of uploads) {
      checkStorage(context, sord, doc);
      sord = withVersion(sord, newVersion(archive, file, doc));
    }
    sord = saveWithInheritance(archive, sord);
    return documentView(context, sord, sord.versions.slice(-uploads.length));
  }),
};

/** A version that is not refused here is stored as it says, even if that bypasses the mask's encryption or store. */
function checkStorage({ archive, ix }: MethodContext, sord: Sord, doc: z.output<typeof docVersion>): void {
  if (!ix.oddities.refusesWrongStorage) return;
  const { name, encryptionSet, pathId } = archive.masks.of(sord);
  if (doc.encryptionSet !== encryptionSet) {
    throw new IxError(CODES.INVALID_CRYPT_KEY, `The mask "${name}" needs the encryption set ${encryptionSet}.`);
  }
  if (pathId > 0 && doc.pathId !== pathId) throw invalid(`The mask "${name}" needs the storage path ${pathId}.`);
}

function fileOf(context: MethodContext, doc: z.output<typeof docVersion>): StoredFile {
  const file = claimFile(context, doc.fileData) ?? context.node.transfers.takeUpload(doc.uploadResult);
  if (!file) throw invalid('A document version needs fileData or the uploadResult of an upload.');
  addRequestFile(context, file);
  const { files } = context.archive;
  const { cutsFilesAt } = context.ix.oddities;
  if (cutsFilesAt === 0) return file;
  return addRequestFile(context, files.write(readFileSync(files.pathOf(file)).subarray(0, cutsFilesAt)));
}

/** Returns the file that `fileData` refers to or contains. A temporary upload can be claimed only once. */
export function claimFile(context: MethodContext, fileData: FileData): StoredFile | undefined {
  const { archive, files, node } = context;
  if (fileData?.data !== undefined)
    return addRequestFile(context, archive.files.write(Buffer.from(fileData.data, 'base64')));
  if (!fileData?.stream) return undefined;
  const { streamId } = fileData.stream;
  const file = files.get(streamId) ?? node.transfers.takeUpload(streamId);
  if (!file) throw new HttpError(400, `There is no stream "${streamId}".`);
  return addRequestFile(context, file);
}

export function addRequestFile({ files }: MethodContext, file: StoredFile): StoredFile {
  files.set(file.file, file);
  return file;
}
