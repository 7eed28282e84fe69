import { z } from 'zod';
import { checkLock, checkRight } from '../../archive/access';
import { kindOf, type Sord, type StoredFile } from '../../archive/records';
import { withVersion } from '../../archive/rules';
import { HttpError, invalid } from '../../errors';
import { prepareCheckin, unlocked } from '../checkin';
import { resolveSord } from '../ids';
import type { FileData } from '../params';
import { fileData, list, type Method, maybe, method, required, selector, sordInput, struct, text } from '../params';
import type { MethodContext } from '../state';
import { documentView } from '../views';

const docVersion = z.object({
  ext: text,
  contentType: text,
  version: text,
  comment: text,
  uploadResult: text,
  fileData,
});
const document = struct({ objId: text, docs: list(docVersion) });

export const documentMethods: Record<string, Method> = {
  checkinDocBegin: method({ document }, (context, params) => {
    const { ix } = context;
    const { objId, docs } = required(params.document, 'document');
    if (objId !== '') resolveSord(context, objId);
    const url = ix.transfers.documentUrl(ix.url, 'writedoc');
    return {
      objId: objId || undefined,
      docs: docs.map(({ ext, contentType, version, comment }) => ({ ext, contentType, version, comment, url })),
    };
  }),

  checkinDocEnd: method({ sord: maybe(sordInput), sordZ: selector, unlockZ: selector, document }, (context, params) => {
    const { archive, user } = context;
    const { objId, docs } = required(params.document, 'document');
    const uploads = docs.map((doc) => ({ doc, file: fileOf(context, doc) }));
    const named = objId === '' ? undefined : resolveSord(context, objId);
    let sord: Sord = params.sord
      ? prepareCheckin(context, params.sord, required(params.sordZ, 'sordZ'), true)
      : required(named, 'sord');
    if (kindOf(sord) !== 'document') throw invalid(`Object ${sord.id} is a folder and cannot have a file.`);
    if (uploads.length === 0) throw invalid('The parameter document.docs is empty.');
    if (sord.id !== -1) checkRight(user, 'edit', sord);
    checkLock(user, sord);
    for (const { doc, file } of uploads) sord = withVersion(archive, sord, file, doc);
    sord = archive.save(unlocked(sord, params.unlockZ));
    return documentView(context, sord, sord.versions.slice(-uploads.length));
  }),
};

function fileOf(context: MethodContext, doc: z.output<typeof docVersion>): StoredFile {
  const file = claimFile(context, doc.fileData) ?? context.ix.transfers.takeUpload(doc.uploadResult);
  if (!file) throw invalid('A document version needs fileData or the uploadResult of an upload.');
  return addRequestFile(context, file);
}

/** Returns the file that `fileData` refers to or contains. A temporary upload can be claimed only once. */
export function claimFile(context: MethodContext, fileData: FileData): StoredFile | undefined {
  const { archive, files, ix } = context;
  if (fileData?.data !== undefined)
    return addRequestFile(context, archive.files.write(Buffer.from(fileData.data, 'base64')));
  if (!fileData?.stream) return undefined;
  const { streamId } = fileData.stream;
  const file = files.get(streamId) ?? ix.transfers.takeUpload(streamId);
  if (!file) throw new HttpError(400, `There is no stream "${streamId}".`);
  return addRequestFile(context, file);
}

export function addRequestFile({ files }: MethodContext, file: StoredFile): StoredFile {
  files.set(file.file, file);
  return file;
}
