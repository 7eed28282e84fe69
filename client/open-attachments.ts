// Checks the attachments that a caller hands over, and brings them into one form.
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { UsageError } from '../contract/errors';
import type { Attachment } from '../contract/submission';
import { malformed } from './errors';
import { type BlobLike, type FileContent, isBlob, type OpenedContent, openContent } from './file-content';
import { toPlainJson } from './plain-json';

type FileLike = BlobLike & { readonly name: string; field?: string };

/** A file on disk, a `File`, bytes or a stream, or a blob that the caller has stored itself. */
export type NewAttachment =
  | { path: string; name?: string; field?: string }
  | FileLike
  | { content: FileLike; name?: string; field?: string }
  | { content: FileContent; name: string; field?: string }
  | Attachment;

export type OpenedAttachment = (OpenedContent & { name: string; field?: string }) | Attachment;

/** Leaves out what a browser sends for a file input in which nothing was chosen. */
export async function openAttachments(input: unknown): Promise<OpenedAttachment[]> {
  if (input == null) return [];
  if (!Array.isArray(input)) throw malformed('attachments', 'must be a list');
  const streams = new Set<unknown>();
  const opened = await Promise.all(Array.from(input, (item, index) => open(item, `attachments[${index}]`, streams)));
  return opened.filter((file) => file !== undefined);
}

async function open(item: unknown, at: string, streams: Set<unknown>): Promise<OpenedAttachment | undefined> {
  // Some parsers of form data give an empty file input as an empty text.
  if (item === '') return undefined;
  const given: Record<string, unknown> = Object(item);
  const { path, content, name, field }: typeof given = isBlob(item) ? { content: item, field: given.field } : given;
  if (path == null && content == null) {
    if (given.key != null) return toPlainJson(item as Attachment, at);
    throw malformed(at, 'must be a File, { path }, { name, content } or a reference to a stored blob');
  }

  const file: OpenedContent & { name?: string } =
    path == null
      ? { ...openContent(content, `${at}.content`), name: isBlob(content) ? content.name : undefined }
      : await openPath(path, `${at}.path`);
  if (file.size === undefined) {
    if (streams.has(content)) throw malformed(`${at}.content`, 'is the stream of an earlier attachment');
    streams.add(content);
  }
  const fileName = name ?? file.name;
  if ((!fileName || file.name === '') && (await isEmpty(file))) return undefined;
  if (typeof fileName !== 'string' || fileName === '')
    throw malformed(`${at}.name`, 'must be a text that is not empty');
  if (field != null && typeof field !== 'string') throw malformed(`${at}.field`, 'must be a text');
  return { ...file, name: fileName, field: field ?? undefined };
}

/** Looking into a stream spends it, which does no harm: without a name it is either no file or refused. */
async function isEmpty({ size, chunks }: OpenedContent): Promise<boolean> {
  if (size !== undefined) return size === 0;
  for await (const chunk of chunks) if (chunk.length > 0) return false;
  return true;
}

async function openPath(given: unknown, member: string): Promise<OpenedContent & { name: string }> {
  const isFileUrl = given instanceof URL && given.protocol === 'file:' && given.host === '' && !/%2f/i.test(given.href);
  const path = isFileUrl ? fileURLToPath(given) : Buffer.isBuffer(given) ? given.toString() : given;
  if (typeof path !== 'string') throw malformed(member, "must be a file's path");
  const unreadable = ({ code }: NodeJS.ErrnoException): never => {
    throw new UsageError(
      `The attachment ${path} ${code === 'ENOENT' ? 'does not exist' : `cannot be read (${code})`}.`,
    );
  };
  const stats = await stat(path).catch(unreadable);
  if (stats.isDirectory()) throw new UsageError(`The attachment ${path} is a folder. Attach its files one by one.`);

  async function* chunks(from: string): AsyncGenerator<Uint8Array> {
    try {
      yield* createReadStream(from);
    } catch (error) {
      unreadable(error as NodeJS.ErrnoException);
    }
  }
  return { name: basename(path), size: stats.size, chunks: chunks(path) };
}
