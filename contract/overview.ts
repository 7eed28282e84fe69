// What lists, the overview and alerts know of a submission without asking a worker.
import { isFiled, type Problem, type Report, type Status } from './report';

/** One line of a list. It comes from Temporal's search index, which needs no worker and may lag by a moment. */
export interface Summary {
  id: string;
  form: string;
  mode?: string;
  status: Status;
  blockedStep?: string;
  /** Where it is blocked or waiting, or where it had its main error or warning. */
  step?: string;
  code?: string;
  /** Why it is blocked, waiting, rejected or failed, or what it warns of. */
  message?: string;
  /** It has ended with work left that nobody has given up. */
  incomplete?: boolean;
  /** ISO time since which it is in this state. Set whenever `code` is. */
  since?: string;
  /** ISO time at which a blocked submission ends as `failed`. */
  expiresAt?: string;
  startedAt: string;
}

/** The submissions that need attention for one cause. */
export interface Group {
  status: 'blocked' | 'waiting' | 'incomplete';
  step: string;
  code: string;
  count: number;
  /** All of them, oldest first. */
  ids: string[];
  /** ISO time at which the oldest got into this state. */
  since: string;
  /** ISO time at which the first hold ends, if they are blocked. */
  expiresAt?: string;
}

/** The memo `cause`. Unlike a search attribute, a memo needs no registration and is encrypted. */
export interface Cause extends Required<Pick<Summary, 'status' | 'step' | 'code' | 'message' | 'since'>> {
  incomplete?: boolean;
  expiresAt?: string;
}

export const CAUSE_MEMO = 'cause';

/** Codes that only a reader can tell, since no workflow code runs in these states. */
export const NO_WORKER = 'no-worker';
export const PAUSED = 'paused';
export const KEY_MISSING = 'encryption-key-missing';
export const TASK_FAILING = 'workflow-task-failing';
/** The step that is listed with these codes. */
export const ANY_STEP = 'any';

export const ABANDONED = 'abandoned';
const STOP_CODES = [ABANDONED, 'cancelled', 'hold-expired', 'terminated'];
const MESSAGE_LENGTH = 500;

/** The one problem under which a submission is listed. */
export function mainProblemOf({ status, errors, warnings, waiting }: Report): Problem | undefined {
  if (status === 'running' || status === 'paused') return waiting;
  if (isFiled(status)) return warnings.find(leavesSomethingMissing) ?? warnings[0];
  return errors.find(({ code }) => STOP_CODES.includes(code)) ?? errors[0];
}

/** A file or workflow is missing, or the run was stopped halfway by anything but an operator's `abandon`. */
export function isIncomplete({ status, errors, warnings }: Report): boolean {
  if (status === 'failed') return !errors.some(({ code }) => code === ABANDONED);
  return isFiled(status) && warnings.some(leavesSomethingMissing);
}

export function causeOf(report: Report, since: string): Cause | undefined {
  const problem = mainProblemOf(report);
  if (!problem) return undefined;
  const { step, code, message } = problem;
  const incomplete = isIncomplete(report) || undefined;
  return { status: report.status, step, code, message: shortened(message), since, incomplete };
}

export function shortened(message: string): string {
  return [...message].slice(0, MESSAGE_LENGTH).join('');
}

/** Nothing if the submission needs no attention. */
export function attentionOf(state: Pick<Summary, 'status' | 'code' | 'incomplete'>): Group['status'] | undefined {
  if (state.status === 'blocked') return 'blocked';
  if (state.status === 'running' || state.status === 'paused') return state.code ? 'waiting' : undefined;
  return state.incomplete ? 'incomplete' : undefined;
}

/** These steps have a warning only if they were refused or skipped. */
function leavesSomethingMissing({ step }: Problem): boolean {
  return step === 'uploadAttachment' || step === 'startEloWorkflow';
}
