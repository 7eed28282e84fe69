import { CancellationScope, log, patched, proxyLocalActivities } from '@temporalio/workflow';
import type { Activities } from '../../activities';
import { isGivenUp } from '../../contract/files';
import type { Plan } from '../../contract/plan';
import { MalformedSubmission } from '../../contract/read-submission';
import type { Status } from '../../contract/report';
import type { Submission } from '../../contract/submission';
import { findingOf } from '../failures';
import { filedBlobs } from './replan';
import { reportOf, type State } from './state';

// This is a local activity, because it is no step that an operator should have to read past.
const { releaseBlobs } = proxyLocalActivities<Activities>({
  startToCloseTimeout: '1 minute',
  retry: { maximumAttempts: 3 },
  summary: 'Remove the filed blobs',
});

/** At the end of a run: removes the blobs that are filed, and records whether the sweep may remove the others. */
export async function settleBlobs(
  submission: Submission | MalformedSubmission,
  plan: Plan | undefined,
  state: State,
  status: Status,
): Promise<void> {
  if (submission instanceof MalformedSubmission) return;
  const filed = plan ? filedBlobs(submission, plan, state.records) : [];
  if (filed.length === 0 && !(submission.attachments?.length && patched('record-unfiled-blobs'))) return;
  const files = { submission, filed, isGivenUp: isGivenUp({ ...reportOf(state), status }) };
  await CancellationScope.nonCancellable(() => releaseBlobs(files)).catch((error) =>
    log.warn('The blobs are left to the daily sweep', { problem: findingOf(error) }),
  );
}
