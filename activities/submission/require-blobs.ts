import { hostname } from 'node:os';
import pLimit from 'p-limit';
import { BlobError } from '../../adapters/blobs';
import { findSord } from '../../adapters/elo';
import { clientStoreIn } from '../../contract/files';
import { guidFor } from '../../contract/identity';
import type { DraftFile, Plan } from '../../contract/plan';
import type { Finding } from '../../contract/report';
import { quote } from '../../expressions/values';
import { Rejection } from '../../planning/findings';
import { permanentFailure } from '../attempt';
import type { StepContext } from './step-context';

const PARALLEL_CHECKS = 8;
const FILES_NAMED = 3;

/**
 * Blocks the submission before its first write if a file is not in the store, or has another size. It compares no
 * checksums, which would read every file twice: the upload does that.
 */
export async function requireBlobs(step: StepContext, { tasks }: Pick<Plan, 'tasks'>): Promise<void> {
  const limit = pLimit(PARALLEL_CHECKS);
  const checks = (tasks.uploadAttachment ?? []).map(({ input }) => limit(checkFile, step, input));
  const findings = (await Promise.all(checks)).flatMap((finding) => finding ?? []);
  const [first] = findings;
  if (!first) return;
  const badKeys = findings.filter(({ code }) => code === 'blob-key-invalid');
  if (badKeys.length > 0) throw new Rejection(badKeys);

  const more = findings.length - FILES_NAMED;
  const sentences = [
    ...findings.slice(0, FILES_NAMED).map(({ message }) => message),
    ...(more > 0 ? [`${more} more ${more === 1 ? 'file is' : 'files are'} missing or corrupt.`] : []),
    await describeStores(step),
    "Submit it again with the same id and content, using the worker's store.",
  ];
  throw permanentFailure(first.code, sentences.join(' '));
}

async function checkFile({ blobs, ix, scope }: StepContext, file: DraftFile): Promise<Finding | undefined> {
  const { attachment, fileName: subject, position } = file;
  const name = `The file ${quote(subject)}`;
  const stored = await blobs.stat(attachment.key).catch((error) => {
    if (error instanceof BlobError) return error;
    throw error;
  });
  if (stored instanceof BlobError)
    return { code: stored.code, message: `${name} has a bad key. ${stored.message}`, subject };
  if (stored?.size === attachment.size) return undefined;
  // A filed blob is gone. The receipt that says so may be gone too, with the database or an expired history.
  if (await findSord(ix, guidFor(scope.key, `attachment/${position}`))) return undefined;
  const blob = `${name} (blob "${attachment.key}")`;
  return stored
    ? { code: 'blob-corrupt', message: `${blob} has ${stored.size} bytes, but ${attachment.size} were announced.` }
    : { code: 'blob-missing', message: `${blob} is missing.` };
}

async function describeStores({ blobs, temporal, scope }: StepContext): Promise<string> {
  const { memo } = await temporal.workflow.getHandle(scope.history.workflowId).describe();
  const client = clientStoreIn(memo);
  const ours = `The worker's blob store is ${blobs.location}`;
  if (!client) return `${ours}; the caller did not say which it used.`;
  const host = client.host && client.host !== hostname() ? ` on the host ${client.host}` : '';
  if (client.location === blobs.location && !host) return `${ours}, and the client used the same.`;
  return `${ours}, and the client used ${client.location}${host}.`;
}
