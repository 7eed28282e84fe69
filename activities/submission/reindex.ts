import { descendantGuids } from '../../adapters/elo';
import type { StepInputs, StepResult } from '../../contract/plan';
import { hasAudience, wakeNotification } from '../notifications/wake';
import { openSource } from '../reindex/source-reader';
import { type StepContext, targetOf } from './step-context';

/** Reads the object back, so the entry shows what ELO has, whatever the submission meant to write. */
export async function reindex(
  step: StepContext,
  { source, submittedAt, mode }: StepInputs['reindex'],
): Promise<StepResult> {
  const { entries } = step.store;
  const reader = await openSource(step, source, { now: submittedAt, retriedAt: step.scope.retriedAt });
  const { sord, ...snapshot } = await reader.read(targetOf(step).guid);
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
  return { outcome };
}
