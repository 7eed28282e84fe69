import { readVerified } from '../../adapters/blobs';
import {
  ACCESS_DENIED,
  hasCode,
  insertDocument,
  newSord,
  readMask,
  type Sord,
  withAttributes,
} from '../../adapters/elo';
import { guidFor } from '../../contract/identity';
import type { StepInputs, StepResult } from '../../contract/plan';
import { addToFolder } from './add-to-folder';
import { findInserted, insertOrFind, readInserted } from './insert';
import type { StepContext } from './step-context';

/** Looks for the document before it opens the blob, which is gone once the submission has been filed. */
export async function uploadAttachment(step: StepContext, file: StepInputs['uploadAttachment']): Promise<StepResult> {
  const { ix, blobs, scope } = step;
  const { attachment, name, fileName, extension, contentType, maskId } = file;
  const role = `attachment/${file.position}`;
  const guid = guidFor(scope.key, role);

  async function write(folder: Sord): Promise<void> {
    const mask = await readMask(ix, maskId);
    const template = withAttributes({ ...(await newSord(ix, 'document', folder.id, maskId)), guid, name }, mask, []);
    const content = {
      // A generation 2 mask has no line for it.
      fileName: mask.associations ? undefined : fileName,
      extension,
      contentType,
      size: attachment.size,
      open: () => readVerified(blobs, attachment),
    };
    const id = await insertOrFind(step, guid, () => insertDocument(ix, template, content));
    // Whether ELO keeps a GUID is a matter of the server, so one document now and then is read back.
    await ix
      .cached('documents keep their GUID', () => readInserted(step, id, guid))
      .catch((error) => {
        // It is stored, even if its mask hides it from the account or a script has taken it away at once.
        if (!hasCode(error, ACCESS_DENIED, 'sord-missing', 'sord-deleted')) throw error;
      });
  }

  // A document that someone has deleted since was filed all the same, and is not brought back.
  await addToFolder(step, role, async () => ((await findInserted(step, guid)) ? undefined : { write }));
  return {};
}
