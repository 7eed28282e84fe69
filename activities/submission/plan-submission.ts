import type { Ix, Sord } from '../../adapters/elo';
import type { Config } from '../../config/types';
import type { Submission } from '../../contract/submission';
import { checkRole, draftSubmission } from '../../planning';
import type { Form } from '../../planning/form';
import { type Revision, reviseDraft, type Version } from '../../planning/revision';
import type { Draft, PlanningContext } from '../../planning/types';
import type { Target } from './acceptance';
import { type CheckedDraft, checkAgainstElo } from './check-against-elo';
import type { SourceAccess } from './source-access';
import { readTarget } from './target';

export interface PlannedSubmission {
  /** Absent in CREATE. */
  target?: Target;
  /** The object as it is now. Absent before a CREATE has made it. */
  current?: Sord;
  draft: Draft;
  /** Absent in DELETE, which writes no values. */
  checked?: CheckedDraft;
  /** Set if the submission has been corrected since it was accepted. */
  revision?: Revision;
  stepChecksValues?: boolean;
}

export type OnlineContext = PlanningContext & { sources?: SourceAccess };

/** How `validate` finds the submission's object. A preview has no past, and only reads the object that `key` names. */
export type FindObject = () => Promise<Pick<PlannedSubmission, 'target' | 'current' | 'stepChecksValues'>>;

export function planningSettings({
  application,
  submissions,
}: Config): Pick<PlanningContext, 'locale' | 'timeZone' | 'maxAttachmentSize'> {
  return {
    locale: application.locale,
    timeZone: application.timeZone,
    maxAttachmentSize: submissions.maxAttachmentSize,
  };
}

/** Decides what a submission writes, for `validate` and `preview`. It only reads from ELO, and may throw a `Rejection`. */
export async function planSubmission(
  ix: Ix,
  form: Form,
  submission: Submission,
  context: OnlineContext,
  findObject: FindObject = async () =>
    form.onSubmit.mode === 'CREATE' ? {} : readTarget({ ix, form, submission, sources: context.sources }),
  earlier: Version[] = [],
): Promise<PlannedSubmission> {
  const { onSubmit } = form;
  // The role comes first, so that a user without it learns nothing about an object.
  checkRole(form, submission.user);
  const { target, current, stepChecksValues } = await findObject();
  const withOrigin = { ...context, origin: target?.origin };
  const latest = await draftSubmission(form, submission, withOrigin);
  const revision =
    earlier.length > 0 ? await reviseDraft(form, earlier, { submission, draft: latest }, withOrigin) : undefined;
  const draft = revision?.draft ?? latest;
  const circumstances = { onSubmit, timeZone: context.timeZone, current, origin: target?.origin, stepChecksValues };
  const checked = draft.mode === 'DELETE' ? undefined : await checkAgainstElo(ix, circumstances, draft);
  return { target, current, draft, checked, revision, stepChecksValues };
}
