import { isCancellation } from '@temporalio/workflow';
import type { Report } from '../../contract/report';
import { SubmissionRun } from './run';
import type { Ending } from './state';
import { WRITE_STEPS } from './steps';

/**
 * Files one form submission into ELO. `steps.ts` has the order of the steps and what a failure of each means.
 *
 * @param input a `Submission`, checked here because any SDK may have sent it
 * @param resumption what an earlier run has finished
 */
export async function submission(input: unknown, resumption?: unknown): Promise<Report> {
  const run = new SubmissionRun(input, resumption);
  let ending: Ending;
  try {
    ending = await runToCompletion(run);
  } catch (error) {
    if (!isCancellation(error)) throw error;
    ending = run.giveUp('cancelled', 'The run was cancelled. A step that was under way may have taken effect.');
  }
  return run.end(ending);
}

/** Each pass runs the steps that are still pending. An error blocks the run until an operator decides. */
async function runToCompletion(run: SubmissionRun): Promise<Ending> {
  for (;;) {
    if (run.isDue('validate') && (await run.validate()) === 'rejected') return 'rejected';
    for (const step of WRITE_STEPS) if (run.isDue(step)) await run.perform(step);
    // A step found that the plan is out of date. The object stays reserved while it is planned again.
    if (run.isDue('validate')) continue;

    if (!run.hasError) return 'filed';
    if (!run.mayBlock) return 'failed';

    switch (await run.waitForOperator()) {
      case 'retry':
        await run.retry();
        break;
      case 'skip':
        run.skip();
        break;
      case 'abandon':
        return run.giveUp('abandoned', 'An operator abandoned the submission.');
      case 'expired':
        return run.giveUp('hold-expired', 'Nobody retried within submissions.holdFor.');
    }
  }
}
