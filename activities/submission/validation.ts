// What `validate` and the check of a correction have in common: the submission as it now stands, and its draft.
import { applyCorrections, type Correction } from '../../contract/corrections';
import { submissionIdOf } from '../../contract/names';
import type { ValidateRequest } from '../../contract/plan';
import { haveCutNames } from '../../planning/file-names';
import type { Form } from '../../planning/form';
import { parseKey } from '../../planning/key';
import type { Version } from '../../planning/revision';
import { type Acceptance, receiptsLost } from './acceptance';
import { KEY_CHANGED_RECEIPT, requireUntouched } from './key-change';
import type { ObjectFinder } from './object-finder';
import { type FindObject, type OnlineContext, planningSettings } from './plan-submission';
import type { StepContext } from './step-context';

const STEPS_BEFORE_ATTRIBUTES = ['createFolder', 'copyFolder', 'moveFolder', 'renameFolder', 'setMask'];

export interface Validation {
  step: StepContext;
  form: Form;
  /** Its submission has the corrections. */
  request: ValidateRequest;
  accepted?: Acceptance;
  corrections: Correction[];
  /** The versions from the accepted one on, without the latest. Only those can have been written. */
  earlier: Version[];
  /** A correction names another object, so nothing that is known of the first one counts. */
  hasNewKey: boolean;
}

/** Throws a `Rejection` if the corrections change `key` too late. */
export async function withCorrections(given: Omit<Validation, 'earlier' | 'hasNewKey'>): Promise<Validation> {
  const { step, form, accepted, corrections } = given;
  const { submission, progress } = given.request;
  const request = { ...given.request, submission: applyCorrections(submission, corrections) };
  const earlier = corrections
    .map((_, number) => ({ number, submission: applyCorrections(submission, corrections.slice(0, number)) }))
    .slice(accepted?.corrections ?? 0);

  const key = parseKey(form, request.submission);
  const hadOtherKey = (version: Version): boolean => parseKey(form, version.submission) !== key;
  const object = accepted?.target?.sord;
  const isSameObject = object !== undefined && (key === String(object.id) || key === object.guid.toUpperCase());
  const hasNewKey =
    form.onSubmit.mode !== 'CREATE' && !isSameObject && (accepted ? earlier.slice(0, 1) : earlier).some(hadOtherKey);
  // Progress without an acceptance means that the database was lost, so any version may have been written.
  if (!hasNewKey) return { ...given, request, earlier: accepted || progress ? earlier : [], hasNewKey };

  if (accepted) await requireUntouched(step, accepted, submission);
  else if (progress && !(await step.store.receipts.read(step.scope.key, KEY_CHANGED_RECEIPT))) throw receiptsLost();
  return { ...given, request: { ...request, progress: undefined }, accepted: undefined, earlier: [], hasNewKey };
}

/** Later validations take the time and the shared values of the first, so that they render the same. */
export async function planningContextOf(
  { step, request, accepted }: Validation,
  finder: ObjectFinder,
): Promise<OnlineContext> {
  const config = step.config();
  return {
    ...planningSettings(config),
    id: submissionIdOf(step.scope.history.workflowId),
    now: new Date(accepted?.submittedAt ?? request.submittedAt),
    sharedStore: accepted?.sharedStore ?? (await step.store.shared.all(config.sharedStore)),
    // An upload's step is found by its file's name. Under other names, one file could pass for another that is filed.
    isFromFirstRelease: accepted
      ? !accepted.hasWholeFileNames
      : haveCutNames(request.submission.attachments ?? [], request.progress?.uploads ?? []),
    deploy: step.deploy,
    geocode: step.geocode(),
    sources: finder.sources,
    findEntry: finder.picked.finder,
  };
}

export async function findObject({ request }: Validation, finder: ObjectFinder): ReturnType<FindObject> {
  const found = await finder.find();
  const isAtAttributes = request.progress?.unfinished.every((name) => !STEPS_BEFORE_ATTRIBUTES.includes(name));
  return { ...found, stepChecksValues: Boolean(isAtAttributes && found.current && !finder.isFresh) };
}
