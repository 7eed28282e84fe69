import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import pLimit from 'p-limit';
import type { BlobStore } from '../adapters/blobs';
import type { ClientStore } from '../contract/files';
import type { Attachment } from '../contract/submission';
import type { OpenedAttachment } from './open-attachments';
import type { ClientContext } from './runs';

const PARALLEL_COPIES = 8;
const UNKNOWN_DIGEST = '0'.repeat(64);

export function isStoredByCaller(file: OpenedAttachment): file is Attachment {
  return !('chunks' in file);
}

/** Builds the references before anything is copied, so that limits can be checked first. Checksums are placeholders. */
export function describeAttachments(folder: string, files: OpenedAttachment[]): Attachment[] {
  // The random part keeps a repeated submit from touching the blobs of the running submission.
  const prefix = `${folder}${randomUUID()}`;
  return files.map((file, index) => {
    if (isStoredByCaller(file)) return file;
    const { name, field, size = 0 } = file;
    return { key: `${prefix}-${index}`, sha256: UNKNOWN_DIGEST, field, name, size };
  });
}

/** Streams the files into the blob store. If one copy fails, all are removed again. */
export async function storeAttachments(
  context: ClientContext,
  files: OpenedAttachment[],
  described: Attachment[],
): Promise<Attachment[]> {
  const limit = pLimit(PARALLEL_COPIES);
  const store = async (attachment: Attachment, file: OpenedAttachment = attachment): Promise<Attachment> => {
    if (isStoredByCaller(file)) return attachment;
    const blobs = await context.blobs();
    return {
      ...attachment,
      ...(await blobs.put(attachment.key, file.chunks)),
    };
  };
  const copies = described.map((attachment, index) => limit(store, attachment, files[index]));
  const failure = (await Promise.allSettled(copies)).find((copy) => copy.status === 'rejected');
  if (failure) await discardAttachments(context, files, described);
  return Promise.all(copies);
}

/** Removes what `storeAttachments` stored. A blob that cannot be removed is left to the worker's daily sweep. */
export async function discardAttachments(
  context: ClientContext,
  files: OpenedAttachment[],
  described: Attachment[],
): Promise<void> {
  const ours = described.filter((attachment, index) => !isStoredByCaller(files[index] ?? attachment));
  await Promise.allSettled(ours.map(async ({ key }) => (await context.blobs()).remove(key)));
}

export function describeStore({ location }: BlobStore): ClientStore {
  return location.startsWith('s3://') ? { location } : { location, host: hostname() };
}
