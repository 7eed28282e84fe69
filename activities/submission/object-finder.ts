import { findSord, mayHaveChangedSince, readSord, requirePresent, type Sord } from '../../adapters/elo';
import type { ValidateRequest } from '../../contract/plan';
import { originDependenciesOf } from '../../planning';
import type { Form } from '../../planning/form';
import { type Acceptance, receiptsLost, type Target } from './acceptance';
import { keepBaseline, markAsRepeat, readBaseline } from './baseline';
import { COPY_RECEIPT, findFiledFolder } from './filed-folder';
import { keptOrigin } from './origin';
import { PickedEntries } from './picked-entries';
import type { FindObject } from './plan-submission';
import { type SourceAccess, sourceAccessFor } from './source-access';
import type { StepContext } from './step-context';
import { readTarget, requireInScope, requireWithin, type TargetRequest, targetFrom } from './target';

type Found = Awaited<ReturnType<FindObject>>;

/** These find their own work in ELO, or need not, so they can run without receipts. */
const STEPS_WITHOUT_RECEIPTS = ['uploadAttachment', 'reindex'];

/** Finds the object that one validation plans for, the `ORIGIN_` values that count, and the entries that it names. */
export class ObjectFinder {
  /** The plan rests on what ELO has now, and nothing has been written. Known once `find` has resolved. */
  isFresh = false;
  readonly sources: SourceAccess;
  readonly picked: PickedEntries;
  private readonly lookup: TargetRequest;
  private firstReading?: { sord: Sord; readAt: number };

  constructor(
    private readonly step: StepContext,
    private readonly form: Form,
    private readonly request: ValidateRequest,
    private readonly accepted: Acceptance | undefined,
  ) {
    const { submission, submittedAt } = request;
    this.sources = sourceAccessFor(step, accepted?.submittedAt ?? submittedAt);
    this.picked = new PickedEntries(step, this.sources, submission.user, accepted);
    this.lookup = { ix: step.ix, form, submission, sources: this.sources };
  }

  async find(): Promise<Found> {
    const { step, form, request, accepted } = this;
    if (!accepted && request.progress) return this.findByHistory(request.progress);
    if (form.onSubmit.mode === 'CREATE') return { current: accepted && (await findFiledFolder(step)) };
    if (accepted?.target) return this.findAgain(accepted, accepted.target);

    // A validation that blocked may have read the object. After a restore, its numeric id can lead to another one.
    const guid = request.retriedAt === undefined ? undefined : (await readBaseline(step))?.guid;
    const readAt = await step.store.now();
    const found = await readTarget(this.lookup);
    if (guid && guid !== found.current.guid) requirePresent(undefined, guid);
    // If the submission blocked before it could read the object, the values that Pilcrow last wrote stand in for that.
    const isLate =
      request.retriedAt !== undefined && mayHaveChangedSince(found.current, Date.parse(request.submittedAt));
    this.firstReading = { sord: found.current, readAt: isLate ? 0 : readAt };
    this.isFresh = true;
    return found;
  }

  async keepBaseline(): Promise<void> {
    if (this.firstReading) await keepBaseline(this.step, this.firstReading.sord, this.firstReading.readAt);
  }

  /** Once it has written, the key is not checked again, because it may itself have moved, changed or deleted its object. */
  private async findAgain(accepted: Acceptance, first: Target): Promise<Found> {
    const { step, form, request } = this;
    const { guid } = first.sord;
    const isDelete = form.onSubmit.mode === 'DELETE';
    const { readsAny } = originDependenciesOf(form);
    const sord = await (isDelete ? findSord(step.ix, guid) : readSord(step.ix, guid));
    // Someone may have moved the object out of reach on purpose while its deletion was blocked.
    const isStillToDelete = sord && !sord.deleted && request.progress?.unfinished.includes('deleteSord');
    if (isStillToDelete) await requireWithin(step.ix, sord, form.onSubmit.within, guid);
    const current = isDelete ? undefined : sord;
    // ELO is read first: if that shows a write of this submission, the store has heard of it by now.
    const kept = readsAny ? await keptOrigin(step, accepted) : {};
    // A deletion that has not happened has changed nothing, so its scope can still be checked.
    if (kept && isStillToDelete) await requireInScope(this.lookup, sord);
    if (kept)
      return {
        current,
        target: { ...first, origin: { ...first.origin, attributes: { ...first.origin.attributes, ...kept } } },
      };
    this.isFresh = true;
    const present = requirePresent(sord, guid);
    return { current, target: await targetFrom(this.lookup, present, await requireInScope(this.lookup, present)) };
  }

  /** The database has lost the submission. Its history is trusted if that is enough to write nothing twice. */
  private async findByHistory({ sord, unfinished }: NonNullable<ValidateRequest['progress']>): Promise<Found> {
    const { step, form } = this;
    const { mode, sourcePath } = form.onSubmit;
    const isSafe =
      mode === 'CREATE'
        ? sord || !sourcePath
        : sord && unfinished.every((name) => STEPS_WITHOUT_RECEIPTS.includes(name));
    if (!isSafe) throw receiptsLost();

    if (mode === 'CREATE' && sord && sourcePath)
      await step.store.receipts.keep(step.scope.key, COPY_RECEIPT, sord.guid);
    if (mode === 'CREATE' || !sord) {
      const current = await findFiledFolder(step);
      if (current) await markAsRepeat(step);
      return { current };
    }
    await markAsRepeat(step);
    const found =
      mode === 'DELETE'
        ? requirePresent(await findSord(step.ix, sord.guid), sord.guid)
        : await readSord(step.ix, sord.guid);
    return { current: found, target: await targetFrom(this.lookup, found) };
  }
}
