// Finds the trees that a submission's copy jobs have made, keeps a whole one and deletes the others.
import { setTimeout as sleep } from 'node:timers/promises';
import { log } from '@temporalio/activity';
import {
  type CopyJob,
  deleteSord,
  EloError,
  findChildrenNamed,
  findSord,
  isAtLeast,
  measureTree,
  type Sord,
  type TreeSize,
} from '../../adapters/elo';
import { sha256Of } from '../../contract/identity';
import type { StepContext } from './step-context';

export interface Copying {
  sourceId: number;
  parentId: number;
  /** Where an earlier attempt copied to, if that was another folder. */
  formerParentId?: number;
  /** The working names that a tree may have. */
  labels: string[];
  /** Those that ELO reports as ended. */
  jobs: CopyJob[];
  /** No job of this submission can be running any more. */
  haveAllEnded?: boolean;
}

interface Verdict {
  tree: Sord;
  isWhole: boolean;
  /** How much longer the tree has to stay as it is before its job counts as ended. */
  waitMs: number;
}

/** One large file can keep a job busy for minutes, so a partial tree has to rest for this many settling times. */
const PARTIAL_TREE_REST = 40;

/**
 * A job that ELO does not know may have been forgotten, or may be running on another node of a cluster. So its tree is
 * neither kept nor deleted until it has stopped growing.
 */
export async function keepWholeCopy(step: StepContext, copying: Copying): Promise<Sord | undefined> {
  for (;;) {
    const verdicts: Verdict[] = [];
    for (const tree of await findTrees(step, copying)) verdicts.push(await judge(step, tree, copying));
    const partial = verdicts.find(({ isWhole, waitMs }) => !isWhole && waitMs > 0);
    if (partial) throw unfinished(partial);
    const waitMs = Math.max(0, ...verdicts.map((verdict) => verdict.waitMs));
    if (waitMs === 0) return keepOne(step, verdicts, copying.parentId);
    await sleep(waitMs, undefined, { signal: step.ix.signal });
  }
}

/** The jobs name their trees. The search finds those of unknown jobs. */
async function findTrees({ ix }: StepContext, { parentId, formerParentId, labels, jobs }: Copying): Promise<Sord[]> {
  const trees: Sord[] = [];
  for (const { copyId } of jobs) {
    const tree = copyId ? await findSord(ix, copyId) : undefined;
    // The name is checked because ELO gives a numeric id to another object after a restore.
    if (tree && !tree.deleted && labels.includes(tree.name)) trees.push(tree);
  }
  for (const id of formerParentId === undefined ? [parentId] : [parentId, formerParentId]) {
    for (const label of labels) trees.push(...(await findChildrenNamed(ix, id, label)));
  }
  return [...new Map(trees.map((tree) => [tree.guid, tree])).values()];
}

async function judge(step: StepContext, tree: Sord, { sourceId, jobs, haveAllEnded }: Copying): Promise<Verdict> {
  const job = jobs.find(({ copyId }) => copyId === Number(tree.id));
  if (job) return { tree, isWhole: !job.failure, waitMs: 0 };

  const size = await measureTree(step.ix, tree.id);
  const isWhole = isAtLeast(size, await measureTree(step.ix, sourceId));
  if (haveAllEnded) return { tree, isWhole: isWhole && !jobs.some(({ failure }) => failure), waitMs: 0 };
  const restMs = step.config().submissions.settleTimeMs * (isWhole ? 1 : PARTIAL_TREE_REST);
  return { tree, isWhole, waitMs: Math.max(0, restMs - (await unchangedFor(step, tree, size))) };
}

/** A receipt says when the tree was first seen with this size, so the time counts across attempts and workers. */
async function unchangedFor({ store, scope }: StepContext, { guid }: Sord, size: TreeSize): Promise<number> {
  const now = await store.now();
  const name = `copy-seen/${sha256Of(JSON.stringify([guid, size]))}`;
  return now - (await store.receipts.keep(scope.key, name, now, scope.history));
}

async function keepOne({ ix }: StepContext, verdicts: Verdict[], parentId: number): Promise<Sord | undefined> {
  const kept = verdicts.find(({ tree, isWhole }) => isWhole && Number(tree.parentId) === parentId)?.tree;
  for (const { tree, isWhole } of verdicts) {
    if (tree === kept) continue;
    await deleteSord(ix, tree.id);
    log.info(isWhole ? 'Deleted a surplus copy of a tree' : 'Deleted a tree that ELO had not copied whole', {
      sordId: tree.id,
    });
  }
  return kept;
}

function unfinished({ tree, waitMs }: Verdict): EloError {
  const message =
    `The copy "${tree.name}" (id ${tree.id}) is not whole, and this Indexserver does not know its job. Another node ` +
    `may still be copying. If the tree does not grow in the next ${Math.ceil(waitMs / 1000)} s, it is copied anew.`;
  return new EloError('unavailable', 'elo-copy-unfinished', message);
}
