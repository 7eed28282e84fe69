// A write is announced in the store before it is sent. This file finds out what became of it.
import { EloError, findSord, type Ix, readMap, type Sord } from '../../adapters/elo';
import type { WriteIntent } from '../../adapters/store';
import { DELETED_FIELD, mapField } from '../../contract/fields';
import { type Digests, digestOf, digestsOf, EMPTY, UNREADABLE } from './baseline';
import type { StepContext } from './step-context';

type Context = Pick<StepContext, 'ix' | 'store'>;

/** Names the lease and the intent for the object's own members, as against its maps. */
export const OBJECT_PART = 'object';
/** Names the lease under which a submission makes its folder. */
export const FOLDER_LEASE = 'folder';

export async function unresolvedIntent(
  { store }: Context,
  guid: string,
  part: string,
): Promise<WriteIntent | undefined> {
  return (await store.lastWrites.unresolved(guid)).find((intent) => intent.part === part);
}

/** What ELO has in these fields of the object itself, or of its map in `domain`. */
export async function readDigests(ix: Ix, sord: Sord | undefined, fields: string[], domain?: string): Promise<Digests> {
  if (!sord) return { [DELETED_FIELD]: digestOf(true) };
  if (domain === undefined) return digestsOf(ix, sord);
  const wanted = new Set(fields);
  const values = await readMap(ix, sord.id, domain, (key) => wanted.has(mapField(domain, key)));
  return Object.fromEntries([...values].map(([key, value]) => [mapField(domain, key), digestOf(value)]));
}

/** Records a write whose sender got no answer, if ELO shows that it was carried out. */
export async function confirmIfLanded(
  { ix, store }: Context,
  intent: WriteIntent,
  sord: Sord | undefined,
  domain?: string,
): Promise<boolean> {
  const { guid, part, owner, fields } = intent;
  if (owner.lease === FOLDER_LEASE) {
    // A folder proves its first check-in, whatever a script or a person has made of the values.
    if (sord) await store.lastWrites.confirm(intent);
    return sord !== undefined;
  }
  const current = await readDigests(
    ix,
    sord,
    fields.map(({ field }) => field),
    domain,
  );
  const has = (field: string, digest: string | undefined): boolean => (current[field] ?? EMPTY) === digest;
  const changes = fields.filter(
    ({ before, digest }) => before !== undefined && before !== UNREADABLE && before !== digest,
  );
  // ELO stores a request whole, so an old value speaks against the write. A third value is a person's. It says
  // nothing, unless the object was locked: then only the write's own unlock can have let that person in.
  const hasLanded =
    changes.length > 0
      ? ((intent.isLocked && sord !== undefined) || changes.some(({ field, digest }) => has(field, digest))) &&
        !changes.some(({ field, before }) => has(field, before))
      : fields.every(({ field, digest }) => has(field, digest));
  if (!hasLanded) return false;

  await store.lastWrites.confirm(intent);
  // Values that may have been there before do not prove that the request is over, so then its leases run their course.
  if (changes.length > 0) {
    await store.writeLeases.release({ scope: owner.key, name: owner.lease, holder: owner.holder });
    await store.writeLeases.release({ scope: guid, name: part, holder: owner.holder });
  }
  return true;
}

/** For a write that can no longer land: confirms or withdraws it. */
export async function resolveIntent(
  step: Context,
  intent: WriteIntent,
  sord: Sord | undefined,
  domain?: string,
): Promise<void> {
  if (!(await confirmIfLanded(step, intent, sord, domain))) await step.store.lastWrites.withdraw(intent);
}

export async function announceAndWrite<T>(
  step: Context,
  intent: WriteIntent,
  write: () => Promise<T>,
  domain?: string,
): Promise<T> {
  const { lastWrites } = step.store;
  await lastWrites.announce(intent);
  let result: T;
  try {
    result = await write();
  } catch (error) {
    // If this fails too, the intent stays for the next holder of the lease.
    if (isRefusal(error)) await lastWrites.withdraw(intent).catch(() => undefined);
    else if (error instanceof EloError && !error.mayHaveWritten) {
      // ELO answered without a cause. Look now, because after a block a person's edit could pass for this write.
      await findSord(step.ix, intent.guid)
        .then((sord) => resolveIntent(step, intent, sord, domain))
        .catch(() => undefined);
    }
    throw error;
  }
  await lastWrites.confirm(intent);
  return result;
}

/** Whether the error proves that nothing was stored. */
export function isRefusal(error: unknown): boolean {
  return error instanceof EloError && !error.mayHaveWritten && error.kind !== 'unspecific';
}
