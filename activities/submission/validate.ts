import { submissionKeyOf } from '../../contract/identity';
import { HARD_LIMITS } from '../../contract/limits';
import { submissionIdOf } from '../../contract/names';
import type { Plan, RunSettings, ValidateRequest } from '../../contract/plan';
import { Rejection } from '../../planning/findings';
import type { Form } from '../../planning/form';
import { permanentFailure } from '../attempt';
import type { Dependencies } from '../dependencies';
import { ACCEPTED_RECEIPT, type Acceptance, receiptsLost } from './acceptance';
import { retainBlobs } from './blob-retention';
import { findFormSettings, formFor } from './find-form';
import { ObjectFinder } from './object-finder';
import { computedDigests, originUseOf } from './origin-use';
import { type FindObject, planningSettings, planSubmission } from './plan-submission';
import { requireBlobs } from './require-blobs';
import { currentWorkflow, recordRetry, referenceTo, type StepContext, stepContextFor } from './step-context';
import { planTasks } from './tasks';

/** Marks a submission that was rejected after it had been accepted, when it was planned again. */
const REJECTED_RECEIPT = 'rejected';
const STEPS_BEFORE_ATTRIBUTES = ['createFolder', 'copyFolder', 'moveFolder', 'renameFolder', 'setMask'];

/** Checks everything that can be checked and plans the writes. It writes nothing to ELO. */
export async function validate(dependencies: Dependencies, request: ValidateRequest): Promise<Plan> {
  const { submission, retriedAt } = request;
  const history = currentWorkflow();
  const key = submissionKeyOf(history, submission);
  await retainBlobs(dependencies, history, submission);
  const accepted = await readAcceptance(dependencies, key, request);

  const form = await formFor(dependencies, submission.form, accepted ?? request.route);
  const step = stepContextFor(dependencies, { history, key, connection: form.onSubmit.connection, retriedAt });
  await recordRetry(step);
  const finder = new ObjectFinder(step, form, request, accepted);
  try {
    return await plan(step, form, request, accepted, finder);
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
    if (!finder.isFresh)
      throw permanentFailure('no-longer-valid', `The submission was accepted, but no longer passes: ${error.message}`);
    await step.store.receipts.keep(key, REJECTED_RECEIPT, true, history);
    throw error;
  }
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

async function plan(
  step: StepContext,
  form: Form,
  request: ValidateRequest,
  accepted: Acceptance | undefined,
  finder: ObjectFinder,
): Promise<Plan> {
  const { mode, connection, raised } = form.onSubmit;
  const config = step.config();
  const submittedAt = accepted?.submittedAt ?? request.submittedAt;
  const sharedStore = accepted?.sharedStore ?? (await step.store.shared.all(config.sharedStore));
  const context = {
    ...planningSettings(config),
    id: submissionIdOf(step.scope.history.workflowId),
    now: new Date(submittedAt),
    sharedStore,
    deploy: step.deploy,
    geocode: step.geocode(),
  };
  const findObject: FindObject = async () => {
    const found = await finder.find();
    const isAtAttributes = request.progress?.unfinished.every((name) => !STEPS_BEFORE_ATTRIBUTES.includes(name));
    return { ...found, stepChecksValues: Boolean(isAtAttributes && found.current && !finder.isFresh) };
  };
  const { target, current, draft, checked } = await planSubmission(
    step.ix,
    form,
    request.submission,
    context,
    findObject,
  );
  const tasks = await planTasks(step, form.onSubmit, checked, submittedAt);

  const sord = current ? referenceTo(current) : target?.sord;
  const planned: Plan = {
    key: step.scope.key,
    route: { mode, connection },
    sord,
    tasks,
    warnings: draft.warnings,
    origin: target && originUseOf(form, { target, checked, tasks }, finder.isFresh, accepted),
    raised,
  };
  const bytes = Buffer.byteLength(JSON.stringify(planned));
  if (bytes > HARD_LIMITS.submissionBytes) {
    const message = `The names and attributes to write come to ${bytes} bytes; the limit is ${HARD_LIMITS.submissionBytes}.`;
    throw new Rejection([{ code: 'submission-too-large', message }]);
  }
  if (!accepted) {
    // Later, a missing file blocks only its upload, which an operator can skip.
    if (!request.progress) await requireBlobs(step, planned);
    await finder.keepBaseline();
    const first: Acceptance = {
      mode,
      connection,
      submittedAt,
      sharedStore,
      target,
      isTracked: !request.progress,
      readsOrigin: Boolean(planned.origin),
      computed: planned.origin && computedDigests(checked, planned.origin.computed),
    };
    await step.store.receipts.keep(step.scope.key, ACCEPTED_RECEIPT, first, step.scope.history);
  }
  return planned;
}

export async function readSettings(dependencies: Dependencies, formId: string, isRetry: boolean): Promise<RunSettings> {
  // An operator retries right after saving a correction, and a new form is used right after it is added.
  if (isRetry || !dependencies.config().forms.has(formId)) await dependencies.refreshConfig();
  const { forms, submissions } = dependencies.config();
  const { holdForMs, retryForMs, maxRetryIntervalMs, settleTimeMs, parallelUploads } = submissions;
  const form = forms.get(formId);
  return {
    holdForMs,
    retryForMs,
    maxRetryIntervalMs,
    settleTimeMs,
    parallelUploads,
    route: form && { mode: form.onSubmit.mode, connection: form.onSubmit.connection },
    ...(await findFormSettings(dependencies, formId)),
  };
}
