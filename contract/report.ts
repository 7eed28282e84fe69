import type { Correction } from './corrections';
import type { Mode } from './submission';

/** Only the client says `paused`, since a paused workflow runs no code. */
export const STATUSES = ['running', 'filed', 'filed-with-warnings', 'blocked', 'rejected', 'failed', 'paused'] as const;
export type Status = (typeof STATUSES)[number];

export const COMMANDS = ['retry', 'skip', 'abandon'] as const;
export type Command = (typeof COMMANDS)[number];

export type StepName =
  | 'validate'
  | 'createFolder'
  | 'copyFolder'
  | 'moveFolder'
  | 'renameFolder'
  | 'setMask'
  | 'setAttributes'
  | 'writeMapFields'
  | 'uploadAttachment'
  | 'startEloWorkflow'
  | 'deleteSord'
  | 'reindex';

/** A submission's state: the workflow's result, its `report` query, and the details of its failure. */
export interface Report {
  id: string;
  form: string;
  status: Status;
  sord?: SordRef;
  steps: StepReport[];
  warnings: Problem[];
  errors: Problem[];
  mode?: Mode;
  connection?: string;
  /** ISO time. Templates read it as `now`, also in a retry. */
  submittedAt: string;
  /** The dialog's success or error message, once there is an outcome. */
  message?: string;
  /** Grows with every change, so a new block can be told from the one before. */
  revision: number;
  /** A signal has no reply, so the report says what became of the last one. */
  lastCommand?: CommandResult;
  /** What operators have changed in its fields, the oldest first. */
  corrections?: Correction[];
  /** What a running submission is waiting out, once that has lasted for more than a moment. */
  waiting?: Waiting;
  /** Steps that Temporal is trying again. The client adds them; a workflow cannot see its activities' attempts. */
  retrying?: Retrying[];
}

export interface SordRef {
  id: number;
  guid: string;
  name: string;
  /** Including the name. In the Chaosablage, only the name. */
  path: string;
}

export interface StepReport {
  step: StepName;
  /** The file, map or source, for a step that runs once for each. */
  subject?: string;
  status: 'done' | 'skipped' | 'warning' | 'error' | 'pending';
  /** The attribute keys, map keys or mask that are in ELO. A retry leaves them alone, as they may have been edited since. */
  written?: string[];
  /** The last correction that changed what the step writes, counted from 1. */
  correction?: number;
  /** Of `setMask`: the keys that had values and that the new mask lacks. Of `setAttributes`: lines that went with replaced rows. */
  dropped?: string[];
  /** Of `reindex`: what became of the entry. */
  outcome?: 'created' | 'updated' | 'unchanged' | 'removed';
}

/** A warning or an error. `subject` names the field, file, map or source. */
export interface Finding {
  code: string;
  message: string;
  subject?: string;
}

export interface Problem extends Finding {
  step: string;
}

export interface Waiting extends Problem {
  /** ISO time. */
  since: string;
}

export interface CommandResult {
  command: Command;
  accepted: boolean;
  /** Why it was refused. */
  reason?: string;
  revision: number;
}

export interface Retrying {
  step: string;
  attempt: number;
  code: string;
  message: string;
}

export function isFiled(status: Status): boolean {
  return status === 'filed' || status === 'filed-with-warnings';
}

/** The run has not got past this step. */
export function isOutstanding({ status }: StepReport): boolean {
  return status === 'pending' || status === 'error';
}
