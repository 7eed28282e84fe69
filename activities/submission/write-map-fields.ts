import { json } from 'node:stream/consumers';
import { readVerified } from '../../adapters/blobs';
import { readMap, writeMap } from '../../adapters/elo';
import type { DraftMap, StepInputs, StepResult } from '../../contract/plan';
import { type StepContext, targetOf } from './step-context';
import { writeOnce } from './write-once';

/** Repeating the write is harmless, but a late one could undo a later submission's, so it is waited for as well. */
export async function writeMapFields(
  step: StepContext,
  { domain, type, entries: given }: StepInputs['writeMapFields'],
): Promise<StepResult> {
  const { id } = targetOf(step);
  const all = Array.isArray(given)
    ? given
    : ((await json(await readVerified(step.blobs, given))) as DraftMap['entries']);
  const entries = all.filter(({ key }) => !step.scope.written?.includes(key));

  async function hasLanded(): Promise<boolean> {
    const present = await readMap(step.ix, id, domain, (key) => entries.some((entry) => entry.key === key));
    return entries.every(({ key, value }) => (present.get(key) ?? '') === value);
  }

  await writeOnce<unknown>(step, `map/${domain}/${type}`, async (isWaiting) =>
    isWaiting && (await hasLanded())
      ? { done: true }
      : { write: () => writeMap(step.ix, id, { domain, type, entries }) },
  );
  return {};
}
