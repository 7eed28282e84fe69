import type { Route } from '../../contract/plan';
import {
  type Command,
  type CommandResult,
  isOutstanding,
  type Problem,
  type Report,
  type SordRef,
  type Status,
} from '../../contract/report';
import { type Resumption, SKIPPED_BY_OPERATOR } from '../../contract/resumption';
import { pendingRecord, problemsOf, type StepRecord } from './records';
import { STEP_POLICY } from './steps';

export type Ending = 'filed' | 'rejected' | 'failed';

/** Everything that a run knows, from which the Report derives. Nothing in this file calls Temporal. */
export interface State {
  id: string;
  form: string;
  status: Status;
  route?: Route;
  submittedAt: string;
  sord?: SordRef;
  /** Set only for the step right after `createFolder`. */
  createdWithMask?: number;
  validation: StepRecord;
  /** The steps after `validate`. */
  records: StepRecord[];
  /** Why a run failed, beside its steps' errors. */
  stopReason?: Problem;
  message?: string;
  revision: number;
  lastCommand?: CommandResult;
}

export function initialState(start: Pick<State, 'id' | 'form' | 'submittedAt'>, resumption?: Resumption): State {
  const { mode, connection, steps = [] } = resumption ?? {};
  return {
    ...start,
    status: 'running',
    route: mode && connection ? { mode, connection } : undefined,
    submittedAt: resumption?.submittedAt ?? start.submittedAt,
    validation: pendingRecord({ step: 'validate' }),
    records: steps
      .filter(({ step }) => step !== 'validate')
      .map((step) => ({ ...pendingRecord(step), status: step.status })),
    revision: resumption?.revision ?? 0,
  };
}

export function allRecords({ validation, records }: State): StepRecord[] {
  return [validation, ...records];
}

export function failedRecords(state: State): StepRecord[] {
  return allRecords(state).filter(({ status }) => status === 'error');
}

/** Nothing if the command can be carried out now. */
export function refusalReason(command: Command, state: State): string | undefined {
  if (state.status !== 'blocked') return `The submission is ${state.status}, not blocked.`;
  const needed = failedRecords(state).find(({ step }) => STEP_POLICY[step].isNeeded);
  if (command === 'skip' && needed) return `The step ${needed.step} cannot be skipped, because later steps need it.`;
  return undefined;
}

/** A retry validates again, because the operator may have corrected the configuration. */
export function reopenFailed(state: State): void {
  state.validation = pendingRecord(state.validation);
  state.records = state.records.map((record) => (record.status === 'error' ? pendingRecord(record) : record));
}

/** Turns each error into a warning, and returns those warnings. */
export function skipFailed(state: State): Problem[] {
  return failedRecords(state).flatMap((record) => {
    const message = `An operator skipped the step after this error: ${record.errors[0]?.message}`;
    const warnings = problemsOf(record, [{ code: SKIPPED_BY_OPERATOR, message }]);
    Object.assign(record, { status: 'skipped', warnings, errors: [] });
    return warnings;
  });
}

/** Throws rather than call a run filed that has a step left. That fails the workflow task, so the run stays open. */
export function finalStatus(state: State, ending: Ending): Status {
  if (ending !== 'filed') return ending;
  const records = allRecords(state);
  const unfinished = records.find(isOutstanding);
  if (unfinished) throw new Error(`The submission cannot end as filed: the step ${unfinished.step} has not finished.`);
  return records.some(({ warnings }) => warnings.length > 0) ? 'filed-with-warnings' : 'filed';
}

export function reportOf(state: State): Report {
  const { id, form, status, sord, route, submittedAt, stopReason, message, revision, lastCommand } = state;
  const records = allRecords(state);
  return {
    id,
    form,
    status,
    sord,
    steps: records.map(({ warnings: _warnings, errors: _errors, task: _task, ...step }) => step),
    warnings: records.flatMap(({ warnings }) => warnings),
    errors: [...records.flatMap(({ errors }) => errors), ...(stopReason ? [stopReason] : [])],
    ...route,
    submittedAt,
    message,
    revision,
    lastCommand,
  };
}
