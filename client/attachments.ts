import { randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { hostname } from 'node:os';
import { basename } from 'node:path';
import pLimit from 'p-limit';
import type { BlobStore } from '../adapters/blobs';
import { UsageError } from '../contract/errors';
import type { ClientStore } from '../contract/files';
import type { Attachment } from '../contract/submission';
import type { ClientContext } from './runs';

/** A file on disk, bytes or a stream, or a blob that the caller has stored itself. */
export type NewAttachment =
  | { path: string; name?: string; field?: string }
  | { content: Uint8Array | AsyncIterable<Uint8Array>; name: string; field?: string }
  | Attachment;

const PARALLEL_COPIES = 8;
const UNKNOWN_DIGEST = '0'.repeat(64);

export function isStoredByCaller(file: NewAttachment): file is Attachment {
  return !('path' in file || 'content' in file);
}

/** Builds the references before anything is copied, so that limits can be checked first. Checksums are placeholders. */
export function describeAttachments(folder: string, files: NewAttachment[]): Promise<Attachment[]> {
  // The random part keeps a repeated submit from touching the blobs of the running submission.
  const prefix = `${folder}${randomUUID()}`;
  return Promise.all(
    files.map(async (file, index): Promise<Attachment> => {
      if (isStoredByCaller(file)) return file;
      const known = { key: `${prefix}-${index}`, sha256: UNKNOWN_DIGEST, field: file.field };
      if ('path' in file) return { ...known, name: file.name ?? basename(file.path), size: await sizeOf(file.path) };
      return { ...known, name: file.name, size: file.content instanceof Uint8Array ? file.content.length : 0 };
    }),
  );
}

/** Streams the files into the blob store. If one copy fails, all are removed again. */
export async function storeAttachments(
  context: ClientContext,
  files: NewAttachment[],
  described: Attachment[],
): Promise<Attachment[]> {
  const limit = pLimit(PARALLEL_COPIES);
  const store = async (attachment: Attachment, file: NewAttachment = attachment): Promise<Attachment> => {
    if (isStoredByCaller(file)) return attachment;
    const blobs = await context.blobs();
    return {
      ...attachment,
      ...(await blobs.put(attachment.key, 'path' in file ? createReadStream(file.path) : file.content)),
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
  files: NewAttachment[],
  described: Attachment[],
): Promise<void> {
  const ours = described.filter((attachment, index) => !isStoredByCaller(files[index] ?? attachment));
  await Promise.allSettled(ours.map(async ({ key }) => (await context.blobs()).remove(key)));
}

export function describeStore({ location }: BlobStore): ClientStore {
  return location.startsWith('s3://') ? { location } : { location, host: hostname() };
}

async function sizeOf(path: string): Promise<number> {
  const stats = await stat(path).catch((error: NodeJS.ErrnoException) => {
    throw new UsageError(
      `The attachment ${path} ${error.code === 'ENOENT' ? 'does not exist' : `cannot be read (${error.code})`}.`,
    );
  });
  if (stats.isDirectory()) throw new UsageError(`The attachment ${path} is a folder. Attach its files one by one.`);
  return stats.size;
}
