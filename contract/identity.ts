// A retry finds its earlier work by these values, so none of them may ever change for a given submission.

import { createHash } from 'node:crypto';
import type { WorkflowRef } from './plan';
import type { Submission } from './submission';

/** Equal for submissions with the same content, whatever the order of their members and wherever their files are. */
export function fingerprintOf({ form, fields, user, attachments = [] }: Submission): string {
  const files = attachments.map(({ name, size, sha256, field }) => ({
    name,
    size,
    sha256: sha256.toLowerCase(),
    field,
  }));
  return sha256Of(JSON.stringify({ form, fields, user, files }, sortMembers));
}

/** Stands for one submission with one content, in all of its runs. */
export function submissionKeyOf({ namespace, workflowId }: WorkflowRef, submission: Submission): string {
  return sha256Of(JSON.stringify([namespace, workflowId, fingerprintOf(submission)]));
}

/** The GUID of an object that the submission creates. `role` is `folder` or `attachment/<position>`. */
export function guidFor(submissionKey: string, role: string): string {
  const digits = sha256Of(`${submissionKey}/${role}`).toUpperCase();
  return digits.replace(/^(.{8})(.{4})(.{4})(.{4})(.{12}).*/, '($1-$2-$3-$4-$5)');
}

export function sha256Of(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}

function sortMembers(_key: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}
