// An operator's changes to a submission's fields. The submission itself never changes, since its identity derives from it.
import { HARD_LIMITS } from './limits';
import { checkSize, MalformedSubmission, readSubmission } from './read-submission';
import type { Submission } from './submission';

export interface Correction {
  /** The same in every run and after a Reset, so that it counts once. */
  id: string;
  /** ISO time. */
  at: string;
  changes: Change[];
}

export interface Change {
  field: string;
  /** Absent if the field had no value. A long one is cut. */
  from?: unknown;
  to: unknown;
}

/** Every report and every plan carries the corrections, beside a submission that may be near its own limit. */
const LIMITS = { corrections: 20, bytes: 100_000, oldValueLength: 200 };

export function applyCorrections(submission: Submission, corrections: Correction[]): Submission {
  if (corrections.length === 0) return submission;
  const values = corrections.flatMap(({ changes }) => changes.map(({ field, to }) => [field, to]));
  return { ...submission, fields: { ...submission.fields, ...Object.fromEntries(values) } };
}

/** Leaves out the fields that have their value already. */
export function changesTo({ fields }: Submission, wanted: Submission['fields']): Change[] {
  return Object.entries(wanted).flatMap(([field, to]) => {
    const from = Object.hasOwn(fields, field) ? fields[field] : undefined;
    return JSON.stringify(from) === JSON.stringify(to) ? [] : [{ field, from: shortened(from), to }];
  });
}

function shortened(value: unknown): unknown {
  const characters = [...(typeof value === 'string' ? value : (JSON.stringify(value) ?? '')).slice(0, 1_000)];
  return characters.length > LIMITS.oldValueLength ? `${characters.slice(0, LIMITS.oldValueLength).join('')}…` : value;
}

/** Reads the argument of `retry`, which an operator may have typed. Nothing if it corrects nothing. */
export function readCorrectedFields(input: unknown): Submission['fields'] | undefined {
  if (input == null || input === '') return undefined;
  const isObject = Object.prototype.toString.call(input) === '[object Object]';
  if (!isObject || Object.keys(input).some((member) => member !== 'fields')) {
    const message = 'A retry takes no input, or corrected values in the form {"fields": {"NAME": "value"}}.';
    throw new MalformedSubmission('malformed-submission', message);
  }
  const { fields } = readSubmission({ form: 'any', fields: (input as { fields?: unknown }).fields ?? {} });
  requireWithinLimits([fields]);
  return Object.keys(fields).length > 0 ? fields : undefined;
}

/** Throws a `MalformedSubmission` if the corrections, or the submission with them, are too much. */
export function checkCorrected(submission: Submission, corrections: Correction[]): void {
  requireWithinLimits(corrections);
  readSubmission(applyCorrections(submission, corrections));
}

function requireWithinLimits(corrections: unknown[]): void {
  const bytes = new TextEncoder().encode(JSON.stringify(corrections)).length;
  if (corrections.length <= LIMITS.corrections && bytes <= LIMITS.bytes) return;
  const message = `A submission takes at most ${LIMITS.corrections} corrections, of ${LIMITS.bytes} bytes in all.`;
  throw new MalformedSubmission('submission-too-large', message);
}

export function isCorrectionList(value: unknown): value is Correction[] {
  const isName = (text: unknown): boolean => typeof text === 'string' && text.length <= HARD_LIMITS.nameLength;
  const isChange = (change: Partial<Change> | null): boolean => isName(change?.field) && change?.to !== undefined;
  const isCorrection = (item: Partial<Correction> | null): boolean =>
    isName(item?.id) && isName(item?.at) && Array.isArray(item?.changes) && item.changes.every(isChange);
  if (!Array.isArray(value) || !value.every(isCorrection)) return false;
  try {
    // A value lies deeper in a correction than in a submission, so each is measured by itself.
    for (const { changes, ...rest } of value) for (const part of [rest, ...changes]) checkSize(part);
    requireWithinLimits(value);
    return true;
  } catch (error) {
    if (error instanceof MalformedSubmission) return false;
    throw error;
  }
}
