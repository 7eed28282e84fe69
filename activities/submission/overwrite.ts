import { findSord, requireAlive, requirePresent, type Sord } from '../../adapters/elo';
import type { WriteIntent } from '../../adapters/store';
import { sha256Of } from '../../contract/identity';
import type { StepResult, WriteStep } from '../../contract/plan';
import { requireAcceptance } from './acceptance';
import { requireLatestCorrection } from './corrections';
import { type EloLock, withEloLock } from './elo-lock';
import { gatherEvidence } from './evidence';
import { writtenReceipts } from './key-change';
import { originReceipts, requireCurrentPlan } from './origin';
import { claimsOf, type Evidence, type Selection, select, type Wanted } from './precedence';
import { type StepContext, targetOf } from './step-context';
import {
  announceAndWrite,
  confirmIfLanded,
  OBJECT_PART,
  readDigests,
  resolveIntent,
  unresolvedIntent,
} from './write-intents';
import { withLeases } from './write-once';

export interface Overwrite {
  step: WriteStep;
  input: unknown;
  /** Names the submission's own lease. */
  lease: string;
  /** Set for a write to one of the object's maps. */
  map?: { domain: string; type: string };
  /** The write sends back values that it has read, so it needs ELO's lock, and releases it. */
  locks?: true;
}

/** What a step makes of the object as it is now. */
export interface Decision {
  result: StepResult;
  /** The values that the object has once the step is done, and that count as this submission's. */
  values: Required<Wanted>[];
  /** Fields that the write empties, converts or fills on the way. */
  sideEffects?: SideEffect[];
  /** Absent if ELO has those values already. */
  write?(): Promise<unknown>;
}

type SideEffect = { field: string; digest: string };

type Prepared = Pick<Decision, 'result' | 'write'> & { intent: WriteIntent };

type Decide = (sord: Sord, selectFrom: <T extends Wanted>(wanted: T[]) => Promise<Selection<T>>) => Promise<Decision>;

/** The receipt's name hashes the input with its members in order, so a step's input must keep its shape. */
export function receiptNameOf({ scope }: StepContext, { step, input }: Pick<Overwrite, 'step' | 'input'>): string {
  // A second correction may bring back the first value, which then has to be written once more.
  const parts = [input, scope.written, ...(scope.corrected ? [scope.corrections] : [])];
  return `${scope.key}/${step}/${sha256Of(JSON.stringify(parts))}`;
}

/**
 * Runs a step that replaces values of an object, once and in order. It holds the object's lease, so no other write is
 * under way. It announces its write first, so that if no answer comes, whoever has the lease next can look into ELO and
 * record the outcome for it.
 */
export async function overwrite(step: StepContext, overwriting: Overwrite, decide: Decide): Promise<StepResult> {
  const { store, scope, ix } = step;
  const { guid } = targetOf(step);
  const { lease, map } = overwriting;
  const part = map ? `map/${map.domain.toLowerCase()}/${map.type}` : OBJECT_PART;
  const receiptName = receiptNameOf(step, overwriting);
  const readReceipt = (): Promise<StepResult | undefined> => store.receipts.read(guid, receiptName);

  const earlierResult = await readReceipt();
  if (earlierResult) return earlierResult;
  const acceptance = await requireAcceptance(step);

  async function whileWaiting(): Promise<{ done: StepResult } | undefined> {
    const intent = await unresolvedIntent(step, guid, part);
    if (intent) await confirmIfLanded(step, intent, await findSord(ix, guid), map?.domain);
    const done = await readReceipt();
    return done && { done };
  }

  async function prepare(sord: Sord, holder: string): Promise<Prepared> {
    if (overwriting.step !== 'deleteSord') requireAlive(sord);
    await requireCurrentPlan(step, acceptance, sord);
    const gather = async (fields: string[]): Promise<Evidence> => {
      const evidence = await gatherEvidence(step, acceptance, guid, fields);
      const needsCurrent = !map || evidence.baseline?.isRepeat || scope.corrected?.length;
      return { ...evidence, current: needsCurrent ? await readDigests(ix, sord, fields, map?.domain) : undefined };
    };
    let evidence: Evidence | undefined;
    const decision = await decide(sord, async (wanted) => {
      evidence = await gather(wanted.map(({ field }) => field));
      return select(wanted, evidence);
    });
    const { result, values, sideEffects = [], write } = decision;
    evidence ??= await gather(values.map(({ field }) => field));

    const bindsOrigin = write || scope.origin?.commitStep === overwriting.step;
    const intent: WriteIntent = {
      guid,
      part,
      owner: { key: scope.key, lease, holder },
      fields: [...claimsOf(values, evidence), ...(await unclaimed(step, guid, sideEffects))],
      isLocked: overwriting.locks,
      receipts: [
        { scope: guid, name: receiptName, value: result },
        ...(bindsOrigin ? originReceipts(step) : []),
        ...(write ? writtenReceipts(step, acceptance) : []),
      ],
      history: scope.history,
    };
    return { result, write, intent };
  }

  async function readAndWrite(holder: string, lock?: EloLock): Promise<StepResult> {
    const unresolved = await unresolvedIntent(step, guid, part);
    // By GUID, because ELO gives a numeric id to another object after a restore.
    const found = await findSord(ix, guid);
    if (unresolved) await resolveIntent(step, unresolved, found, map?.domain);
    const done = await readReceipt();
    if (done) return done;

    // An attempt of a terminated run may have waited for the lease while a correction was written.
    await requireLatestCorrection(step);
    const sord = requirePresent(found, guid);
    const unlocked = await prepare(sord, holder);
    // The lock is taken only if there is something to write. All is then decided again, on what ELO has under the lock.
    const { result, write, intent } =
      lock && unlocked.write ? await prepare(await lock.acquire(sord), holder) : unlocked;
    await (write ? announceAndWrite(step, intent, write, map?.domain) : store.lastWrites.record(intent));
    if (write) lock?.checkedIn();
    return result;
  }

  const work = (holder: string): Promise<StepResult> =>
    overwriting.locks ? withEloLock(step, guid, (lock) => readAndWrite(holder, lock)) : readAndWrite(holder);
  const leases = [
    { scope: scope.key, name: lease },
    { scope: guid, name: part },
  ];
  return withLeases(step, leases, { whileWaiting, work });
}

/** Records that Pilcrow changed these fields, so that it is not taken for a person's edit. Their last writer stays. */
async function unclaimed({ store }: StepContext, guid: string, effects: SideEffect[]): Promise<WriteIntent['fields']> {
  const fields = effects.map(({ field }) => field);
  const lastWrites = await store.lastWrites.read(guid, fields);
  return effects.map(({ field, digest }) => ({
    field,
    digest,
    writer: lastWrites.get(field)?.writer ?? { key: '', id: '', acceptedAt: -1 },
  }));
}
