import { CancellationScope, log, proxyLocalActivities } from '@temporalio/workflow';
import type { Activities } from '../../activities';
import type { Plan, Task } from '../../contract/plan';
import type { Submission } from '../../contract/submission';
import { findingOf } from '../failures';
import type { StepRecord } from './progress';

const { releaseBlobs } = proxyLocalActivities<Activities>({
  startToCloseTimeout: '1 minute',
  retry: { maximumAttempts: 3 },
  summary: 'Remove the filed blobs',
});

/** A blob that a retry could need stays until the history expires; the daily sweep removes it then. */
export async function releaseFiledBlobs(
  { attachments = [] }: Submission,
  plan: Plan,
  records: StepRecord[],
): Promise<void> {
  const tasks = Object.entries<Task[]>(plan.tasks).flatMap(([step, list]) => list.map((task) => ({ step, ...task })));
  const keys = new Set([...attachments.map(({ key }) => key), ...tasks.flatMap(({ blob }) => blob ?? [])]);
  for (const { step, subject, blob } of tasks) {
    const record = records.find((candidate) => candidate.step === step && candidate.subject === subject);
    if (blob && record?.status !== 'done') keys.delete(blob);
  }
  if (keys.size === 0) return;
  await CancellationScope.nonCancellable(() => releaseBlobs([...keys])).catch((error) =>
    log.warn('The filed blobs are left to the daily sweep', { problem: findingOf(error) }),
  );
}
