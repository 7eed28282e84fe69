// A new object gets a derived GUID, by which a later attempt finds it.
import { EloError, findSord, readSord, requireAlive, type Sord } from '../../adapters/elo';
import { permanentFailure } from '../attempt';
import type { StepContext } from './step-context';

/** Finds deleted objects too. */
export async function findInserted({ ix, store, scope }: StepContext, guid: string): Promise<Sord | undefined> {
  return findSord(ix, (await store.receipts.read<string>(scope.key, storedAsReceipt(guid))) ?? guid);
}

/** Resolves to the object's id. ELO may answer a GUID that it has with any error, so a refusal is followed by a look. */
export async function insertOrFind({ ix }: StepContext, guid: string, insert: () => Promise<number>): Promise<number> {
  try {
    return await insert();
  } catch (error) {
    if (!(error instanceof EloError) || error.kind === 'unavailable') throw error;
    const existing = await findSord(ix, guid);
    if (!existing) throw error;
    return Number(requireAlive(existing).id);
  }
}

/** Reads a new object as ELO has stored it. If ELO has replaced its GUID, this blocks once, and a retry goes on with it. */
export async function readInserted({ ix, store, scope }: StepContext, id: number, guid: string): Promise<Sord> {
  const stored = await readSord(ix, id);
  if (stored.guid.toUpperCase() === guid) return stored;
  await store.receipts.keep(scope.key, storedAsReceipt(guid), stored.guid);
  throw permanentFailure(
    'elo-guid-not-kept',
    `ELO stored "${stored.name}" (id ${id}) under the GUID ${stored.guid} instead of ${guid}. On this server a lost reply ` +
      'can file an object twice. Look in ELO for a second one; a retry goes on with this one.',
  );
}

function storedAsReceipt(guid: string): string {
  return `stored-as/${guid}`;
}
