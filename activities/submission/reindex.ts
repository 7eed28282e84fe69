import { descendantGuids, requireAlive, requirePresent, type Sord } from '../../adapters/elo';
import { DELETED_FIELD } from '../../contract/fields';
import type { StepInputs, StepResult } from '../../contract/plan';
import type { Finding } from '../../contract/report';
import { summarise } from '../../planning/findings';
import { hasAudience, wakeNotification } from '../notifications/wake';
import { openSource } from '../reindex/source-reader';
import { type StepContext, targetOf } from './step-context';

/** Reads the object back, so the entry shows what ELO has, whatever the submission meant to write. */
export async function reindex(
  step: StepContext,
  { source, submittedAt, mode }: StepInputs['reindex'],
): Promise<StepResult> {
  const { entries } = step.store;
  const warnings: Finding[] = [];
  const reading = { now: submittedAt, retriedAt: step.scope.retriedAt };
  const reader = await openSource(step, source, reading, (failure) => warnings.push(failure));
  const { sord, ...snapshot } = await reader.read(targetOf(step).guid);
  if (mode !== 'DELETE' && (!sord || sord.deleted)) await requireDeletionBySubmission(step, sord);
  // Until the whole source has been read, a missing entry does not mean a new object.
  const isOld = mode === 'UPDATE' && !(await entries.isComplete(source));
  const options = {
    isOld,
    cause: step.scope.key,
    since: Date.parse(submittedAt),
    announce: await hasAudience(step, source),
  };

  if (sord?.deleted) {
    for await (const guids of descendantGuids(reader.ix, sord.id, { inclDeleted: true })) {
      const gone = (await entries.known(source, guids)).map((guid) => ({ guid, readAt: snapshot.readAt }));
      if (gone.length > 0) await entries.record(source, gone, options);
    }
  }
  const [outcome] = await entries.record(source, [snapshot], options);
  if (options.announce) await wakeNotification(step, source);
  return warnings.length > 0 ? { outcome, warnings: summarise(warnings) } : { outcome };
}

/** A folder that is gone is an error, unless a later submission deleted it after this one had written everything. */
async function requireDeletionBySubmission(step: StepContext, sord: Sord | undefined): Promise<void> {
  const { guid } = targetOf(step);
  const isIntended = (await step.store.lastWrites.unresolved(guid)).some(
    ({ fields }) => fields[0]?.field === DELETED_FIELD,
  );
  if (isIntended || (await step.store.lastWrites.read(guid, [DELETED_FIELD])).size > 0) return;
  requireAlive(requirePresent(sord, guid));
}
