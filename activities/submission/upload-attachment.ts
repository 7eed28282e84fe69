import { readVerified } from '../../adapters/blobs';
import { findSord, insertDocument, newSord, type Sord } from '../../adapters/elo';
import { guidFor } from '../../contract/identity';
import type { StepInputs, StepResult } from '../../contract/plan';
import { addToFolder } from './add-to-folder';
import type { StepContext } from './step-context';
import { insertOrFind } from './write-once';

/** Looks for the document before it opens the blob, which is gone once the submission has been filed. */
export async function uploadAttachment(step: StepContext, file: StepInputs['uploadAttachment']): Promise<StepResult> {
  const { ix, blobs, scope } = step;
  const { attachment, name, fileName, extension, contentType, maskId } = file;
  const role = `attachment/${file.position}`;
  const guid = guidFor(scope.key, role);

  async function write(folder: Sord): Promise<unknown> {
    const template = { ...(await newSord(ix, 'document', folder.id, maskId)), guid, name };
    const content = {
      fileName,
      extension,
      contentType,
      size: attachment.size,
      open: () => readVerified(blobs, attachment),
    };
    return insertOrFind(step, template, () => insertDocument(ix, template, content));
  }

  // A document that someone has deleted since was filed all the same, and is not brought back.
  await addToFolder(step, role, async () => ((await findSord(ix, guid)) ? undefined : { write }));
  return {};
}
