import { workflowInfo } from '@temporalio/workflow';
import { submissionIdOf } from '../../contract/names';
import { checkSubmissionId, MalformedSubmission, readSubmission } from '../../contract/read-submission';
import { isResumption, type Resumption } from '../../contract/resumption';
import type { Submission } from '../../contract/submission';

export type Intake =
  { form: string; submission: Submission; resumption?: Resumption } | { form: string; malformed: MalformedSubmission };

/** Reads the workflow's arguments without trusting them. */
export function takeIn(input: unknown, resumption: unknown): Intake {
  try {
    checkSubmissionId(submissionIdOf(workflowInfo().workflowId));
    const submission = readSubmission(input);
    if (resumption == null) return { form: submission.form, submission };
    if (isResumption(resumption)) return { form: submission.form, submission, resumption };
    throw new MalformedSubmission('malformed-submission', 'The workflow takes the submission as its only argument.');
  } catch (error) {
    if (!(error instanceof MalformedSubmission)) throw error;
    const form = (input as { form?: unknown } | null | undefined)?.form;
    return { form: typeof form === 'string' ? form.slice(0, 255) : '', malformed: error };
  }
}
