import { json } from 'node:stream/consumers';
import { readVerified } from '../../adapters/blobs';
import { writeMap } from '../../adapters/elo';
import { mapField } from '../../contract/fields';
import type { DraftMap, StepInputs, StepResult } from '../../contract/plan';
import { digestOf } from './baseline';
import { overwrite } from './overwrite';
import type { StepContext } from './step-context';

export function writeMapFields(step: StepContext, input: StepInputs['writeMapFields']): Promise<StepResult> {
  const { domain, type, entries: given } = input;
  const overwriting = { step: 'writeMapFields', input, lease: `map/${domain}/${type}`, map: { domain, type } } as const;

  return overwrite(step, overwriting, async (sord, selectFrom) => {
    const all = Array.isArray(given)
      ? given
      : ((await json(await readVerified(step.blobs, given))) as DraftMap['entries']);
    const { allowed, unwritten, warnings } = await selectFrom(
      all
        .filter(({ key }) => !step.scope.written?.includes(key))
        .map((entry) => ({
          ...entry,
          field: mapField(domain, entry.key),
          label: entry.key,
          digest: digestOf(entry.value),
        })),
    );
    return {
      result: { warnings, unwritten },
      values: allowed,
      write: allowed.length === 0 ? undefined : () => writeMap(step.ix, sord.id, { domain, type, entries: allowed }),
    };
  });
}
