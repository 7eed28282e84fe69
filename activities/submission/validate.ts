import { submissionKeyOf } from '../../contract/identity';
import { HARD_LIMITS } from '../../contract/limits';
import type { Plan, ValidateRequest } from '../../contract/plan';
import { Rejection } from '../../planning/findings';
import { permanentFailure } from '../attempt';
import type { Dependencies } from '../dependencies';
import { ACCEPTED_RECEIPT, type Acceptance, receiptsLost } from './acceptance';
import { retainBlobs } from './blob-retention';
import { keepCorrections } from './corrections';
import { formFor } from './find-form';
import { inferBaseline } from './infer-baseline';
import { forgetObject } from './key-change';
import { ObjectFinder } from './object-finder';
import { computedDigests, originUseOf } from './origin-use';
import { planSubmission } from './plan-submission';
import { requireBlobs } from './require-blobs';
import { currentWorkflow, recordRetry, referenceTo, stepContextFor } from './step-context';
import { planTasks, withCorrectedTasks } from './tasks';
import { findObject, planningContextOf, type Validation, withCorrections } from './validation';

/** Marks a submission that was rejected after it had been accepted, when it was planned again. */
const REJECTED_RECEIPT = 'rejected';

/** Checks everything that can be checked and plans the writes. It writes nothing to ELO. */
export async function validate(dependencies: Dependencies, given: ValidateRequest): Promise<Plan> {
  const validation = await prepare(dependencies, given);
  const { step, form, request, accepted } = validation;
  const { key, history, retriedAt } = step.scope;
  const finder = new ObjectFinder(step, form, request, accepted);
  try {
    return await plan(validation, finder);
  } catch (error) {
    if (!(error instanceof Rejection)) {
      // The submission is about to wait, so edits from now on have to be recognised.
      await finder.keepBaseline().catch(() => undefined);
      throw error;
    }
    if (!accepted && !request.progress) {
      // The id is free now, and the next submission under it must not inherit a baseline.
      if (retriedAt !== undefined) await step.store.receipts.forgetSubmission(key, history);
      throw error;
    }
    // Without its first ORIGIN_ values, a submission's condition may fail on what it has written itself.
    if (!accepted) throw receiptsLost();
    // "Rejected" promises that nothing was written.
    if (!finder.isFresh) throw noLongerValid(error);
    await step.store.receipts.keep(key, REJECTED_RECEIPT, true, history);
    throw error;
  }
}

async function prepare(dependencies: Dependencies, request: ValidateRequest): Promise<Validation> {
  const { submission, retriedAt } = request;
  const history = currentWorkflow();
  const key = submissionKeyOf(history, submission);
  await retainBlobs(dependencies, history, submission);
  const accepted = await readAcceptance(dependencies, key, request);
  const corrections = await keepCorrections(dependencies, submission, request.corrections);

  const form = await formFor(dependencies, submission.form, accepted ?? request.route);
  const step = stepContextFor(dependencies, { history, key, connection: form.onSubmit.connection, retriedAt });
  await recordRetry(step);
  const validation = await withCorrections({ step, form, request, accepted, corrections }).catch((error) => {
    throw error instanceof Rejection ? noLongerValid(error) : error;
  });
  if (validation.hasNewKey) await forgetObject(step);
  return validation;
}

function noLongerValid({ message }: Rejection): Error {
  return permanentFailure('no-longer-valid', `The submission was accepted, but no longer passes: ${message}`);
}

/** The id of a rejected submission is free, so the same content may come again. That is a new submission. */
async function readAcceptance(
  { store }: Dependencies,
  key: string,
  { submittedAt }: ValidateRequest,
): Promise<Acceptance | undefined> {
  const accepted = await store.receipts.read<Acceptance>(key, ACCEPTED_RECEIPT);
  if (!accepted || accepted.submittedAt === submittedAt || !(await store.receipts.read(key, REJECTED_RECEIPT)))
    return accepted;
  await store.receipts.forgetSubmission(key, currentWorkflow());
  return undefined;
}

async function plan(validation: Validation, finder: ObjectFinder): Promise<Plan> {
  const { step, form, request, accepted, corrections, earlier } = validation;
  const { mode, connection, raised } = form.onSubmit;
  const submittedAt = accepted?.submittedAt ?? request.submittedAt;
  const context = await planningContextOf(validation, finder);
  const { target, current, draft, checked, revision } = await planSubmission(
    step.ix,
    form,
    request.submission,
    context,
    () => findObject(validation, finder),
    earlier,
  );
  if (current && revision) await inferBaseline(validation, current, revision);
  const plain = await planTasks(step, form.onSubmit, checked, submittedAt);
  const tasks = checked && revision ? withCorrectedTasks(plain, checked, revision) : plain;

  const sord = current ? referenceTo(current) : target?.sord;
  const planned: Plan = {
    key: step.scope.key,
    route: { mode, connection },
    sord,
    tasks,
    warnings: draft.warnings,
    origin:
      target && originUseOf(form, { target, checked, tasks, user: request.submission.user }, finder.isFresh, accepted),
    raised,
    corrections: corrections.length > 0 ? corrections : undefined,
  };
  const bytes = Buffer.byteLength(JSON.stringify(planned));
  if (bytes > HARD_LIMITS.submissionBytes) {
    const message = `The names and attributes to write come to ${bytes} bytes; the limit is ${HARD_LIMITS.submissionBytes}.`;
    throw new Rejection([{ code: 'submission-too-large', message }]);
  }
  await finder.picked.keep();
  if (!accepted) {
    // Later, a missing file blocks only its upload, which an operator can skip.
    if (!request.progress) await requireBlobs(step, planned);
    await finder.keepBaseline();
    const first: Acceptance = {
      mode,
      connection,
      submittedAt,
      sharedStore: context.sharedStore,
      target,
      isTracked: !request.progress,
      hasWholeFileNames: !context.isFromFirstRelease,
      readsOrigin: Boolean(planned.origin),
      computed: planned.origin && computedDigests(checked, planned.origin.computed),
      corrections: request.progress ? undefined : planned.corrections?.length,
    };
    await step.store.receipts.keep(step.scope.key, ACCEPTED_RECEIPT, first, step.scope.history);
  }
  if (planned.corrections) await step.store.receipts.forget(step.scope.key, REJECTED_RECEIPT);
  return planned;
}
