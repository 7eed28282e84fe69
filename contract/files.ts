// What client, workflow and worker agree on about a submission's files.
import type { Report } from './report';
import type { Attachment, Submission } from './submission';

/** Holds a `ClientStore`. It is a memo, since it is no part of the submission's content. */
export const CLIENT_STORE_MEMO = 'clientStore';

/** Where the client stored the files. */
export interface ClientStore {
  location: string;
  /** Set for a folder, whose path may mean another place on another machine. */
  host?: string;
}

/** Any SDK may have written the memo. */
export function clientStoreIn(memo: Record<string, unknown> | undefined): ClientStore | undefined {
  const { location, host } = (memo?.[CLIENT_STORE_MEMO] ?? {}) as Record<string, unknown>;
  const isText = (value: unknown): value is string => typeof value === 'string' && /^[^\p{Cs}]{1,4096}$/u.test(value);
  return isText(location) ? { location, host: isText(host) ? host : undefined } : undefined;
}

/** What a run knows of its files as it ends. */
export interface FilesAtEnd {
  submission: Submission;
  /** The keys of the blobs that no retry can need. */
  filed: string[];
  isGivenUp: boolean;
}

/** Whether the submission was rejected or abandoned. Only then may a file that is not in ELO be removed. */
export function isGivenUp({ status, errors }: Pick<Report, 'status' | 'errors'>): boolean {
  return status === 'rejected' || errors.some(({ code }) => code === 'abandoned');
}

/** The positions of the attachments that need no upload, or no further one. */
export function filedPositions(attachments: Attachment[], { steps }: Pick<Report, 'steps'>): Set<number> {
  // Each file that is not empty has a step, in order. Steps of an earlier plan come before those.
  const uploads = steps.filter(({ step }) => step === 'uploadAttachment');
  const filed = new Set<number>();
  for (const [position, { size }] of [...attachments.entries()].reverse()) {
    if (size === 0 || uploads.pop()?.status === 'done') filed.add(position);
  }
  return filed;
}
