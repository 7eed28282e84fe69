import { setTimeout as sleep } from 'node:timers/promises';
import type { Ix } from './connection';
import { redact, unlessMissing } from './errors';

/** ELO copies a tree in a background job, and leaves half of it behind when that job fails. */
export interface CopyJob {
  guid: string;
  isRunning: boolean;
  /** The id of the copy's top folder, once it exists. */
  copyId?: number;
  /** ELO's message, if anything could not be copied. */
  failure?: string;
}

interface RawJob {
  jobGuid: string;
  jobName?: string;
  jobRunning?: boolean;
  countErrors?: string;
  procInfo?: {
    desc?: string;
    procMsgs?: string[];
    procCopyElements?: { copyResult?: { mapIdsSource2Copy?: Record<string, number> } };
  };
}

const EVERY_JOB = { activeJobs: true, finishedJobs: true, fullInfo: true };
const STOP_AT_FIRST_ERROR = 0;
const POLL_MS = { first: 50, longest: 1_000 };

/**
 * Not idempotent: a copy's GUID cannot be chosen. `label` names both the job and the copy, so that either can be
 * found again. ELO may return no job when it has already ended.
 */
export async function startCopy(
  ix: Ix,
  sourceId: number,
  parentId: number,
  label: string,
): Promise<CopyJob | undefined> {
  const copyOptions = {
    newParentId: parentId,
    targetName: label,
    copyStructuresAndDocuments: true,
    copyOnlyWorkversion: true,
    takeTargetPermissions: true,
    inclAttachments: true,
    copyOnlyWorkAttachment: true,
    keepCurrentNotes: true,
    // A reference within the tree then leads to the copy of its object. One that leaves the tree keeps its object.
    keepReferences: false,
  };
  const job = await ix.call<RawJob>('processTrees', {
    navigationInfo: { startIDs: [String(sourceId)] },
    procInfo: {
      desc: label,
      errorMode: STOP_AT_FIRST_ERROR,
      inclReferences: true,
      procCopyElements: { createMapping: true, copyOptions },
    },
  });
  return job && toJob(job);
}

export async function findCopyJobs(ix: Ix, ...labels: string[]): Promise<CopyJob[]> {
  const jobs = (await ix.call<RawJob[]>('collectJobStates', EVERY_JOB)) ?? [];
  return jobs.filter((job) => labels.some((label) => job.procInfo?.desc === label || job.jobName === label)).map(toJob);
}

/** Resolves to `undefined` when this Indexserver does not know the job. It may still be running on another node. */
export async function awaitCopyJob(ix: Ix, jobGuid: string): Promise<CopyJob | undefined> {
  for (let pause = POLL_MS.first; ; pause = Math.min(pause * 2, POLL_MS.longest)) {
    const job = await unlessMissing(ix.call<RawJob>('queryJobState', { jobGuid, ...EVERY_JOB }));
    if (!job?.jobRunning) return job && toJob(job);
    await sleep(pause, undefined, { signal: ix.signal });
  }
}

function toJob({ jobGuid, jobRunning = false, countErrors = '0', procInfo }: RawJob): CopyJob {
  const [copyId] = Object.values(procInfo?.procCopyElements?.copyResult?.mapIdsSource2Copy ?? {});
  const messages = procInfo?.procMsgs?.join(' ') || `${countErrors} errors`;
  return {
    guid: jobGuid,
    isRunning: jobRunning,
    copyId: copyId === undefined ? undefined : Number(copyId),
    failure: Number(countErrors) > 0 ? redact(messages) : undefined,
  };
}
