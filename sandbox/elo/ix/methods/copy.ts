import { formatDate, newGuid } from '../../archive/values';
import { CODES, IxError, messageOf, notFound } from '../../errors';
import type { IxNode, Job } from '../nodes';
import { bool, int, list, type Method, maybe, method, required, struct, text } from '../params';
import type { MethodContext } from '../state';
import { copyOptions, copyTrees, planCopy } from '../tree-copy';

const procCopyElements = struct({ createMapping: bool, copyOptions: maybe(copyOptions) });
const procInfo = struct({ desc: text, errorMode: int, inclReferences: bool, procCopyElements });
const jobFilter = { activeJobs: bool, finishedJobs: bool, fullInfo: bool };

export const copyMethods: Record<string, Method> = {
  processTrees: method({ navigationInfo: struct({ startIDs: list(text) }), procInfo }, (context, params) => {
    const { ix, node } = context;
    const { desc, errorMode, inclReferences, procCopyElements: copy } = required(params.procInfo, 'procInfo');
    if (!copy) throw new IxError(CODES.UNSUPPORTED_FUNCTION, 'The sandbox processes trees only to copy them.');
    const options = { ...required(copy.copyOptions, 'copyOptions'), errorMode, inclReferences };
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
    node.runningJobs.set(job.guid, job);
    const atOnce = ix.oddities.emptyJobReply;
    const steps = copyTrees(context, job, trees, options);
    const done = ix.background.track(runJob(context, job, steps));
    return atOnce ? done : jobView(node, job, false);
  }),

  queryJobState: method({ jobGuid: text, ...jobFilter }, ({ node }, params) => {
    const guid = params.jobGuid.toUpperCase();
    const job =
      (params.activeJobs && node.runningJobs.get(guid)) || (params.finishedJobs && node.finishedJobs.get(guid));
    if (!job) throw notFound(`The job "${params.jobGuid}"`);
    return jobView(node, job, params.fullInfo);
  }),

  collectJobStates: method(jobFilter, ({ node }, { activeJobs, finishedJobs, fullInfo }) =>
    [...(activeJobs ? node.runningJobs.values() : []), ...(finishedJobs ? node.finishedJobs.values() : [])].map((job) =>
      jobView(node, job, fullInfo),
    ),
  ),
};

async function runJob({ ix, node, call }: MethodContext, job: Job, steps: Iterator<void>): Promise<void> {
  try {
    do {
      if (job.processed === 1) await ix.gates.match('mid-copy', call)?.hold(call, () => {});
      await ix.background.pause(ix.oddities.copyDelayMs);
    } while (!steps.next().done && job.processed < job.total);
  } catch (error) {
    job.errors.push(messageOf(error));
  }
  job.endedAt = Date.now();
  node.runningJobs.delete(job.guid);
  if (!ix.oddities.forgetFinishedJobs) node.finishedJobs.set(job.guid, job);
}

function jobView(node: IxNode, job: Job, fullInfo: boolean): object {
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
      expires: formatDate(job.endedAt + node.finishedJobs.lifetimeMs),
    }),
    countProcessed: String(job.processed),
    countEstimatedMax: String(job.total),
    countErrors: String(job.errors.length),
    ...(fullInfo && { procInfo: { desc: job.desc, procMsgs: job.errors, procCopyElements: { copyResult } } }),
  };
}
