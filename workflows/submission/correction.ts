import {
  CancellationScope,
  continueAsNew,
  isCancellation,
  patched,
  proxyActivities,
  proxyLocalActivities,
  workflowInfo,
} from '@temporalio/workflow';
import type { Activities } from '../../activities';
import type { CorrectionRequest, CorrectionVerdict } from '../../contract/commands';
import { type Correction, readCorrectedFields } from '../../contract/corrections';
import { MalformedSubmission, readSubmission } from '../../contract/read-submission';
import { isResumption } from '../../contract/resumption';
import type { Submission } from '../../contract/submission';
import { LONG_RETRY } from '../activity-options';
import { findingOf } from '../failures';
import { fitsPayload, isName, objectWith, refuseUnless } from '../input-checks';
import { isWithinLimits } from './resumption-limits';
import { rolloverOf, type State } from './state';

// An operator is waiting for the answer, so this does not wait out an outage.
const { checkCorrection } = proxyActivities<Activities>({
  summary: 'Check the correction',
  scheduleToCloseTimeout: '1 minute',
  heartbeatTimeout: LONG_RETRY.heartbeatTimeout,
  retry: { initialInterval: 200, backoffCoefficient: 1, maximumAttempts: 10 },
});

const { keepCorrections } = proxyLocalActivities<Activities>({
  summary: 'Keep the correction',
  startToCloseTimeout: '10 seconds',
  retry: { maximumAttempts: 2 },
});

const { keepCorrections: readCorrections } = proxyLocalActivities<Activities>({
  summary: 'Look for later corrections',
  startToCloseTimeout: '10 seconds',
});

/** A correction that cannot be checked is refused too. */
export async function judgeCorrection(request: CorrectionRequest, id: string): Promise<CorrectionVerdict> {
  try {
    return await checkCorrection(request, { id, at: new Date().toISOString() });
  } catch (error) {
    if (isCancellation(error)) throw error;
    const { code, message } = findingOf(error);
    const cause = code === 'timed-out' ? 'No worker finished the check within a minute.' : message;
    const problems = [{ code, message: `The correction could not be checked: ${cause}` }];
    return { earlier: request.resumption.corrections ?? [], problems };
  }
}

/** Once the caller has its answer, a Reset must not undo the correction. If this fails, `validate` keeps it. */
export async function keepCorrection(submission: Submission, corrections: Correction[]): Promise<void> {
  await keepCorrections(submission, corrections).catch(findingOf);
}

/** Each step looks for corrections that a Reset has hidden. This does so for a Reset to behind the last step. */
export async function continueIfCorrected(submission: Submission | MalformedSubmission, state: State): Promise<void> {
  if (submission instanceof MalformedSubmission) return;
  const { runId, firstExecutionRunId, unsafe } = workflowInfo();
  // The look costs events, so a first run does without. A Reset changes the run id, so on replay only the marker decides.
  const mayLook = unsafe.isReplaying || runId !== firstExecutionRunId;
  if (!mayLook || !patched('corrections-after-reset')) return;
  const corrections = await CancellationScope.nonCancellable(() => readCorrections(submission, []));
  if (corrections.length > (state.corrections?.length ?? 0))
    await continueAsNew(submission, { ...rolloverOf(state), corrections });
}

/** For a submission that has ended. It changes nothing: the client starts a new run if the verdict is good. */
export async function correctionCheck(input: unknown): Promise<CorrectionVerdict> {
  const request = readRequest(input);
  refuseUnless(request !== undefined, "a submission's workflow id, content and resumption, and the corrected fields");
  return judgeCorrection(request as CorrectionRequest, workflowInfo().firstExecutionRunId);
}

function readRequest(input: unknown): CorrectionRequest | undefined {
  const isValidResumption = (value: unknown): boolean => isResumption(value) && isWithinLimits(value);
  if (!objectWith({ workflowId: isName, resumption: isValidResumption })(input)) return undefined;
  const { workflowId, submission, resumption, fields } = input as CorrectionRequest;
  try {
    const request = {
      workflowId,
      submission: readSubmission(submission),
      resumption,
      fields: readCorrectedFields({ fields }) ?? {},
    };
    return fitsPayload(request) ? request : undefined;
  } catch (error) {
    if (error instanceof MalformedSubmission) return undefined;
    throw error;
  }
}
