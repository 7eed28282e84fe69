// Submitting the same id and content again restores the files that the submission still needs.
import { BlobError, type BlobStore, BlobStoreError, conditionOf, readVerified } from '../adapters/blobs';
import { readOwners } from '../adapters/blobs/owner';
import { clientStoreIn, filedPositions } from '../contract/files';
import { SEARCH_ATTRIBUTES } from '../contract/names';
import type { Report } from '../contract/report';
import type { Attachment } from '../contract/submission';
import { describeStore } from './attachments';
import { goOn, isHeldUp, mayBeHeldUp, reportIfAvailable, retry } from './held-up';
import { type ClientContext, isBlocked, type Run } from './runs';
import { hasStarted, hasWorker } from './workers';

/** An attachment as the submission has it, and as it was sent again. */
export interface ResentFile {
  position: number;
  original: Attachment;
  copy: Attachment;
  /** False if the caller stored the copy itself. */
  isOurCopy: boolean;
}

interface DamagedFile extends ResentFile {
  /** `unreadable`: a client may have the right to write blobs, but not to read them. */
  condition: 'blob-missing' | 'blob-corrupt' | 'unreadable';
}

/** How long a submit watches what becomes of the restored files. Only that shows whether an unknown store is right. */
const WATCH_MS = { knownStore: 2_000, unknownStore: 10_000 };

export async function restoreFiles(context: ClientContext, run: Run, files: ResentFile[]): Promise<void> {
  if (files.length === 0 || run.typedSearchAttributes.get(SEARCH_ATTRIBUTES.status) === 'filed') return;
  const ours = await findDamaged(
    context,
    files.filter(({ isOurCopy }) => isOurCopy),
  );
  if (ours.length === 0 && !mayBeHeldUp(run)) return;

  const report = await reportIfAvailable(context, run);
  const isWaiting = report ? isHeldUp(report) : isBlocked(run) && mayBeHeldUp(run);
  // A caller that stores its own files may have given the client no store, so that is opened only for a reason.
  const theirs = files.filter(({ isOurCopy, copy, original }) => isWaiting && !isOurCopy && copy.key !== original.key);
  const found = [...ours, ...(await findDamaged(context, theirs))];
  const damaged = unfiledAmong(found, files, report).filter(({ condition }) => isWaiting || condition !== 'unreadable');
  if (damaged.length === 0) {
    // The file may have been put back by the caller, or by a submit that was interrupted.
    if (report && isWaiting) await retry(context, run);
    return;
  }

  const blobs = await context.blobs();
  // A worker of 0.1.0 marks no store. The one that was used first then counts, unless a file was missed there.
  const isKnownStore = (await hasWorkersMark(blobs)) || (!isWaiting && wasUsedFirst(blobs, run));
  // Before any worker has run, no store has its mark. In doubt the files are kept.
  if (!isKnownStore && !isWaiting && (hasStarted(run) || (await hasWorker(context, run.taskQueue)))) return;
  const restored: DamagedFile[] = [];
  for (const file of damaged) if (await copyBack(blobs, file)) restored.push(file);
  if (!report) {
    if (isWaiting) await retry(context, run);
    return;
  }

  const isSettled = (latest: Report, hasRetried: boolean): boolean =>
    (isKnownStore && hasRetried) || unfiledAmong(restored, files, latest).length === 0;
  const outcome = await goOn(context, run, isKnownStore ? WATCH_MS.knownStore : WATCH_MS.unknownStore, isSettled);
  if (!outcome) return;
  // The worker has not found the files, so this store is the wrong one. Or it has filed them in the meantime.
  const isUnseen = isWaiting && !isKnownStore && (isHeldUp(outcome) || outcome.steps[0]?.status === 'pending');
  const needed = isUnseen ? [] : unfiledAmong(restored, files, outcome);
  const strays = restored.filter((file) => file.condition === 'blob-missing' && !needed.includes(file));
  await Promise.allSettled(strays.map(({ original }) => blobs.remove(original.key)));
}

async function findDamaged(context: ClientContext, files: ResentFile[]): Promise<DamagedFile[]> {
  const damaged: DamagedFile[] = [];
  // An empty file is not filed, so its blob is never needed.
  for (const file of files.filter(({ original }) => original.size > 0)) {
    const condition = await conditionOf(await context.blobs(), file.original).catch((error) => {
      if (error instanceof BlobStoreError) return 'unreadable' as const;
      throw error;
    });
    if (condition !== 'intact' && condition !== 'blob-key-invalid') damaged.push({ ...file, condition });
  }
  return damaged;
}

function unfiledAmong(some: DamagedFile[], all: ResentFile[], report: Report | undefined): DamagedFile[] {
  const attachments = all.map(({ original }) => original);
  const filed = filedPositions(attachments, report ?? { steps: [] });
  return some.filter(({ position }) => !filed.has(position));
}

/** The client has refused a store with another installation's mark, so any mark is ours. */
async function hasWorkersMark(blobs: BlobStore): Promise<boolean> {
  try {
    return (await readOwners(blobs)).length > 0;
  } catch (error) {
    if (error instanceof BlobStoreError) return false;
    throw error;
  }
}

function wasUsedFirst(blobs: BlobStore, run: Run): boolean {
  const [first, now] = [clientStoreIn(run.memo), describeStore(blobs)];
  return first?.location === now.location && first.host === now.host;
}

/** Resolves to false if the copy is not what the caller has announced. */
async function copyBack(blobs: BlobStore, { original, copy }: ResentFile): Promise<boolean> {
  try {
    await blobs.put(original.key, await readVerified(blobs, copy));
    return true;
  } catch (error) {
    if (error instanceof BlobError) return false;
    throw error;
  }
}
