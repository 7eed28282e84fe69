import { setTimeout as sleep } from 'node:timers/promises';
import {
  awaitCopyJob,
  type CopyJob,
  EloError,
  ensurePath,
  findCopyJobs,
  findSord,
  type Ix,
  parentsOf,
  readSord,
  requireOutside,
  type Sord,
  startCopy,
  updateSord,
} from '../../adapters/elo';
import type { StepInputs, StepResult } from '../../contract/plan';
import { keepBaseline } from './baseline';
import { type Copying, keepWholeCopy } from './copied-trees';
import { COPY_RECEIPT, findOwnFolder } from './filed-folder';
import { referenceTo, type StepContext } from './step-context';
import { FOLDER_LEASE } from './write-intents';
import { writeOnce } from './write-once';

/** This receipt stores the first attempt's parent folder, because a corrected path may name another. */
export const COPY_BEGUN_RECEIPT = 'copy-begun';
/** This one stores the latest job that ELO has acknowledged, and when. */
const JOB_RECEIPT = 'copy-job';

/**
 * A copy's GUID cannot be chosen, so the tree is copied under a name that only this submission uses. It gets its real
 * name once it is known to be whole and a receipt says where it is.
 */
export async function copyFolder(step: StepContext, input: StepInputs['copyFolder']): Promise<StepResult> {
  const copy = await writeOnce<Sord>(step, FOLDER_LEASE, async () => {
    const folder = await findOwnFolder(step);
    return folder ? { done: folder } : { write: () => copyWhole(step, input) };
  });
  const sord = await writeOnce<Sord>(step, 'copy-name', async () => {
    const current = await readSord(step.ix, copy.guid);
    if (!labelsOf(step).includes(current.name)) return { done: current };
    const named = { ...current, name: input.name };
    return { write: () => updateSord(step.ix, named, 'name').then(() => named) };
  });
  return { sord: referenceTo(sord, parentsOf(sord, input.path)) };
}

/** The working name has no blanks, at which ELO's search would cut it. The second is the one that 0.1.0 gave. */
function labelsOf({ scope }: StepContext): [string, string] {
  const digits = scope.key.slice(0, 32);
  return [`Pilcrow-copy-${digits}`, `Pilcrow copy ${digits}`];
}

async function copyWhole(step: StepContext, input: StepInputs['copyFolder']): Promise<Sord> {
  const { ix, store, scope } = step;
  // By GUID where the plan has it, because ELO gives a numeric id to another object after a restore.
  const source = await readSord(ix, input.sourceGuid ?? input.sourceId);
  const parentId = await ensurePath(ix, input.path);
  requireOutside(source, await readSord(ix, parentId));
  const place = { sourceId: Number(source.id), parentId };

  const copy = (await findEarlierCopy(step, place)) ?? (await copyAnew(step, place));
  // With the name that it is about to get, so that a correction does not take that for a person's edit.
  await keepBaseline(step, { ...copy, name: input.name }, await store.now());
  await store.receipts.keep(scope.key, COPY_RECEIPT, copy.guid);
  return copy;
}

type Place = Pick<Copying, 'sourceId' | 'parentId'>;

async function findEarlierCopy(step: StepContext, place: Place): Promise<Sord | undefined> {
  const { ix, store, scope } = step;
  const labels = labelsOf(step);
  const begunIn = await store.receipts.read<number>(scope.key, COPY_BEGUN_RECEIPT);
  const jobs = begunIn === undefined ? [] : await awaitJobs(ix, await findCopyJobs(ix, ...labels));
  // The latest job may be running on another node, and may not have made its top folder yet.
  const latest = await store.receipts.read<{ guid: string; at: number }>(scope.key, JOB_RECEIPT);
  if (latest && !jobs.some(({ guid }) => guid === latest.guid)) {
    const remainingMs = latest.at + step.config().submissions.settleTimeMs - (await store.now());
    await sleep(Math.max(0, remainingMs), undefined, { signal: ix.signal });
  }
  const hasMoved = begunIn !== undefined && begunIn !== place.parentId && (await findSord(ix, begunIn));
  return keepWholeCopy(step, { ...place, formerParentId: hasMoved ? begunIn : undefined, labels, jobs });
}

async function copyAnew(step: StepContext, place: Place): Promise<Sord> {
  const { ix, store, scope } = step;
  const [label] = labelsOf(step);
  await store.receipts.keep(scope.key, COPY_BEGUN_RECEIPT, place.parentId);
  const started = await startCopy(ix, place.sourceId, place.parentId, label);
  await store.receipts.forget(scope.key, JOB_RECEIPT);
  if (started)
    await store.receipts.keep(scope.key, JOB_RECEIPT, { guid: started.guid, at: await store.now() }, scope.history);
  const jobs = await awaitJobs(ix, started ? [started] : await findCopyJobs(ix, label));
  // ELO returns no job only if that has ended.
  const haveAllEnded = !started || jobs.length > 0;
  const copy = await keepWholeCopy(step, { ...place, labels: [label], jobs, haveAllEnded });
  if (copy) return copy;
  const cause = jobs.findLast((job) => job.failure)?.failure ?? 'the copy has fewer objects than its source';
  throw new EloError('unspecific', 'elo-copy-incomplete', `ELO did not copy the whole tree: ${cause}`);
}

/** Waits for the jobs' end, and drops those that ELO does not know by then. */
async function awaitJobs(ix: Ix, jobs: CopyJob[]): Promise<CopyJob[]> {
  const finished = await Promise.all(jobs.map((job) => awaitCopyJob(ix, job.guid)));
  return finished.filter((job) => job !== undefined);
}
