// An operator's commands as Workflow Updates, and the check of a correction.
import type { UpdateDefinition } from '@temporalio/common';
import { defineUpdate } from '@temporalio/workflow';
import type { Correction } from './corrections';
import type { Command, CommandResult, Finding } from './report';
import type { Resumption } from './resumption';
import type { Submission } from './submission';

/** The `type` of the failure with which an Update is refused. Its first detail lists a correction's problems. */
export const COMMAND_REFUSED = 'CommandRefused';

/** Checks a correction of a submission that has ended, and so takes no Update. */
export const CORRECTION_CHECK_WORKFLOW = 'correctionCheck';

/** Only `retry` reads its input, which is `{ fields }`. */
export const commandUpdates: Record<Command, UpdateDefinition<CommandResult, [input?: unknown]>> = {
  retry: defineUpdate('retry'),
  skip: defineUpdate('skip'),
  abandon: defineUpdate('abandon'),
};

export interface CorrectionRequest {
  workflowId: string;
  /** As it was submitted. */
  submission: Submission;
  /** What it has done so far. */
  resumption: Resumption;
  fields: Submission['fields'];
}

export interface CorrectionVerdict {
  /** The corrections that the submission has had. After a Reset they can be more than its history knows. */
  earlier: Correction[];
  /** Absent if it is refused, or changes nothing. */
  correction?: Correction;
  problems: Finding[];
}

export function refusalOfCorrection(problems: Finding[]): string {
  return `Nothing was changed. ${problems.map(({ message }) => message).join(' ')}`;
}
