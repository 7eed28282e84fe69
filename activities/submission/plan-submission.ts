import {
  attributesOf,
  findSord,
  formatPath,
  type Ix,
  isRoot,
  kindOf,
  liesWithin,
  readMask,
  type Sord,
} from '../../adapters/elo';
import type { Config } from '../../config/types';
import type { Submission } from '../../contract/submission';
import { checkRole, draftSubmission, readKey } from '../../planning';
import { layoutOf } from '../../planning/associations';
import { Rejection } from '../../planning/findings';
import type { Form, OnSubmit } from '../../planning/form';
import { type Revision, reviseDraft, type Version } from '../../planning/revision';
import type { Draft, PlanningContext } from '../../planning/types';
import type { Target } from './acceptance';
import { type CheckedDraft, checkAgainstElo } from './check-against-elo';
import { requireReadableOrigin } from './origin';
import { referenceTo } from './step-context';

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
  context: PlanningContext,
  findObject: FindObject = async () => (form.onSubmit.mode === 'CREATE' ? {} : readTarget(ix, form, submission)),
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

/** Checks the submission's `key`, and reads its object. */
export async function readTarget(
  ix: Ix,
  form: Form,
  submission: Submission,
): Promise<{ target: Target; current: Sord }> {
  const current = await checkKey(ix, form.onSubmit, readKey(form, submission));
  return { target: await targetFrom(ix, form, current), current };
}

export async function targetFrom(ix: Ix, form: Form, current: Sord): Promise<Target> {
  const mask = await readMask(ix, current.mask);
  const associations = mask.associations && layoutOf(mask.associations);
  const origin = { name: current.name, attributes: attributesOf(current, mask), associations };
  requireReadableOrigin(ix, form, mask, origin.attributes);
  return { sord: referenceTo(current), origin };
}

async function checkKey(ix: Ix, { mode, within }: OnSubmit, key: string): Promise<Sord> {
  const refusal = (code: string, message: string): Rejection => new Rejection([{ code, message, subject: 'key' }]);
  const sord = await findSord(ix, key);
  if (!sord) throw refusal('key-not-found', `ELO has no object ${key}.`);
  if (isRoot(sord)) throw refusal('key-invalid', `The key ${key} names the root of the archive.`);
  await requireWithin(ix, sord, within, key);
  if (mode === 'DELETE') return sord;
  if (sord.deleted) throw refusal('key-deleted', `The object ${key} has been deleted.`);
  if (kindOf(sord) !== 'folder')
    throw refusal('key-not-folder', `The object ${key} is a document; only folders can be updated.`);
  return sord;
}

export async function requireWithin(ix: Ix, sord: Sord, within: string[] | undefined, key: string): Promise<void> {
  if (!within || (await liesWithin(ix, sord, within))) return;
  throw new Rejection([
    { code: 'key-outside', message: `The object ${key} does not lie in ${formatPath(within)}.`, subject: 'key' },
  ]);
}
