import { activityInfo } from '@temporalio/activity';
import { attributesOf } from '../../adapters/elo';
import type { CorrectionRequest, CorrectionVerdict } from '../../contract/commands';
import { applyCorrections, type Correction, changesTo, checkCorrected } from '../../contract/corrections';
import { submissionKeyOf } from '../../contract/identity';
import { MalformedSubmission } from '../../contract/read-submission';
import type { Finding, StepReport } from '../../contract/report';
import { progressOf, type Resumption, routeOf } from '../../contract/resumption';
import { mapAttributesToMask } from '../../planning';
import { IGNORED_FIELD_CODES } from '../../planning/dialog';
import { Rejection, rejectIfAny } from '../../planning/findings';
import type { ValueRef } from '../../planning/revision';
import type { Dependencies } from '../dependencies';
import { ACCEPTED_RECEIPT, type Acceptance } from './acceptance';
import { readBaseline } from './baseline';
import { COPY_BEGUN_RECEIPT } from './copy-folder';
import { missingFrom, readCorrections } from './corrections';
import { formFor } from './find-form';
import { formatOptionsFor } from './format-options';
import { ObjectFinder } from './object-finder';
import { type PlannedSubmission, planSubmission } from './plan-submission';
import { openDrafts } from './set-attributes';
import { stepContextFor } from './step-context';
import { findObject, planningContextOf, type Validation, withCorrections } from './validation';

/** Plans the submission with the corrected values, and keeps nothing. */
export async function checkCorrection(
  dependencies: Dependencies,
  request: CorrectionRequest,
  stamp: Omit<Correction, 'changes'>,
): Promise<CorrectionVerdict> {
  const { workflowId, submission, resumption, fields } = request;
  const { store } = dependencies;
  const history = { namespace: activityInfo().namespace, workflowId };
  const key = submissionKeyOf(history, submission);
  const stored = await readCorrections(store, key);
  const earlier = [...stored, ...missingFrom(stored, resumption.corrections)];
  const correction = { ...stamp, changes: changesTo(applyCorrections(submission, earlier), fields) };
  if (correction.changes.length === 0 || earlier.some(({ id }) => id === stamp.id)) return { earlier, problems: [] };

  // An operator may have mended the form or the account a moment ago, as before any retry.
  await dependencies.refreshConfig();
  const retriedAt = Date.parse(stamp.at);
  const accepted = await store.receipts.read<Acceptance>(key, ACCEPTED_RECEIPT);
  const corrections = [...earlier, correction];
  try {
    checkCorrected(submission, corrections);
    const form = await formFor(dependencies, submission.form, accepted ?? routeOf(resumption));
    const step = stepContextFor(dependencies, { history, key, connection: form.onSubmit.connection, retriedAt });
    const request = { submission, submittedAt: resumption.submittedAt, retriedAt, progress: progressOf(resumption) };
    await check(await withCorrections({ step, form, request, accepted, corrections }), correction, resumption);
    return { earlier, correction, problems: [] };
  } catch (error) {
    if (error instanceof Rejection) return { earlier, problems: error.findings };
    if (!(error instanceof MalformedSubmission)) throw error;
    return { earlier, problems: [{ code: error.code, message: error.message }] };
  }
}

async function check(validation: Validation, { changes }: Correction, resumption: Resumption): Promise<void> {
  const { step, form, request, accepted, earlier, hasNewKey } = validation;
  if (accepted ? (await readBaseline(step))?.isRepeat : request.progress) {
    const message =
      "The database does not know what this submission has written, so it cannot tell that from a person's edits. " +
      'Change the value in ELO, or with an UPDATE.';
    throw new Rejection([{ code: 'receipts-lost', message }]);
  }
  const finder = new ObjectFinder(step, form, request, accepted);
  const find = hasNewKey ? undefined : () => findObject(validation, finder);
  const context = await planningContextOf(validation);
  const planned = await planSubmission(step.ix, form, request.submission, context, find, earlier);

  // In a submission these are mere warnings. In a correction, they are a misspelt name.
  const ignored = planned.draft.warnings.filter(
    ({ code, subject }) => IGNORED_FIELD_CODES.includes(code) && changes.some(({ field }) => field === subject),
  );
  rejectIfAny([
    ...ignored.map((finding) => ({ ...finding, message: finding.message.replace('was ignored', 'would be ignored') })),
    ...(await misfits(validation, planned, resumption)),
    ...(await irreversible(validation, planned, resumption)),
  ]);
}

/** The plan may have left the values to `setAttributes`. These are the problems that the step would find. */
async function misfits(
  { step }: Validation,
  { checked, current, revision, stepChecksValues }: PlannedSubmission,
  { steps }: Resumption,
): Promise<Finding[]> {
  if (!stepChecksValues || !checked || !current) return [];
  const { mask, attributes } = checked;
  const written = steps.find((record) => record.step === 'setAttributes')?.written;
  const isChanged = (key: string): boolean =>
    Boolean(revision?.changed.some((value) => value.step === 'setAttributes' && value.key === key));
  const drafts = openDrafts(attributes, mask, (key) => !written?.includes(key) || isChanged(key));
  const options = formatOptionsFor(step.ix, step.config().application.timeZone, current);
  return (await mapAttributesToMask(drafts, mask, options, attributesOf(current, mask))).problems;
}

/** What is in ELO from the old values, and cannot be brought in line. */
async function irreversible(
  { step }: Validation,
  { revision, current }: PlannedSubmission,
  { steps }: Resumption,
): Promise<Finding[]> {
  if (!revision) return [];
  const { store, scope } = step;
  if (revision.hasNewSource && (await store.receipts.read(scope.key, COPY_BEGUN_RECEIPT)) !== undefined) {
    const message = 'The correction names another folder to copy, but the first one has been copied, or may have been.';
    return [{ code: 'source-fixed', message, subject: 'sourcePath' }];
  }

  const intents = current ? await store.lastWrites.unresolved(current.guid) : [];
  const isInDoubt = intents.some(({ owner }) => owner.key === scope.key);
  const isWritten = (value: ValueRef): boolean => isInDoubt || steps.some((record) => hasWritten(record, value));
  return revision.withdrawn.filter(isWritten).map(({ key }) => ({
    code: 'value-withdrawn',
    message: `The submission has set ${key} already and would now leave it alone, but the value from before is gone. Give it a value.`,
    subject: key,
  }));
}

function hasWritten(record: StepReport, { step, subject, key }: ValueRef): boolean {
  if (record.step !== step || record.subject !== subject) return false;
  // An earlier correction takes its keys off the list until they have been written again.
  return record.correction !== undefined || (record.written?.includes(key) ?? record.status === 'done');
}
