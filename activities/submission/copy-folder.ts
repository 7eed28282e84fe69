import { log } from '@temporalio/activity';
import {
  awaitCopyJob,
  type CopyJob,
  countDescendants,
  deleteSord,
  EloError,
  ensurePath,
  findChildrenNamed,
  findCopyJobs,
  findSord,
  type Ix,
  readSord,
  type Sord,
  startCopy,
  updateSord,
} from '../../adapters/elo';
import type { StepInputs, StepResult } from '../../contract/plan';
import { keepBaseline } from './baseline';
import { COPY_RECEIPT, findOwnFolder } from './filed-folder';
import { referenceTo, type StepContext } from './step-context';
import { writeOnce } from './write-once';

/** This receipt stores the first attempt's parent folder, because a corrected path may name another. */
const BEGUN_RECEIPT = 'copy-begun';

/**
 * A copy's GUID cannot be chosen, so the tree is copied under a name that only this submission uses. It gets its real
 * name once it is known to be whole and a receipt says where it is.
 */
export async function copyFolder(step: StepContext, input: StepInputs['copyFolder']): Promise<StepResult> {
  const label = `Pilcrow copy ${step.scope.key.slice(0, 32)}`;

  const copy = await writeOnce<Sord>(step, 'folder', async () => {
    const folder = await findOwnFolder(step);
    return folder ? { done: folder } : { write: () => copyWhole(step, input, label) };
  });
  const sord = await writeOnce<Sord>(step, 'copy-name', async () => {
    const current = await readSord(step.ix, copy.guid);
    if (current.name !== label) return { done: current };
    const named = { ...current, name: input.name };
    return { write: () => updateSord(step.ix, named, 'name').then(() => named) };
  });
  return { sord: referenceTo(sord) };
}

async function copyWhole(step: StepContext, input: StepInputs['copyFolder'], label: string): Promise<Sord> {
  const { ix, store, scope } = step;
  // By GUID where the plan has it, because ELO gives a numeric id to another object after a restore.
  const sourceId = input.sourceGuid ? Number((await readSord(ix, input.sourceGuid)).id) : input.sourceId;
  const parentId = await ensurePath(ix, input.path);
  const earlierParentId = await store.receipts.read<number>(scope.key, BEGUN_RECEIPT);

  const earlierJobs = earlierParentId === undefined ? [] : await awaitJobs(ix, await findCopyJobs(ix, label));
  const hasMoved = earlierParentId !== undefined && earlierParentId !== parentId;
  if (hasMoved && (await findSord(ix, earlierParentId))) {
    await discard(ix, await findChildrenNamed(ix, earlierParentId, label));
  }
  let copy = await keepWholeCopy(ix, { sourceId, parentId, label }, earlierJobs);

  if (!copy) {
    await store.receipts.keep(scope.key, BEGUN_RECEIPT, parentId);
    const started = await startCopy(ix, sourceId, parentId, label);
    const jobs = await awaitJobs(ix, started ? [started] : await findCopyJobs(ix, label));
    copy = await keepWholeCopy(ix, { sourceId, parentId, label }, jobs);
    if (!copy) {
      const cause = jobs.findLast((job) => job.failure)?.failure ?? 'the copy has fewer objects than its source';
      throw new EloError('unspecific', 'elo-copy-incomplete', `ELO did not copy the whole tree: ${cause}`);
    }
  }
  await keepBaseline(step, copy, await store.now());
  await store.receipts.keep(scope.key, COPY_RECEIPT, copy.guid);
  return copy;
}

/** Waits for the jobs' end, and drops those that ELO forgets meanwhile. */
async function awaitJobs(ix: Ix, jobs: CopyJob[]): Promise<CopyJob[]> {
  const finished = await Promise.all(jobs.map((job) => awaitCopyJob(ix, job.guid)));
  return finished.filter((job) => job !== undefined);
}

/** Of the trees with this label, returns a whole one and removes the others. */
async function keepWholeCopy(
  ix: Ix,
  { sourceId, parentId, label }: { sourceId: number; parentId: number; label: string },
  jobs: CopyJob[],
): Promise<Sord | undefined> {
  const trees = await findChildrenNamed(ix, parentId, label);
  let whole: Sord | undefined;
  for (const tree of trees) {
    const job = jobs.find(({ copyId }) => copyId === Number(tree.id));
    // If ELO has forgotten the job, the tree can only be compared with its source.
    const isWhole = job
      ? !job.failure
      : (await countDescendants(ix, tree.id)) >= (await countDescendants(ix, sourceId));
    if (isWhole) whole ??= tree;
  }
  await discard(
    ix,
    trees.filter((tree) => tree !== whole),
  );
  return whole;
}

async function discard(ix: Ix, trees: Sord[]): Promise<void> {
  for (const tree of trees) {
    await deleteSord(ix, tree.id);
    log.info('Deleted a tree that ELO had not copied whole', { sordId: tree.id });
  }
}
