import { activityInfo } from '@temporalio/activity';
import { attributesOf } from '../../adapters/elo';
import type { CorrectionRequest, CorrectionVerdict } from '../../contract/commands';
import { applyCorrections, type Correction, changesTo, checkCorrected } from '../../contract/corrections';
import { sha256Of, submissionKeyOf } from '../../contract/identity';
import { MalformedSubmission } from '../../contract/read-submission';
import type { Finding } from '../../contract/report';
import { progressOf, type Resumption, routeOf } from '../../contract/resumption';
import { mapAttributesToMask } from '../../planning';
import { IGNORED_FIELD_CODES } from '../../planning/dialog';
import { Rejection, rejectIfAny } from '../../planning/findings';
import type { Dependencies } from '../dependencies';
import { ACCEPTED_RECEIPT, type Acceptance } from './acceptance';
import { readBaseline } from './baseline';
import { missingFrom, readCorrections } from './corrections';
import { formFor } from './find-form';
import { formatOptionsFor } from './format-options';
import { irreversibleChanges } from './irreversible';
import { ObjectFinder } from './object-finder';
import { type PlannedSubmission, planSubmission } from './plan-submission';
import { openDrafts } from './set-attributes';
import { stepContextFor } from './step-context';
import { findObject, planningContextOf, type Validation, withCorrections } from './validation';

const SENT_BEFORE: Finding = {
  code: 'sent-before',
  message: 'An earlier run has had this very Update. If you mean to repeat it, send it under a new Update id.',
};

/** Plans the submission with the corrected values, and changes nothing. `stamp.id` is the Update's id. */
export async function checkCorrection(
  dependencies: Dependencies,
  { workflowId, submission, resumption, fields }: CorrectionRequest,
  stamp: Omit<Correction, 'changes'>,
): Promise<CorrectionVerdict> {
  const { store } = dependencies;
  const history = { namespace: activityInfo().namespace, workflowId };
  const key = submissionKeyOf(history, submission);
  const stored = await readCorrections(store, key);
  const earlier = [...stored, ...missingFrom(stored, resumption.corrections)];
  // An Update's id is unique only within its run, and its caller chooses it.
  const id = sha256Of(JSON.stringify([stamp.id, fields])).slice(0, 32);
  const correction = { id, at: stamp.at, changes: changesTo(applyCorrections(submission, earlier), fields) };
  if (correction.changes.length === 0) return { earlier, problems: [] };

  // A Reset sends old Updates again. One that was refused, or has been corrected in turn, must not take effect now.
  const runId = activityInfo().workflowExecution?.runId ?? '';
  const firstRunId = await store.receipts.keep(key, `correction-sent/${id}`, runId, history);
  if (firstRunId !== runId || earlier.some((other) => other.id === id)) return { earlier, problems: [SENT_BEFORE] };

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
  const context = await planningContextOf(validation, finder);
  // The corrected fields come first, because only the first warnings of each kind are listed.
  const fields = { ...Object.fromEntries(changes.map(({ field, to }) => [field, to])), ...request.submission.fields };
  const planned = await planSubmission(step.ix, form, { ...request.submission, fields }, context, find, earlier);

  // In a submission these are mere warnings. In a correction, they are a misspelt name.
  const ignored = planned.draft.warnings.filter(
    ({ code, subject }) => IGNORED_FIELD_CODES.includes(code) && changes.some(({ field }) => field === subject),
  );
  rejectIfAny([
    ...ignored.map((finding) => ({ ...finding, message: finding.message.replace('was ignored', 'would be ignored') })),
    ...(await misfits(validation, planned, resumption)),
    ...(await irreversibleChanges(validation, planned, resumption)),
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
