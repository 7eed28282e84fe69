import { defineSearchAttributeKey } from '@temporalio/common';

export const DEFAULT_TASK_QUEUE = 'pilcrow';
export const SUBMISSION_WORKFLOW = 'submission';
export const REINDEX_WORKFLOW = 'reindex';
export const NOTIFICATION_WORKFLOW = 'notification';
export const LOCK_WATCH_WORKFLOW = 'lockWatch';

/** The `type` of the failure with which a run ends. Its first detail is the Report. */
export const FAILURE_TYPES = { rejected: 'SubmissionRejected', failed: 'SubmissionFailed' } as const;

/** The `type` of the failure with which `validate` refuses a submission. Its first detail lists the reasons. */
export const REJECTION = 'Rejection';

/** The `type` of the failure with which a step asks for a new plan, because `ORIGIN_` values have changed. */
export const PLAN_OUTDATED = 'plan-outdated';

export const SEARCH_ATTRIBUTES = {
  form: defineSearchAttributeKey('PilcrowForm', 'KEYWORD'),
  mode: defineSearchAttributeKey('PilcrowMode', 'KEYWORD'),
  status: defineSearchAttributeKey('PilcrowStatus', 'KEYWORD'),
  blockedStep: defineSearchAttributeKey('PilcrowBlockedStep', 'KEYWORD'),
} as const;

/** Optional, because a worker may lack the right to register them. The memo `cause` always has the same facts. */
export const CAUSE_ATTRIBUTES = {
  attention: defineSearchAttributeKey('PilcrowAttention', 'KEYWORD'),
  step: defineSearchAttributeKey('PilcrowStep', 'KEYWORD'),
  code: defineSearchAttributeKey('PilcrowCode', 'KEYWORD'),
} as const;

/** Holds the message of what blocks or ended a run. A memo, since search attributes are never encrypted. */
export const PROBLEM_MEMO = 'problem';

/** A member of the namespace's data in which `pilcrow dev` tells clients where its UI is. */
export const UI_URL_DATA = 'pilcrowUiUrl';

/** The `type` of the failure with which a short workflow refuses its input. */
export const REFUSAL = 'Refusal';

const SUBMISSION_PREFIX = 'submission/';

export function workflowIdOf(submissionId: string): string {
  return SUBMISSION_PREFIX + submissionId;
}

/** A caller that chose a workflow id without the prefix gets it back whole. */
export function submissionIdOf(workflowId: string): string {
  return isSubmissionWorkflowId(workflowId) ? workflowId.slice(SUBMISSION_PREFIX.length) : workflowId;
}

export function isSubmissionWorkflowId(workflowId: string): boolean {
  return workflowId.startsWith(SUBMISSION_PREFIX);
}

/** The task queue keeps two installations in one namespace apart. */
export function singletonIdOf(workflowType: string, taskQueue: string, subject: string): string {
  return `${workflowType}/${taskQueue}/${subject}`;
}

const PUSH_SUFFIX = '/push';

export function pushQueueOf(taskQueue: string): string {
  return taskQueue + PUSH_SUFFIX;
}

export function mainQueueOf(pushQueue: string): string {
  return pushQueue.slice(0, -PUSH_SUFFIX.length);
}
