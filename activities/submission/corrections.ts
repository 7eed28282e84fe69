// Corrections are kept as receipts too, because a Reset drops them from the history.
import { ApplicationFailure } from '@temporalio/activity';
import { ApplicationFailureCategory } from '@temporalio/common';
import type { Store } from '../../adapters/store';
import type { Correction } from '../../contract/corrections';
import { submissionKeyOf } from '../../contract/identity';
import { PLAN_OUTDATED } from '../../contract/names';
import type { Submission } from '../../contract/submission';
import type { Dependencies } from '../dependencies';
import { currentWorkflow, type StepContext } from './step-context';

function receiptOf(number: number): string {
  return `correction/${number}`;
}

export async function readCorrections({ receipts }: Store, key: string): Promise<Correction[]> {
  const corrections: Correction[] = [];
  for (;;) {
    const next = await receipts.read<Correction>(key, receiptOf(corrections.length + 1));
    if (!next) return corrections;
    corrections.push(next);
  }
}

export function missingFrom(stored: Correction[], known: Correction[] = []): Correction[] {
  return known.filter(({ id }) => !stored.some((correction) => correction.id === id));
}

/** Adds those of the history that the store lacks, and resolves to all. */
export async function keepCorrections(
  { store }: Dependencies,
  submission: Submission,
  known?: Correction[],
): Promise<Correction[]> {
  const history = currentWorkflow();
  const key = submissionKeyOf(history, submission);
  const stored = await readCorrections(store, key);
  for (let [next] = missingFrom(stored, known); next; [next] = missingFrom(stored, known)) {
    // If another run has taken this number, its correction comes back and this one takes the next.
    stored.push(await store.receipts.keep(key, receiptOf(stored.length + 1), next, history));
  }
  return stored;
}

/** After a Reset, the history may hold a plan from before a correction. Then the submission is planned again. */
export async function requireLatestCorrection({ store, scope }: StepContext): Promise<void> {
  if (!(await store.receipts.read(scope.key, receiptOf((scope.corrections ?? 0) + 1)))) return;
  throw planOutdated('The submission has been corrected since it was planned.');
}

export function planOutdated(message: string): ApplicationFailure {
  const category = ApplicationFailureCategory.BENIGN;
  return ApplicationFailure.create({ type: PLAN_OUTDATED, message, nonRetryable: true, category });
}
