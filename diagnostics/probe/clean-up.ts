import {
  deleteSord,
  findActiveWorkflows,
  findByPath,
  findCopyJobs,
  findSord,
  type Ix,
  isLocked,
  type Sord,
  unlessMissing,
  unlockIfOwn,
} from '../../adapters/elo';
import { terminateWorkflow } from '../../adapters/elo/probing';
import type { Check } from './check';
import { awaitCopy } from './checks/copies';
import { Failure, Skip, whatHappened } from './outcomes';
import type { Scratch } from './scratch';

/** Each step goes on after an error and says what it had to leave, so that one refusal does not keep the rest. */
export const cleanUp: Check<{ ix: Ix; scratch: Scratch }> = {
  id: 'clean-up',
  remedy: 'Remove this by hand in ELO.',
  async run({ ix, scratch }) {
    const root = scratch.root ?? (await findUnansweredRoot(ix, scratch));
    scratch.objects.add(Number(root.id));
    const left = [
      ...(await awaitCopies(ix, scratch)),
      ...(await releaseLocks(ix, scratch)),
      ...(await endWorkflows(ix, scratch)),
      ...(await deleteObjects(ix, scratch, Number(root.id))),
    ];
    const folder = `the folder ${scratch.name} (id ${root.id})`;
    const report = (...sentences: string[]): string => [...sentences, ...scratch.doubts].join(' ');
    if (left.length > 0) throw new Failure(report(`The probe could not undo all of its work in ${folder}.`, ...left));
    return report(
      `Deleted ${folder}, logically. No lock of the probe's is left, and no running workflow is to be seen.`,
    );
  },
};

async function findUnansweredRoot(ix: Ix, scratch: Scratch): Promise<Sord> {
  if (!scratch.mayExist) throw new Skip('Nothing was written.');
  const doubt = `ELO may have stored the folder ${scratch.name}, or may still do so.`;
  const remedy = 'Look for it in ELO, and delete it.';
  const find = async (): Promise<Sord | undefined> =>
    (await findSord(ix, scratch.guid)) ?? (await findByPath(ix, scratch.path));
  const root = await find().catch((error) => {
    throw new Failure(`${doubt} ${whatHappened(error)}`, remedy);
  });
  if (!root) throw new Failure(`${doubt} It was not found just now.`, remedy);
  return root;
}

/** Runs `step` for each item, twice if need be. It resolves to whether the item is done with. */
async function forEach<T>(
  items: Iterable<T>,
  step: (item: T) => Promise<boolean>,
  describe: (item: T) => string,
): Promise<string[]> {
  const left: string[] = [];
  for (const item of items) {
    const isDone = await step(item)
      .catch(() => step(item))
      .catch(whatHappened);
    if (isDone !== true) left.push(`${describe(item)} ${isDone || 'ELO acknowledged the request, to no effect.'}`);
  }
  return left;
}

function awaitCopies(ix: Ix, { runningCopies }: Scratch): Promise<string[]> {
  const awaitJobs = async (label: string): Promise<boolean> => {
    for (const job of await findCopyJobs(ix, label)) if (job.isRunning) await awaitCopy(ix, job.guid);
    return true;
  };
  return forEach(runningCopies, awaitJobs, () => 'A copy job may still be running.');
}

function releaseLocks(ix: Ix, { locked }: Scratch): Promise<string[]> {
  const release = async (id: number): Promise<boolean> => {
    const sord = await findSord(ix, id);
    if (!sord || !isLocked(sord)) return true;
    await unlockIfOwn(ix, sord, ix.account);
    const after = await findSord(ix, id);
    return !after || !isLocked(after);
  };
  return forEach(locked, release, (id) => `The object ${id} may still be locked.`);
}

async function endWorkflows(ix: Ix, { withWorkflow, unseenWorkflows, doubts }: Scratch): Promise<string[]> {
  const endUnseen = async (flowId: number): Promise<boolean> => {
    await terminateWorkflow(ix, flowId);
    doubts.add(`ELO acknowledged the end of the workflow ${flowId}, which could not be read back.`);
    return true;
  };
  const endAll = async (sordId: number): Promise<boolean> => {
    const running = (await unlessMissing(findActiveWorkflows(ix, sordId))) ?? [];
    for (const flowId of running) await terminateWorkflow(ix, flowId);
    return running.length === 0 || (await findActiveWorkflows(ix, sordId)).length === 0;
  };
  return [
    ...(await forEach(unseenWorkflows, endUnseen, (id) => `The workflow ${id} may still be running.`)),
    ...(await forEach(withWorkflow, endAll, (id) => `A workflow on the object ${id} may still be running.`)),
  ];
}

async function deleteObjects(ix: Ix, { objects }: Scratch, rootId: number): Promise<string[]> {
  const isGone = async (id: number): Promise<boolean> => {
    const sord = await findSord(ix, id);
    return !sord || sord.deleted === true;
  };
  const remove = async (id: number): Promise<boolean> => {
    if (!(await isGone(id))) await deleteSord(ix, id);
    return isGone(id);
  };
  const left = await forEach([rootId], remove, () => 'The folder may still be there.');
  // The others have gone with the folder, unless a script has moved them or ELO deletes no subtree.
  return left.length > 0 ? left : forEach(objects, remove, (id) => `The object ${id} may still be there.`);
}
