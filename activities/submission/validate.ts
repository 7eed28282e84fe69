import { submissionKeyOf } from '../../contract/identity';
import { HARD_LIMITS } from '../../contract/limits';
import { submissionIdOf } from '../../contract/names';
import type { Plan, Route, RunSettings, ValidateRequest } from '../../contract/plan';
import { Rejection } from '../../planning/findings';
import type { Form } from '../../planning/form';
import { permanentFailure } from '../attempt';
import type { Dependencies } from '../dependencies';
import { retainBlobs } from './blob-retention';
import { findFiledFolder } from './filed-folder';
import { planningSettings, planSubmission, type Target } from './plan-submission';
import { currentWorkflow, recordRetry, referenceTo, type StepContext, stepContextFor } from './step-context';
import { planTasks } from './tasks';

/** What the first successful validation read. Later ones use it, so they render the same values. */
interface AcceptedInputs extends Route {
  submittedAt: string;
  sharedStore: Record<string, unknown>;
  target?: Target;
}

const ACCEPTED_RECEIPT = 'accepted';

/** Checks everything that can be checked and plans the writes. It writes nothing to ELO. */
export async function validate(dependencies: Dependencies, request: ValidateRequest): Promise<Plan> {
  const { submission, retriedAt } = request;
  const history = currentWorkflow();
  const key = submissionKeyOf(history, submission);
  await retainBlobs(dependencies, history, submission.attachments ?? []);
  const accepted = await dependencies.store.receipts.read<AcceptedInputs>(key, ACCEPTED_RECEIPT);

  const form = formFor(dependencies, submission.form, accepted ?? request.route);
  const step = stepContextFor(dependencies, { history, key, connection: form.onSubmit.connection, retriedAt });
  await recordRetry(step);
  try {
    return await plan(step, form, request, accepted);
  } catch (error) {
    if (!accepted || !(error instanceof Rejection)) throw error;
    // "Rejected" promises that nothing was written, which no longer holds.
    throw permanentFailure('no-longer-valid', `The submission was accepted, but no longer passes: ${error.message}`);
  }
}

async function plan(
  step: StepContext,
  form: Form,
  request: ValidateRequest,
  accepted: AcceptedInputs | undefined,
): Promise<Plan> {
  const { mode, connection } = form.onSubmit;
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
  const earlier = accepted && { target: accepted.target, findFolder: () => findFiledFolder(step) };
  const { target, current, draft, checked } = await planSubmission(step.ix, form, request.submission, context, earlier);
  const tasks = await planTasks(step, form.onSubmit, checked, submittedAt);

  const sord = current ? referenceTo(current) : target?.sord;
  const planned: Plan = { key: step.scope.key, route: { mode, connection }, sord, tasks, warnings: draft.warnings };
  const bytes = Buffer.byteLength(JSON.stringify(planned));
  if (bytes > HARD_LIMITS.submissionBytes) {
    const message = `The names and attributes to write come to ${bytes} bytes; the limit is ${HARD_LIMITS.submissionBytes}.`;
    throw new Rejection([{ code: 'submission-too-large', message }]);
  }
  const first: AcceptedInputs = { mode, connection, submittedAt, sharedStore, target };
  if (!accepted) await step.store.receipts.keep(step.scope.key, ACCEPTED_RECEIPT, first, step.scope.history);
  return planned;
}

function formFor({ config }: Dependencies, id: string, route: Route | undefined): Form {
  const form = config().forms.get(id);
  if (!form) {
    if (route) throw permanentFailure('form-removed', `The form "${id}" is no longer configured.`);
    throw new Rejection([{ code: 'unknown-form', message: `No form "${id}" is configured for ELO.`, subject: id }]);
  }
  const { mode, connection } = form.onSubmit;
  if (!route || (route.mode === mode && route.connection === connection)) return form;
  throw permanentFailure(
    'form-changed',
    `The submission began as ${route.mode} on the connection "${route.connection}", but its form is now ${mode} on ` +
      `"${connection}". Change that back, or abandon the submission and submit it again under a new id.`,
  );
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
    successMessage: form?.dialog.successMessage,
    errorMessage: form?.dialog.errorMessage,
  };
}
