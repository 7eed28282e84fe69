import { activityInfo, cancellationSignal, log } from '@temporalio/activity';
import { ApplicationFailure, type WorkflowExecutionDescription, WorkflowFailedError } from '@temporalio/client';
import { defaultPayloadConverter } from '@temporalio/common';
import { conditionOf, type StoredBlob } from '../../adapters/blobs';
import type { FileState, SubmittedFile } from '../../adapters/store';
import { filedPositions, isGivenUp } from '../../contract/files';
import { FAILURE_TYPES, SEARCH_ATTRIBUTES, SUBMISSION_WORKFLOW, submissionIdOf } from '../../contract/names';
import type { Report } from '../../contract/report';
import { filesOf, ignoreBadKey } from './blob-retention';
import { claimsOn, isWorkingFile, knownBlobs, latestRun, type Stores, submissionOf } from './expired-blobs';

/** Set once a sweep has looked at the runs that are older than the database's records. */
const SURVEYED_SETTING = 'files-surveyed';

/** These runs have not recorded their end, and perhaps no worker has seen them at all. */
const UNSETTLED = ['Running', 'Terminated', 'TimedOut'].map((status) => `ExecutionStatus = "${status}"`).join(' OR ');

/**
 * Completes the records from the histories, while those exist. A record is missing if no worker validated the run,
 * if 0.1.0 did, or if the database was lost.
 */
export async function surveyFiles(stores: Stores): Promise<void> {
  const unrecorded = new Map<string, StoredBlob[]>();
  const workflowIds = new Set<string>();
  for await (const { key, stored } of knownBlobs(stores)) {
    if (!stored || isWorkingFile(key)) continue;
    for (const { history, file } of await claimsOn(stores, key)) {
      if (!file) unrecorded.set(history.workflowId, [...(unrecorded.get(history.workflowId) ?? []), stored]);
      if (!file || file.state === 'given-up') workflowIds.add(history.workflowId);
    }
  }
  const isFirst = !(await stores.store.settings.all())[SURVEYED_SETTING];
  for await (const workflowId of unsettledRuns(stores, isFirst)) workflowIds.add(workflowId);

  let isComplete = true;
  for (const workflowId of workflowIds) {
    cancellationSignal().throwIfAborted();
    // One history that cannot be read, as after an encryption key was retired, must not stop every sweep.
    await surveyRun(stores, workflowId, unrecorded.get(workflowId) ?? []).catch((error) => {
      isComplete = false;
      log.warn("The sweep could not read a submission's files", { submissionId: submissionIdOf(workflowId), error });
    });
  }
  if (isFirst && isComplete) await stores.store.settings.set(SURVEYED_SETTING, true);
}

/** Only a history leads to a file under a caller's own key. A new database has to look at every run that may have one. */
async function* unsettledRuns({ temporal }: Stores, isFirst: boolean): AsyncGenerator<string> {
  const { status } = SEARCH_ATTRIBUTES;
  const ended = isFirst ? ` OR ${status.name} IN ("filed-with-warnings", "failed")` : '';
  const query = `WorkflowType = "${SUBMISSION_WORKFLOW}" AND (${UNSETTLED}${ended})`;
  // The SDK's `list` decodes every memo, and fails on one whose key is another installation's or has been retired.
  let nextPageToken: Uint8Array | undefined;
  do {
    const { namespace } = temporal.options;
    const page = await temporal.workflowService.listWorkflowExecutions({ namespace, query, nextPageToken });
    for (const { execution, taskQueue, closeTime, searchAttributes } of page.executions) {
      const shown = searchAttributes?.indexedFields?.[status.name];
      const isBlocked = !closeTime && shown && defaultPayloadConverter.fromPayload(shown) === 'blocked';
      const isOurs = taskQueue === activityInfo().taskQueue;
      if (execution?.workflowId && isOurs && (isFirst || !isBlocked)) yield execution.workflowId;
    }
    nextPageToken = page.nextPageToken;
  } while (nextPageToken?.length);
}

async function surveyRun(stores: Stores, workflowId: string, unrecorded: StoredBlob[]): Promise<void> {
  const { store, blobs, temporal } = stores;
  const run = await latestRun(stores, workflowId);
  if (run?.type !== SUBMISSION_WORKFLOW) return;
  if (unrecorded.length === 0 && run.typedSearchAttributes.get(SEARCH_ATTRIBUTES.status) === 'rejected') return;
  const submission = await submissionOf(stores, run);
  if (!submission?.attachments?.length) return;

  const report = await finalReport(stores, run);
  const filed = report && filedPositions(submission.attachments, report);
  const unfiled: FileState = report && isGivenUp(report) ? 'given-up' : 'waiting';
  const history = { namespace: temporal.options.namespace, workflowId };
  const files = filesOf(history, submission, (_, position) => (filed?.has(position) ? 'filed' : unfiled));

  const present: SubmittedFile[] = [];
  for (const file of files) if (await blobs.stat(file.key).catch(ignoreBadKey)) present.push(file);
  // A submit that lost its connection to Temporal, and was repeated, has left copies that no run names.
  for (const { key, size } of unrecorded.filter((blob) => !files.some((file) => file.key === blob.key))) {
    for (const file of files.filter(({ details }) => details.size === size)) {
      if ((await conditionOf(blobs, { ...file.details, key })) === 'intact') present.push({ ...file, key });
    }
  }
  // A file that was stored after the run's end is not the run's, and the record's time tells that.
  const records = present.map((file) => ({ ...file, recordedAt: run.closeTime?.getTime() ?? file.recordedAt }));
  // The run may be the retry of an abandoned one, and have ended without recording that.
  await store.submittedFiles.record(records, unfiled === 'waiting' ? ['given-up'] : []);
}

async function finalReport(
  { temporal }: Stores,
  { workflowId, runId, status }: WorkflowExecutionDescription,
): Promise<Report | undefined> {
  if (status.name !== 'COMPLETED' && status.name !== 'FAILED') return undefined;
  try {
    return await temporal.workflow.getHandle(workflowId, runId, { followRuns: false }).result();
  } catch (error) {
    if (!(error instanceof WorkflowFailedError)) throw error;
    const { cause } = error;
    const isOurs = cause instanceof ApplicationFailure && Object.values<unknown>(FAILURE_TYPES).includes(cause.type);
    return isOurs ? (cause.details?.[0] as Report) : undefined;
  }
}
