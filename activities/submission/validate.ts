import { fingerprintOf, sha256Of } from '../../contract/fingerprint';
import { HARD_LIMITS } from '../../contract/limits';
import { submissionIdOf } from '../../contract/names';
import type { Plan, Route } from '../../contract/plan';
import type { Submission } from '../../contract/submission';
import { checkRole, draftSubmission } from '../../planning';
import type { Form } from '../../planning/form';
import { Rejection } from '../../planning/plan';
import { permanentFailure } from '../attempt';
import type { Dependencies } from '../dependencies';
import { holdBlobs } from './blob-keeping';
import { findFiledFolder } from './filed-folder';
import { currentHistory, noteRetry, referenceTo, type Step, stepFor } from './step';
import { readTarget, type Target } from './target';
import { planTasks } from './tasks';

export interface ValidateRequest {
  submission: Submission;
  submittedAt: string;
  /** Absent when the form was unknown as the run began. */
  route?: Route;
  retriedAt?: number;
}

/** What the first successful validation read. Later ones use it, so they render the same values. */
interface Accepted extends Route {
  submittedAt: string;
  sharedStore: Record<string, unknown>;
  target?: Target;
}

const ACCEPTED_RECEIPT = 'accepted';

/** Checks everything that can be checked and plans the writes. It writes nothing to ELO. */
export async function validate(dependencies: Dependencies, request: ValidateRequest): Promise<Plan> {
  const { submission, retriedAt } = request;
  const history = currentHistory();
  const key = sha256Of(JSON.stringify([history.namespace, history.workflowId, fingerprintOf(submission)]));
  await holdBlobs(dependencies, history, submission.attachments ?? []);
  const accepted = await dependencies.store.receipts.read<Accepted>(key, ACCEPTED_RECEIPT);

  const form = formFor(dependencies, submission.form, accepted ?? request.route);
  const scope = {
    history,
    key,
    connection: form.onSubmit.connection,
    retriedAt,
  };
  const step = stepFor(dependencies, scope);
  await noteRetry(step);
  try {
    return await plan(step, form, request, accepted);
  } catch (error) {
    if (!accepted || !(error instanceof Rejection)) throw error;
    // "Rejected" promises that nothing was written, which no longer holds.
    throw permanentFailure('no-longer-valid', `The submission was accepted, but no longer passes: ${error.message}`);
  }
}

async function plan(step: Step, form: Form, request: ValidateRequest, accepted: Accepted | undefined): Promise<Plan> {
  const { submission } = request;
  const { mode, connection } = form.onSubmit;
  const { application, submissions, sharedStore: initial } = step.config();
  checkRole(form, submission.user);

  const { target, current } =
    mode === 'CREATE'
      ? { current: accepted && (await findFiledFolder(step)) }
      : await readTarget(step.ix, form, submission, accepted?.target);
  const first: Accepted = accepted ?? {
    mode,
    connection,
    submittedAt: request.submittedAt,
    sharedStore: { ...initial, ...(await step.store.shared.all()) },
    target,
  };
  const draft = await draftSubmission(form, submission, {
    id: submissionIdOf(step.scope.history.workflowId),
    now: new Date(first.submittedAt),
    locale: application.locale,
    timeZone: application.timeZone,
    maxAttachmentSize: submissions.maxAttachmentSize,
    sharedStore: first.sharedStore,
    deploy: step.deploy,
    origin: target?.origin,
    geocode: step.geocode(),
  });
  const tasks = await planTasks(step, form.onSubmit, draft, { current, submittedAt: first.submittedAt });

  const sord = current ? referenceTo(current) : target?.sord;
  const planned: Plan = { key: step.scope.key, route: { mode, connection }, sord, tasks, warnings: draft.warnings };
  const bytes = Buffer.byteLength(JSON.stringify(planned));
  if (bytes > HARD_LIMITS.submissionBytes) {
    const message = `The names and attributes to write come to ${bytes} bytes; the limit is ${HARD_LIMITS.submissionBytes}.`;
    throw new Rejection([{ code: 'submission-too-large', message }]);
  }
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
