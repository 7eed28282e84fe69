import { z } from 'zod';
import { checkRight } from '../../archive/access';
import { kindOf, newGuid, ROOT_ID, type Sord } from '../../archive/records';
import { checkSord } from '../../archive/rules';
import { formatDate } from '../../archive/values';
import { CODES, IxError, invalid, messageOf, notFound } from '../../errors';
import { resolveLiveSord, resolveTarget } from '../ids';
import { bool, int, list, type Method, maybe, method, required, struct, text } from '../params';
import type { Ix, Job, MethodContext } from '../state';

const STOP_AT_FIRST_ERROR = 0;

const copyOptions = z.object({
  newParentId: int,
  targetName: text,
  copyOnlyBaseElement: bool,
  copyStructuresAndDocuments: bool,
  copyOnlyWorkversion: bool,
  keepOriginalOwner: bool,
  keepOriginalPermissions: bool,
  takeTargetPermissions: bool,
  acceptChanges: bool,
});
const procCopyElements = struct({ createMapping: bool, copyOptions: maybe(copyOptions) });
const procInfo = struct({ desc: text, errorMode: int, procCopyElements });
const jobFilter = { activeJobs: bool, finishedJobs: bool, fullInfo: bool };

type CopyOptions = z.output<typeof copyOptions>;

export const copyMethods: Record<string, Method> = {
  processTrees: method({ navigationInfo: struct({ startIDs: list(text) }), procInfo }, (context, params) => {
    const { ix } = context;
    const { desc, errorMode, procCopyElements: copy } = required(params.procInfo, 'procInfo');
    if (!copy) throw new IxError(CODES.UNSUPPORTED_FUNCTION, 'The sandbox processes trees only to copy them.');
    const options = required(copy.copyOptions, 'copyOptions');
    const trees = planCopy(context, required(params.navigationInfo, 'navigationInfo').startIDs, options);
    const job: Job = {
      guid: newGuid(),
      desc: required(desc, 'procInfo.desc'),
      startedAt: Date.now(),
      total: trees.flat().length,
      processed: 0,
      errors: [],
      mapping: copy.createMapping ? [] : undefined,
    };
    ix.runningJobs.set(job.guid, job);
    const atOnce = ix.oddities.emptyJobReply;
    const steps = copyTrees(context, job, trees, options, errorMode);
    const done = ix.background.track(runJob(context, job, steps));
    return atOnce ? done : jobView(ix, job, false);
  }),

  queryJobState: method({ jobGuid: text, ...jobFilter }, ({ ix }, params) => {
    const guid = params.jobGuid.toUpperCase();
    const job = (params.activeJobs && ix.runningJobs.get(guid)) || (params.finishedJobs && ix.finishedJobs.get(guid));
    if (!job) throw notFound(`The job "${params.jobGuid}"`);
    return jobView(ix, job, params.fullInfo);
  }),

  collectJobStates: method(jobFilter, ({ ix }, { activeJobs, finishedJobs, fullInfo }) =>
    [...(activeJobs ? ix.runningJobs.values() : []), ...(finishedJobs ? ix.finishedJobs.values() : [])].map((job) =>
      jobView(ix, job, fullInfo),
    ),
  ),
};

/** The objects to copy for each start id, parents first. Listing them now lets a tree be copied into itself. */
function planCopy(context: MethodContext, startIds: string[], options: CopyOptions): Sord[][] {
  if (startIds.length === 0) throw invalid('The parameter navigationInfo.startIDs is empty.');
  if (
    [options.takeTargetPermissions, options.keepOriginalPermissions, options.acceptChanges].filter(Boolean).length > 1
  ) {
    throw invalid('Only one of takeTargetPermissions, keepOriginalPermissions and acceptChanges may be set.');
  }
  resolveTarget(context, options.newParentId);
  return startIds.map((id) => {
    const top = resolveLiveSord(context, id);
    if (top.id === ROOT_ID) throw invalid('The root cannot be copied.');
    const below = options.copyOnlyBaseElement ? [] : context.archive.subtree(top).slice(1);
    const isWanted = (sord: Sord): boolean => options.copyStructuresAndDocuments || kindOf(sord) === 'folder';
    return [top, ...below.filter((sord) => !sord.deleted && isWanted(sord))];
  });
}

async function runJob({ ix, call }: MethodContext, job: Job, steps: Iterator<void>): Promise<void> {
  try {
    do {
      if (job.processed === 1) await ix.gates.match('mid-copy', call)?.hold(call, () => {});
      await ix.background.pause(ix.oddities.copyDelayMs);
    } while (!steps.next().done && job.processed < job.total);
  } catch (error) {
    job.errors.push(messageOf(error));
  }
  job.endedAt = Date.now();
  ix.runningJobs.delete(job.guid);
  if (!ix.oddities.forgetFinishedJobs) ix.finishedJobs.set(job.guid, job);
}

/** Copies one object at each step, each in its own transaction, so a failed job leaves a partial tree. */
function* copyTrees(
  context: MethodContext,
  job: Job,
  trees: Sord[][],
  options: CopyOptions,
  errorMode: number,
): Generator<void> {
  const stopAt = context.stopHalfway ? Math.floor(job.total / 2) : Infinity;
  for (const tree of trees) {
    const copies = new Map<number, number>();
    for (const source of tree) {
      if (job.processed === stopAt) throw new Error(`The copy broke off at "${source.name}".`);
      const isTop = source === tree[0];
      try {
        const parentId = isTop ? options.newParentId : copies.get(source.parentId);
        if (parentId === undefined) throw invalid(`The parent of "${source.name}" was not copied.`);
        const name = (isTop && options.targetName) || source.name;
        const copy = context.archive.store.transaction(() =>
          copyObject(context, { ...source, name }, parentId, options),
        );
        copies.set(source.id, copy.id);
        if (isTop) job.mapping?.push([source, copy]);
      } catch (error) {
        if (errorMode === STOP_AT_FIRST_ERROR) throw error;
        job.errors.push(messageOf(error));
      }
      job.processed++;
      yield;
    }
  }
}

function copyObject(context: MethodContext, source: Sord, parentId: number, options: CopyOptions): Sord {
  const { archive, user } = context;
  checkRight(user, 'read', source);
  if (!archive.sords.get(source.id)) throw notFound(`The object "${source.name}"`);
  const { type, name, desc, maskId, attributes, documentDate } = source;
  const blank = archive.blankSord(
    resolveTarget(context, parentId),
    options.keepOriginalOwner ? source.owner : user.name,
  );
  const versions = source.versions
    .slice(options.copyOnlyWorkversion ? -1 : 0)
    .map((version) => ({ ...version, id: archive.nextId('version') }));
  const acl = options.takeTargetPermissions ? blank.acl : source.acl;
  const copy = archive.save(
    checkSord(archive, { ...blank, type, name, desc, maskId, attributes, documentDate, versions, acl }),
  );
  for (const map of archive.mapsOf(source)) {
    archive.saveMap({ domain: map.domain, id: String(copy.id), objId: copy.id, items: map.items });
  }
  return copy;
}

function jobView(ix: Ix, job: Job, fullInfo: boolean): object {
  const mapBy = (member: 'id' | 'guid'): object =>
    Object.fromEntries(job.mapping?.map(([source, copy]) => [source[member], copy[member]]) ?? []);
  const copyResult = job.mapping && { mapIdsSource2Copy: mapBy('id'), mapGuidsSource2Copy: mapBy('guid') };
  return {
    jobGuid: job.guid,
    jobName: job.desc,
    jobRunning: job.endedAt === undefined,
    jobStart: formatDate(job.startedAt),
    ...(job.endedAt && {
      jobEnd: formatDate(job.endedAt),
      expires: formatDate(job.endedAt + ix.finishedJobs.lifetimeMs),
    }),
    countProcessed: String(job.processed),
    countEstimatedMax: String(job.total),
    countErrors: String(job.errors.length),
    ...(fullInfo && { procInfo: { desc: job.desc, procMsgs: job.errors, procCopyElements: { copyResult } } }),
  };
}
